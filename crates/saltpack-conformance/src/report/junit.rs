//! The report in JUnit's XML, which CI services show.

use std::fmt::Write;

use super::{NO_EVIDENCE, Record, Report, STALE, Standing};
use crate::check::Outcome;

const SUITE: &str = "saltpack-conformance";

enum Mark {
    Passed,
    Skipped(String),
    Failed { message: String, details: String },
}

pub fn render(report: &Report<'_>) -> String {
    let mut tests = Vec::new();
    for record in &report.records {
        tests.push((
            record.case.group(),
            &*record.case.name,
            record.time.as_secs_f64(),
            mark(report, record),
        ));
    }
    if !report.has_evidence() {
        let mark = Mark::Failed { message: NO_EVIDENCE.into(), details: String::new() };
        tests.push((SUITE.into(), "the run", 0.0, mark));
    }

    let mut body = String::new();
    let mut failures = 0;
    let mut skipped = 0;
    for (group, name, seconds, mark) in &tests {
        _ = write!(
            body,
            r#"<testcase classname="{group}" name="{}" time="{seconds:.3}">"#,
            escape(name)
        );
        match mark {
            Mark::Passed => {}
            Mark::Skipped(message) => {
                skipped += 1;
                _ = write!(body, r#"<skipped message="{}"/>"#, escape(message));
            }
            Mark::Failed { message, details } => {
                failures += 1;
                _ = write!(
                    body,
                    r#"<failure message="{}">{}</failure>"#,
                    escape(message),
                    escape(details)
                );
            }
        }
        body += "</testcase>\n";
    }
    let counts =
        format!(r#"tests="{}" failures="{failures}" errors="0" skipped="{skipped}""#, tests.len());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {counts}>\n<testsuite name=\"{SUITE}\" {counts}>\n{body}</testsuite>\n</testsuites>\n"
    )
}

/// JUnit has no mark for a failure that does not count, and such a case has not passed.
fn mark(report: &Report<'_>, record: &Record<'_>) -> Mark {
    let cause = record.fault().map_or(STALE, |fault| &fault.cause);
    match (record.standing, &record.outcome) {
        _ if report.is_failed_by(record) => {
            Mark::Failed { message: cause.into(), details: record.details() }
        }
        (Standing::Advisory, _) => Mark::Skipped(format!("advisory failure: {cause}")),
        (_, Outcome::Failed(_)) => Mark::Skipped(format!("known failure: {cause}")),
        (_, Outcome::NotImplemented) => Mark::Skipped("not implemented".into()),
        _ => Mark::Passed,
    }
}

fn escape(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() && c != '\n', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

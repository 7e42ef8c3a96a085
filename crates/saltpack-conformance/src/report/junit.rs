//! The report in JUnit's XML, which CI services show.

use anyhow::Result;
use junit_report::{Duration, TestCase, TestCaseBuilder, TestSuite};

use super::{NO_EVIDENCE, Record, Report, STALE, Standing};
use crate::check::Outcome;
use crate::escape::printable;

pub fn render(report: &Report<'_>) -> Result<String> {
    let mut suite = TestSuite::new("saltpack-conformance");
    for record in &report.records {
        let mut test = describe(report, record)?;
        test.set_classname(&record.case.group());
        suite.add_testcase(test);
    }
    if !report.has_evidence() {
        suite.add_testcase(TestCase::failure("the run", Duration::ZERO, "required", NO_EVIDENCE));
    }
    let mut suites = junit_report::Report::new();
    suites.add_testsuite(suite);
    let mut xml = Vec::new();
    suites.write_xml(&mut xml)?;
    Ok(String::from_utf8(xml)?)
}

fn describe(report: &Report<'_>, record: &Record<'_>) -> Result<TestCase> {
    let name = &printable(&record.case.name);
    let time = record.time.try_into()?;
    let cause = record.fault().map_or(STALE, |fault| &fault.cause);
    // JUnit has no mark for a failure that does not count, and such a case has not passed.
    Ok(match (record.standing, &record.outcome) {
        _ if report.is_failed_by(record) => {
            // The crate puts this in a CDATA section, and does not escape that section's end.
            let details = record.details().replace("]]>", "]] >");
            let level = record.grounds().level.name();
            TestCaseBuilder::failure(name, time, level, cause).set_trace(&details).build()
        }
        (Standing::Advisory, _) => skipped(name, "advisory", cause),
        (_, Outcome::Failed(_)) => skipped(name, "known", cause),
        (_, Outcome::NotImplemented) => TestCase::skipped(name),
        _ => TestCase::success(name, time),
    })
}

fn skipped(name: &str, kind: &str, cause: &str) -> TestCase {
    TestCase::skipped_with_cause(name, kind, &format!("{kind} failure: {cause}"))
}

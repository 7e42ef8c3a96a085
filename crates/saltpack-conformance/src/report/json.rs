//! The report as a JSON list, with a record for each case.

use serde_json::{Value, json};

use super::{Record, Report, STALE, Standing};

pub fn render(report: &Report<'_>) -> String {
    let lines: Vec<_> =
        report.records.iter().map(|record| describe(report, record).to_string()).collect();
    format!("[\n{}\n]\n", lines.join(",\n"))
}

fn describe(report: &Report<'_>, record: &Record<'_>) -> Value {
    let (format, version) = record.case.format();
    let grounds = record.grounds();
    let stale = (record.standing == Standing::Stale).then_some(STALE);
    json!({
        "name": record.case.name,
        "action": record.case.action().name(),
        "format": format,
        "version": version,
        "outcome": record.outcome_name(),
        "fails_run": report.is_failed_by(record),
        "known_failure": record.known_failure,
        "expected": record.case.expectation(),
        "cause": record.fault().map(|fault| fault.cause.as_str()).or(stale),
        "level": grounds.level,
        "reason": grounds.reason,
        "spec": grounds.spec,
        "files": record.leads.as_ref().map(|leads| leads.folder.to_string_lossy()),
        "replay": record.leads.as_ref().map(|leads| &leads.replay),
        "seconds": record.time.as_secs_f64(),
    })
}

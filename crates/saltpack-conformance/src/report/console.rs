//! The report on standard output.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{NO_EVIDENCE, Record, Report, STALE, Standing};
use crate::args::Run;
use crate::cases::Task;
use crate::check::Outcome;

const COLUMNS: [&str; 7] =
    ["opened", "refused", "written", "not implemented", "known", "advisory", "failed"];
/// The names of more failures than this are not repeated in the summary.
const MAX_NAMES: usize = 20;

pub fn print_record(record: &Record<'_>, arguments: &Run) -> io::Result<()> {
    let mut output = io::stdout().lock();
    let name = &record.case.name;
    let cause = record.fault().map_or("", |fault| &fault.cause);
    match record.standing {
        Standing::Failed => write!(output, "FAILED    {name}\n{}", record.details()),
        Standing::Stale => writeln!(output, "FAILED    {name}: {STALE}"),
        Standing::Advisory if !arguments.advisory => Ok(()),
        Standing::Advisory => {
            writeln!(output, "advisory  {name} ({}): {cause}", record.grounds().level.name())
        }
        _ if arguments.quiet || matches!(record.outcome, Outcome::NotImplemented) => Ok(()),
        Standing::Known => writeln!(output, "known     {name}: {cause}"),
        Standing::Fine => writeln!(output, "{:8}  {name}", record.outcome_name()),
    }
}

pub fn print_summary(report: &Report<'_>) -> io::Result<()> {
    let mut output = io::stdout().lock();
    print_table(&mut output, report)?;
    print_reference_line(&mut output, report)?;

    let unchecked = report
        .records
        .iter()
        .filter(|record| matches!(record.outcome, Outcome::Opened { is_sender_unchecked: true }))
        .count();
    if unchecked > 0 {
        writeln!(
            output,
            "The adapter did not name the sender, so that was not checked, in {unchecked} of the opened messages."
        )?;
    }
    if report.with(Standing::Advisory).next().is_some() {
        let level = report.level.name();
        writeln!(
            output,
            "Advisory failures are below the level `{level}`. `--advisory` lists them, and with `--level policy` they count."
        )?;
    }
    if report.has_control {
        writeln!(
            output,
            "Every case here is to be refused, so a good message was opened as well."
        )?;
    }
    print_verdict(&mut output, report)
}

fn print_table(output: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let mut groups: BTreeMap<String, [usize; COLUMNS.len()]> = BTreeMap::new();
    let mut total = [0; COLUMNS.len()];
    for record in &report.records {
        let name = match (record.standing, &record.outcome) {
            (Standing::Known, _) => "known",
            (Standing::Advisory, _) => "advisory",
            (_, Outcome::NotImplemented) => "not implemented",
            _ => record.outcome_name(),
        };
        let column = COLUMNS.iter().position(|column| *column == name).expect("each has a column");
        groups.entry(record.case.group()).or_default()[column] += 1;
        total[column] += 1;
    }
    writeln!(output, "\n{:12}  {}", "", COLUMNS.join("  "))?;
    for (group, counts) in groups.into_iter().chain([("total".into(), total)]) {
        write!(output, "{group:12}")?;
        for (column, count) in COLUMNS.iter().zip(counts) {
            write!(output, "  {count:>0$}", column.len())?;
        }
        writeln!(output)?;
    }
    writeln!(output)
}

/// Most messages in the wild come from there.
fn print_reference_line(output: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let (mut opened, mut failed, mut not_implemented) = (0, 0, 0);
    for Record { case, outcome, .. } in &report.records {
        if matches!(&case.task, Task::Read(vector) if vector.entry.is_from_the_reference()) {
            match outcome {
                Outcome::Failed(_) => failed += 1,
                Outcome::NotImplemented => not_implemented += 1,
                _ => opened += 1,
            }
        }
    }
    if opened + failed + not_implemented == 0 {
        return Ok(());
    }
    writeln!(
        output,
        "Messages that Keybase's Go library wrote: {opened} opened, {failed} failed, \
         {not_implemented} not implemented."
    )
}

fn print_verdict(output: &mut impl Write, report: &Report<'_>) -> io::Result<()> {
    let failed = report.with(Standing::Failed).count();
    let stale = report.with(Standing::Stale).count();
    if !report.has_evidence() {
        return writeln!(output, "FAILED: {NO_EVIDENCE}.");
    }
    if report.is_list_updated {
        return writeln!(
            output,
            "The list of known failures is updated: {failed} added, {stale} removed."
        );
    }
    if report.has_passed() {
        let right = report
            .with(Standing::Fine)
            .filter(|record| !matches!(record.outcome, Outcome::NotImplemented))
            .count();
        let known = report.with(Standing::Known).count();
        let advisory = report.with(Standing::Advisory).count();
        return writeln!(
            output,
            "PASSED at the level `{}`. Cases that were right: {right}. Known failures: {known}. \
             Advisory failures: {advisory}.",
            report.level.name()
        );
    }
    writeln!(output, "The run fails on:")?;
    for record in report.records.iter().filter(|record| report.is_failed_by(record)).take(MAX_NAMES)
    {
        writeln!(output, "  {}", record.case.name)?;
    }
    if failed + stale > MAX_NAMES {
        writeln!(output, "  and {} more", failed + stale - MAX_NAMES)?;
    }
    writeln!(output, "FAILED. New failures: {failed}. Known failures that now pass: {stale}.")?;
    writeln!(output, "To accept this, add `--known-failures FILE --update-known-failures`.")
}

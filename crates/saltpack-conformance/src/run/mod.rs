//! The `run` command.

mod files;
mod runner;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;

use crate::args::Run;
use crate::cases::{self, Case};
use crate::data::write_index;
use crate::known_failures::KnownFailures;
use crate::report::{Report, console, json, junit};
use runner::Runner;

pub fn run(arguments: &Run) -> Result<ExitCode> {
    let work = files::make_work_folder(arguments.keep.as_deref())?;
    let has_passed = run_in(arguments, &work);
    // This fails, as it should, if the files of a failure are there.
    _ = fs::remove_dir(&work);
    Ok(if has_passed? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run_in(arguments: &Run, work: &Path) -> Result<bool> {
    files::check_outputs(arguments)?;
    let all = cases::load(arguments.selection.vectors.as_deref())?;
    let selected = cases::select(&all, &arguments.selection)?;
    let known_failures = match &arguments.known_failures {
        Some(path) => KnownFailures::read(path, arguments.update_known_failures)?,
        None => KnownFailures::default(),
    };
    if arguments.selection.vectors.is_none() {
        for glob in known_failures.unused(&all) {
            eprintln!("warning: the known failure {glob:?} matches no case");
        }
    }

    let others = other_built_in_cases(arguments, &all)?;
    let every_case = all.iter().chain(&others);
    let runner = Runner::start(arguments, every_case.clone().collect(), &known_failures, work)?;
    let records = runner.run_all(&selected)?;
    let has_control =
        selected.iter().all(|case| case.expects_refusal()) && runner.has_opened_a_control();
    let mut report =
        Report { records, has_control, level: arguments.level, is_list_updated: false };
    // An adapter that does not work at all must not rewrite the list.
    if let Some(path) = &arguments.known_failures
        && arguments.update_known_failures
        && report.has_evidence()
    {
        let names: Vec<_> = every_case.map(|case| case.name.clone()).collect();
        files::replace(path, &known_failures.updated(&names, &report.changes()))?;
        report.is_list_updated = true;
    }
    save_reports(arguments, &mut report)?;
    console::print_summary(&report)?;
    Ok(report.has_passed())
}

/// A folder given to `--vectors` may lack good inputs, and its known failures may name built-in cases.
fn other_built_in_cases(arguments: &Run, all: &[Case]) -> Result<Vec<Case>> {
    if arguments.selection.vectors.is_none() {
        return Ok(Vec::new());
    }
    let mut built_in = cases::load(None)?;
    built_in.retain(|other| all.iter().all(|case| case.name != other.name));
    Ok(built_in)
}

fn save_reports(arguments: &Run, report: &mut Report<'_>) -> Result<()> {
    if let Some(path) = &arguments.json {
        files::save(path, &json::render(report))?;
    }
    if let Some(path) = &arguments.junit {
        files::save(path, &junit::render(report)?)?;
    }
    if let Some(folder) = &arguments.record {
        let messages: Vec<_> =
            report.records.iter_mut().filter_map(|record| record.message.take()).collect();
        write_index(folder, &messages)?;
    }
    Ok(())
}

//! The `run` command.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::adapter::{Adapter, Capabilities, OUTPUT, quote};
use crate::args::Run;
use crate::cases::{self, Case};
use crate::check::{Checked, Outcome, Trial};
use crate::data::{Action, write_index};
use crate::known_failures::KnownFailures;
use crate::report::{Leads, Record, Report, Standing, console, json, junit};

struct Runner<'a> {
    arguments: &'a Run,
    adapter: Adapter,
    capabilities: Capabilities,
    known_failures: KnownFailures,
    /// Each case has a folder in it, which stays only if the case fails.
    work: &'a Path,
}

pub fn run(arguments: &Run) -> Result<ExitCode> {
    let work = match &arguments.keep {
        Some(folder) => {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
            tempfile::Builder::new().prefix("run-").tempdir_in(folder)?.keep()
        }
        None => tempfile::Builder::new().prefix("saltpack-conformance-").tempdir()?.keep(),
    };
    let has_passed = run_in(arguments, &work);
    // This fails, as it should, if the files of a failure are there.
    _ = fs::remove_dir(&work);
    Ok(if has_passed? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run_in(arguments: &Run, work: &Path) -> Result<bool> {
    let all = cases::load(arguments.selection.vectors.as_deref())?;
    let selected = cases::select(&all, &arguments.selection)?;
    check_outputs(arguments)?;
    let runner = Runner::start(arguments, work)?;
    if arguments.selection.vectors.is_none() {
        for glob in runner.known_failures.unused(&all) {
            eprintln!("warning: the known failure {glob:?} matches no case");
        }
    }

    let records = runner.run_all(&selected)?;
    let has_control =
        selected.iter().all(|case| case.expects_refusal()) && runner.run_control(&all, &records)?;
    let mut report =
        Report { records, has_control, level: arguments.level, is_list_updated: false };
    // An adapter that does not work at all must not rewrite the list.
    if let Some(path) = &arguments.known_failures
        && arguments.update_known_failures
        && report.has_evidence()
    {
        save(path, &runner.known_failures.updated(&all, &report.changes()))?;
        report.is_list_updated = true;
    }
    if let Some(path) = &arguments.json {
        save(path, &json::render(&report))?;
    }
    if let Some(path) = &arguments.junit {
        save(path, &junit::render(&report))?;
    }
    if let Some(folder) = &arguments.record {
        let messages: Vec<_> =
            report.records.iter_mut().filter_map(|record| record.message.take()).collect();
        write_index(folder, &messages)?;
    }
    console::print_summary(&report)?;
    Ok(report.has_passed())
}

/// A mistake in these should not cost the user a whole run.
fn check_outputs(arguments: &Run) -> Result<()> {
    if let Some(folder) = &arguments.record {
        let is_empty =
            fs::read_dir(folder).map_or(!folder.exists(), |mut files| files.next().is_none());
        ensure!(
            is_empty,
            "--record needs a new or empty folder, and {} is not one",
            folder.display()
        );
    }
    let paths: Vec<_> = [&arguments.known_failures, &arguments.json, &arguments.junit]
        .into_iter()
        .flatten()
        .collect();
    for (index, path) in paths.iter().enumerate() {
        ensure!(!path.is_dir(), "{} is a folder, where a file is needed", path.display());
        ensure!(!paths[..index].contains(path), "{} is given for two things", path.display());
    }
    Ok(())
}

fn save(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}

impl<'a> Runner<'a> {
    fn start(arguments: &'a Run, work: &'a Path) -> Result<Self> {
        let known_failures = match &arguments.known_failures {
            Some(path) => KnownFailures::read(path, arguments.update_known_failures)?,
            None => KnownFailures::default(),
        };
        let adapter = Adapter::new(&arguments.command, arguments.timeout)?;
        let capabilities = Capabilities::ask(&adapter, tempfile::tempdir_in(work)?.path())?;
        if capabilities.is_none() {
            eprintln!(
                "note: the adapter declares no capabilities, so BaseX and known answers are left out"
            );
        }
        Ok(Self {
            arguments,
            adapter,
            capabilities: capabilities.unwrap_or_default(),
            known_failures,
            work,
        })
    }

    /// Prints each record as it comes, and returns them in the order of `cases`.
    fn run_all<'c>(&self, cases: &[&'c Case]) -> Result<Vec<Record<'c>>> {
        let jobs =
            self.arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
        let queue = Mutex::new(cases.iter().enumerate());
        let next = || queue.lock().expect("nothing panics under this lock").next();
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 0..jobs.min(cases.len()) {
                let sender = sender.clone();
                scope.spawn(move || {
                    // After an error the receiver is gone, which stops the others.
                    while let Some((index, case)) = next()
                        && sender.send((index, self.run_one(case))).is_ok()
                    {}
                });
            }
            drop(sender);

            let mut records = Vec::new();
            for (index, record) in receiver {
                let record = record?;
                console::print_record(&record, self.arguments.quiet)?;
                records.push((index, record));
            }
            records.sort_by_key(|(index, _)| *index);
            Ok(records.into_iter().map(|(_, record)| record).collect())
        })
    }

    fn run_one<'c>(&self, case: &'c Case) -> Result<Record<'c>> {
        let mut folder = self.folder_for(case)?;
        let start = Instant::now();
        let Checked { outcome, message } = self.check(case, folder.path())?;
        let known_failure = self.known_failures.find(&case.name).map(String::from);
        let standing = Standing::of(&outcome, known_failure.is_some(), self.arguments.level);
        let leads = (standing == Standing::Failed).then(|| self.leads(case, folder.path().into()));
        folder.disable_cleanup(leads.is_some());
        let message = message.filter(|_| self.arguments.record.is_some());
        Ok(Record { case, outcome, standing, known_failure, leads, message, time: start.elapsed() })
    }

    /// To refuse everything passes any selection of bad messages, so a good one is tried as well.
    fn run_control(&self, all: &[Case], records: &[Record<'_>]) -> Result<bool> {
        let Some(refused) =
            records.iter().find(|record| matches!(record.outcome, Outcome::Refused))
        else {
            return Ok(false);
        };
        let is_control = |case: &&Case| {
            case.format() == refused.case.format()
                && case.action() == Action::Read
                && case.grounds.level <= refused.case.grounds.level
                && !case.expects_refusal()
                && self.known_failures.find(&case.name).is_none()
        };
        for case in all.iter().filter(is_control) {
            match self.check(case, self.folder_for(case)?.path())?.outcome {
                Outcome::NotImplemented => {}
                outcome => return Ok(matches!(outcome, Outcome::Opened { .. })),
            }
        }
        Ok(false)
    }

    fn folder_for(&self, case: &Case) -> Result<tempfile::TempDir> {
        let name = case.name.replace(['/', '\\', ':'], "-") + "-";
        Ok(tempfile::Builder::new().prefix(&name).tempdir_in(self.work)?)
    }

    fn check(&self, case: &Case, folder: &Path) -> Result<Checked> {
        Trial { adapter: &self.adapter, capabilities: &self.capabilities, case, folder }.run()
    }

    fn leads(&self, case: &Case, folder: PathBuf) -> Leads {
        let mut explain = format!("saltpack-conformance explain {}", quote(&case.name));
        if let Some(vectors) = &self.arguments.selection.vectors {
            explain += &format!(" --vectors {}", quote(vectors));
        }
        if matches!(case.task, cases::Task::Write(_) | cases::Task::KnownAnswer(..)) {
            explain += &format!(" --message {}", quote(folder.join(OUTPUT)));
        }
        Leads { replay: self.adapter.replay(case.action(), &folder), explain, folder }
    }
}

//! Gives the cases to the adapter, several at once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, mpsc};
use std::thread;
use std::time::Instant;

use anyhow::Result;
use serde_json::Value;
use tempfile::TempDir;

use crate::adapter::{Adapter, Capabilities, OUTPUT, quote};
use crate::args::Run;
use crate::cases::{Case, Task};
use crate::check::{Checked, Fault, Outcome, Trial};
use crate::data::{Action, Grounds};
use crate::escape::printable;
use crate::known_failures::KnownFailures;
use crate::report::{Leads, Record, Standing, console};

/// A working reader may fail on one good input, such as the empty one.
const MAX_CONTROLS: usize = 4;

/// What an adapter does with good inputs. Where it does several things, the last in this list counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Control {
    /// There is no such input.
    Absent,
    NotImplemented,
    Fails,
    Opens,
}

pub struct Runner<'a> {
    arguments: &'a Run,
    /// Where the good inputs come from.
    all: Vec<&'a Case>,
    known_failures: &'a KnownFailures,
    /// Each case has a folder in it, which stays only if the case fails.
    work: &'a Path,
    adapter: Adapter,
    capabilities: Capabilities,
    /// For each kind that has been tried.
    controls: Mutex<HashMap<String, Control>>,
    /// For each item of the capabilities that has been tried, whether the adapter has any of it.
    implemented: Mutex<HashMap<Value, bool>>,
}

impl<'a> Runner<'a> {
    pub fn start(
        arguments: &'a Run,
        all: Vec<&'a Case>,
        known_failures: &'a KnownFailures,
        work: &'a Path,
    ) -> Result<Self> {
        let adapter = Adapter::new(&arguments.command, arguments.timeout)?;
        let capabilities = Capabilities::ask(&adapter, tempfile::tempdir_in(work)?.path())?;
        Ok(Self {
            arguments,
            all,
            known_failures,
            work,
            adapter,
            capabilities,
            controls: Mutex::default(),
            implemented: Mutex::default(),
        })
    }

    /// Prints each record as it comes, and returns them in the order of `cases`.
    pub fn run_all<'c>(&self, cases: &[&'c Case]) -> Result<Vec<Record<'c>>> {
        let jobs =
            self.arguments.jobs.or(thread::available_parallelism().ok()).map_or(1, usize::from);
        let next = &AtomicUsize::new(0);
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            for _ in 0..jobs.min(cases.len()) {
                let sender = sender.clone();
                scope.spawn(move || self.work_through(cases, next, &sender));
            }
            drop(sender);

            let mut records = Vec::new();
            for (index, record) in receiver {
                let record = record?;
                console::print_record(&record, self.arguments)?;
                records.push((index, record));
            }
            records.sort_by_key(|(index, _)| *index);
            Ok(records.into_iter().map(|(_, record)| record).collect())
        })
    }

    fn work_through<'c>(
        &self,
        cases: &[&'c Case],
        next: &AtomicUsize,
        sender: &mpsc::Sender<(usize, Result<Record<'c>>)>,
    ) {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = cases.get(index) else { return };
            // After an error in any case, the receiver is gone.
            if sender.send((index, self.run_one(case))).is_err() {
                return;
            }
        }
    }

    fn run_one<'c>(&self, case: &'c Case) -> Result<Record<'c>> {
        let mut folder = self.folder_for(case)?;
        let start = Instant::now();
        let Checked { outcome, message } = self.check(case, folder.path())?;
        let outcome = match self.compare_with_control(case, outcome)? {
            Outcome::NotImplemented => self.compare_with_capabilities(case)?,
            Outcome::Failed(fault) => {
                Outcome::Failed(Fault { cause: printable(&fault.cause), ..fault })
            }
            outcome => outcome,
        };
        let known_failure = self.known_failures.find(&case.name).map(String::from);
        let standing = Standing::of(&outcome, known_failure.is_some(), self.arguments.level);
        let leads = (standing == Standing::Failed).then(|| self.leads(case, folder.path().into()));
        folder.disable_cleanup(leads.is_some());
        let message = message.filter(|_| self.arguments.record.is_some());
        Ok(Record { case, outcome, standing, known_failure, leads, message, time: start.elapsed() })
    }

    /// An answer to a bad input means something only beside the answer to a good one.
    fn compare_with_control(&self, case: &Case, outcome: Outcome) -> Result<Outcome> {
        let may_be_unsupported =
            matches!(&case.task, Task::Read(vector) if vector.entry.may_be_unsupported());
        let cause = match outcome {
            Outcome::Refused => match self.nearest_control_for(case)? {
                Control::Opens => return Ok(outcome),
                // It may have met the damage before it saw what kind of message this is.
                Control::NotImplemented | Control::Absent => return Ok(Outcome::NotImplemented),
                Control::Fails => "it was refused, but so are good inputs of its kind",
            },
            Outcome::NotImplemented
                if case.action() == Action::Read
                    && !may_be_unsupported
                    && self.control_for(case)? == Control::Opens =>
            {
                "it answered 3, for not implemented, but it opens good inputs of this kind"
            }
            _ => return Ok(outcome),
        };
        Ok(Outcome::Failed(Fault { cause: cause.into(), grounds: case.grounds.clone() }))
    }

    /// For a case that is not implemented. Otherwise the coverage of a run could shrink unseen.
    fn compare_with_capabilities(&self, case: &Case) -> Result<Outcome> {
        for item in self.capabilities.tested_by(case) {
            if !self.implements_any_of(&item)? {
                return Ok(Outcome::Failed(Fault {
                    cause: format!(
                        "its capabilities name {item}, but it answers 3 for all of that"
                    ),
                    grounds: Grounds::required(None, "What an adapter names must be tested."),
                }));
            }
        }
        Ok(Outcome::NotImplemented)
    }

    /// It tries cases outside the selection too, since an adapter may only read or only write.
    fn implements_any_of(&self, item: &Value) -> Result<bool> {
        let mut known = self.implemented.lock().expect("nothing panics under this lock");
        if let Some(is_implemented) = known.get(item) {
            return Ok(*is_implemented);
        }
        let mut is_implemented = false;
        for case in self.all.iter().filter(|case| !case.expects_refusal()) {
            if !is_implemented && self.capabilities.tested_by(case).contains(item) {
                let outcome = self.check(case, self.folder_for(case)?.path())?.outcome;
                is_implemented = !matches!(outcome, Outcome::NotImplemented);
            }
        }
        known.insert(item.clone(), is_implemented);
        Ok(is_implemented)
    }

    /// Whether any good input was opened beside a bad one.
    pub fn has_opened_a_control(&self) -> bool {
        self.lock_controls().values().any(|control| *control == Control::Opens)
    }

    /// Some kinds have no good input, such as a version that does not exist. The format's others stand in.
    fn nearest_control_for(&self, case: &Case) -> Result<Control> {
        let mut control = self.control_for(case)?;
        if control != Control::Absent {
            return Ok(control);
        }
        let (format, _) = case.format();
        for good in self.good_inputs().filter(|good| good.format().0 == format) {
            control = control.max(self.control_for(good)?);
            if control == Control::Opens {
                break;
            }
        }
        Ok(control)
    }

    /// Tries good inputs that need the same of the adapter as `case`.
    fn control_for(&self, case: &Case) -> Result<Control> {
        let kind = case.kind();
        let mut known = self.lock_controls();
        if let Some(control) = known.get(&kind) {
            return Ok(*control);
        }
        let mut control = Control::Absent;
        for good in self.good_inputs().filter(|good| good.kind() == kind).take(MAX_CONTROLS) {
            let answer = match self.check(good, self.folder_for(good)?.path())?.outcome {
                Outcome::Opened { .. } => Control::Opens,
                Outcome::NotImplemented => Control::NotImplemented,
                _ => Control::Fails,
            };
            control = control.max(answer);
            if control == Control::Opens {
                break;
            }
        }
        known.insert(kind, control);
        Ok(control)
    }

    fn good_inputs(&self) -> impl Iterator<Item = &'a Case> {
        let all = self.all.iter().copied();
        all.filter(|case| case.action() == Action::Read && !case.expects_refusal())
    }

    fn lock_controls(&self) -> MutexGuard<'_, HashMap<String, Control>> {
        self.controls.lock().expect("nothing panics under this lock")
    }

    fn folder_for(&self, case: &Case) -> Result<TempDir> {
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
        if matches!(case.task, Task::Write(_) | Task::KnownAnswer(..)) {
            explain += &format!(" --message {}", quote(folder.join(OUTPUT)));
        }
        Leads { replay: self.adapter.replay(case.action(), &folder), explain, folder }
    }
}

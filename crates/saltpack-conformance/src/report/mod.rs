//! What came of a run.

pub mod console;
pub mod json;
pub mod junit;

use std::path::PathBuf;
use std::time::Duration;

use crate::cases::Case;
use crate::check::{Fault, Outcome};
use crate::data::{Grounds, Level, Vector};
use crate::known_failures::Changes;

const NO_EVIDENCE: &str = "nothing was opened or written";
const STALE: &str = "it is listed as a known failure, but no longer fails: remove it from the list";

/// What an outcome means for the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Fine,
    Failed,
    /// It has failed, and is listed.
    Known,
    /// It has failed, below the level of the run.
    Advisory,
    /// It is listed, but has passed.
    Stale,
}

impl Standing {
    pub fn of(outcome: &Outcome, is_listed: bool, level: Level) -> Self {
        match outcome {
            Outcome::Failed(_) if is_listed => Self::Known,
            Outcome::Failed(fault) if fault.grounds.level <= level => Self::Failed,
            Outcome::Failed(_) => Self::Advisory,
            Outcome::NotImplemented => Self::Fine,
            _ if is_listed => Self::Stale,
            _ => Self::Fine,
        }
    }
}

pub struct Record<'c> {
    pub case: &'c Case,
    pub outcome: Outcome,
    pub standing: Standing,
    /// Its comment in the list, if it is listed.
    pub known_failure: Option<String>,
    pub leads: Option<Leads>,
    pub message: Option<Vector>,
    pub time: Duration,
}

/// Where to go on from a failure.
pub struct Leads {
    pub folder: PathBuf,
    pub replay: String,
    pub explain: String,
}

impl Record<'_> {
    fn fault(&self) -> Option<&Fault> {
        let Outcome::Failed(fault) = &self.outcome else { return None };
        Some(fault)
    }

    fn grounds(&self) -> &Grounds {
        self.fault().map_or(&self.case.grounds, |fault| &fault.grounds)
    }

    fn outcome_name(&self) -> &'static str {
        match self.outcome {
            Outcome::Opened { .. } => "opened",
            Outcome::Refused => "refused",
            Outcome::Written => "written",
            Outcome::NotImplemented => "not-implemented",
            Outcome::Failed(_) => "failed",
        }
    }

    /// All that is known about a failure, a labelled line for each thing.
    fn details(&self) -> String {
        let Some(Fault { cause, grounds }) = self.fault() else { return String::new() };
        let mut lines = vec![
            ("expected", self.case.expectation()),
            ("but", cause.clone()),
            (grounds.level.name(), grounds.reason.clone()),
        ];
        lines.extend(grounds.spec.clone().map(|link| ("spec", link)));
        if let Some(Leads { folder, replay, explain }) = &self.leads {
            lines.push(("files", folder.display().to_string()));
            lines.push(("replay", replay.clone()));
            lines.push(("explain", explain.clone()));
        }
        lines.iter().map(|(label, text)| format!("{label:>15}  {text}\n")).collect()
    }
}

pub struct Report<'c> {
    pub records: Vec<Record<'c>>,
    /// Whether a good message outside the selection was opened.
    pub has_control: bool,
    pub level: Level,
    pub is_list_updated: bool,
}

impl Report<'_> {
    /// Refusals alone prove nothing, since `false` would give them.
    pub fn has_evidence(&self) -> bool {
        let mut outcomes = self.records.iter().map(|record| &record.outcome);
        self.has_control
            || outcomes.any(|outcome| matches!(outcome, Outcome::Opened { .. } | Outcome::Written))
    }

    pub fn has_passed(&self) -> bool {
        self.has_evidence() && !self.records.iter().any(|record| self.is_failed_by(record))
    }

    pub fn changes(&self) -> Changes<'_> {
        let stale = self.with(Standing::Stale).map(|record| record.case.name.as_str());
        let new = self
            .with(Standing::Failed)
            .map(|record| (&*record.case.name, &*record.grounds().reason));
        Changes { stale: stale.collect(), new: new.collect() }
    }

    fn is_failed_by(&self, record: &Record<'_>) -> bool {
        matches!(record.standing, Standing::Failed | Standing::Stale) && !self.is_list_updated
    }

    fn with(&self, standing: Standing) -> impl Iterator<Item = &Record<'_>> {
        self.records.iter().filter(move |record| record.standing == standing)
    }
}

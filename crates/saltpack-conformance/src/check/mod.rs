//! Runs one case, and judges what the adapter has done.

mod reading;
mod writing;
mod written;

use std::path::Path;

use anyhow::Result;

use crate::adapter::{Adapter, Capabilities, Reply};
use crate::cases::{Case, Conversion, Task};
use crate::data::{Action, Grounds, Level, Vector};

pub enum Outcome {
    Opened { is_sender_unchecked: bool },
    Refused,
    Written,
    NotImplemented,
    Failed(Fault),
}

pub struct Fault {
    /// What happened, in words.
    pub cause: String,
    /// The rule that this breaks. A written message can break one that is not its case's own.
    pub grounds: Grounds,
}

pub struct Checked {
    pub outcome: Outcome,
    /// What the adapter wrote with its own randomness, if that opens.
    pub message: Option<Vector>,
}

impl Fault {
    fn is_required(&self) -> bool {
        self.grounds.level == Level::Required
    }
}

impl From<Outcome> for Checked {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, message: None }
    }
}

/// One case on one adapter.
pub struct Trial<'a> {
    pub adapter: &'a Adapter,
    pub capabilities: &'a Capabilities,
    pub case: &'a Case,
    pub folder: &'a Path,
}

impl Trial<'_> {
    pub fn run(&self) -> Result<Checked> {
        let outcome = match &self.case.task {
            _ if !self.capabilities.cover(self.case) => Outcome::NotImplemented,
            Task::Read(vector) => self.read(vector)?,
            Task::Write(request) => return self.write(&self.capabilities.adapt(request)),
            Task::KnownAnswer(request, answer) => self.write_known_answer(request, answer)?,
            Task::Basex(conversion) => self.convert(conversion)?,
        };
        Ok(outcome.into())
    }

    fn convert(&self, conversion: &Conversion) -> Result<Outcome> {
        let Conversion { action, input, output: expected, .. } = conversion;
        Ok(match self.adapter.call(*action, &conversion.parameters(), input, self.folder)? {
            Reply::Done { output, .. } if Some(&output) != expected.as_ref() => {
                self.fail(format!("it gave {}", conversion.show_output(&output)))
            }
            Reply::Done { .. } if *action == Action::Write => Outcome::Written,
            Reply::Done { .. } => Outcome::Opened { is_sender_unchecked: false },
            Reply::Refused { .. } if expected.is_none() => Outcome::Refused,
            Reply::Refused { why, .. } => self.fail(format!("it was refused: {why}")),
            Reply::NotImplemented => Outcome::NotImplemented,
            Reply::Broken(why) => self.fail(why),
        })
    }

    fn fail(&self, cause: impl ToString) -> Outcome {
        Outcome::Failed(Fault { cause: cause.to_string(), grounds: self.case.grounds.clone() })
    }
}

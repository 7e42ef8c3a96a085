//! One thing that an adapter is asked to do.

use super::{BASEX, Conversion, Request};
use crate::data::{Action, Grounds, Vector};

pub struct Case {
    pub name: String,
    pub grounds: Grounds,
    pub task: Task,
}

pub enum Task {
    /// To open a message, or to refuse it.
    Read(Vector),
    /// To write a message with the adapter's own randomness.
    Write(Request),
    /// To write these very bytes, with the randomness that is given.
    KnownAnswer(Request, Vec<u8>),
    Basex(Conversion),
}

impl Case {
    pub fn action(&self) -> Action {
        match &self.task {
            Task::Read(_) => Action::Read,
            Task::Write(_) | Task::KnownAnswer(..) => Action::Write,
            Task::Basex(conversion) => conversion.action,
        }
    }

    /// The name of its format, and its version.
    pub fn format(&self) -> (&'static str, Option<u64>) {
        match &self.task {
            Task::Read(Vector { entry, .. }) => (entry.format.name(), entry.version()),
            Task::Write(request) | Task::KnownAnswer(request, _) => {
                (request.sample.format.name(), request.sample.inputs.version)
            }
            Task::Basex(_) => (BASEX, None),
        }
    }

    /// Such as `encrypt-v2`.
    pub fn group(&self) -> String {
        match self.format() {
            (name, Some(version)) => format!("{name}-v{version}"),
            (name, None) => name.into(),
        }
    }

    /// Inputs of one kind need the same features of an adapter.
    pub fn kind(&self) -> String {
        match &self.task {
            Task::Read(Vector { entry, .. }) => {
                format!(
                    "{} {} {} {}",
                    self.group(),
                    entry.is_armored(),
                    entry.keys.symmetric_keys.is_empty(),
                    entry.keys.post_quantum_keys.is_empty()
                )
            }
            Task::Write(_) | Task::KnownAnswer(..) => self.group(),
            Task::Basex(conversion) => conversion.parameters().to_string(),
        }
    }

    pub fn expects_refusal(&self) -> bool {
        match &self.task {
            Task::Read(vector) => !vector.entry.is_ok(),
            Task::Write(_) | Task::KnownAnswer(..) => false,
            Task::Basex(conversion) => conversion.output.is_none(),
        }
    }

    /// What should come of it, in words.
    pub fn expectation(&self) -> String {
        match &self.task {
            Task::Read(Vector { entry, .. }) if entry.is_ok() => {
                format!("it opens, to a plaintext of length {}", entry.plaintext_len().unwrap_or(0))
            }
            Task::Read(Vector { entry, .. }) => format!(
                "it is refused ({}), after at most {} bytes of plaintext",
                entry.expect.join(" or "),
                entry.release_at_most.unwrap_or(0)
            ),
            Task::Write(request) => request.to_string(),
            Task::KnownAnswer(request, _) => format!("the known answer for {request}"),
            Task::Basex(conversion) => conversion.expectation(),
        }
    }
}

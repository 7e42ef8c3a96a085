//! What an adapter is asked to do.

mod basex;
mod writing;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use wildmatch::WildMatch;

pub use basex::Conversion;
pub use writing::Request;

use crate::args::Selection;
use crate::data::{Action, Grounds, Vector, read_index};
use crate::vectors;

pub const BASEX: &str = "basex";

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
                    "{} {} {}",
                    self.group(),
                    entry.is_armored(),
                    entry.keys.symmetric_keys.is_empty()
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
                format!("it opens, to {} bytes", entry.plaintext_len().unwrap_or(0))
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

/// The messages of `folder`, or else the built-in cases.
pub fn load(folder: Option<&Path>) -> Result<Vec<Case>> {
    if let Some(folder) = folder {
        let index = folder.join("index.jsonl");
        let inner = folder.join("generated");
        ensure!(
            index.exists() || !inner.is_dir(),
            "--vectors takes a folder with an index.jsonl, such as {}",
            inner.display()
        );
        let vectors =
            read_index(&index).with_context(|| format!("cannot read {}", index.display()))?;
        return Ok(vectors.into_iter().map(to_read).collect());
    }
    let messages = vectors::messages()?;
    let mut cases: Vec<_> = messages.iter().cloned().map(to_read).collect();
    cases.extend(writing::with_own_randomness());
    cases.extend(messages.into_iter().filter_map(writing::known_answer));
    for alphabet in vectors::alphabets()? {
        cases.extend(basex::cases(&alphabet)?);
    }
    Ok(cases)
}

fn to_read(vector: Vector) -> Case {
    Case {
        name: vector.entry.file.clone(),
        grounds: vector.entry.grounds.clone(),
        task: Task::Read(vector),
    }
}

pub fn select<'c>(all: &'c [Case], selection: &Selection) -> Result<Vec<&'c Case>> {
    for glob in &selection.only {
        ensure!(
            all.iter().any(|case| matches(glob, &case.name)),
            "no case matches {glob:?}: `saltpack-conformance list` shows their names"
        );
    }
    let is_in = |globs: &[String], case: &Case| globs.iter().any(|glob| matches(glob, &case.name));
    let wanted =
        all.iter().filter(|case| selection.only.is_empty() || is_in(&selection.only, case));
    let selected: Vec<_> = wanted.filter(|case| !is_in(&selection.skip, case)).collect();
    ensure!(!selected.is_empty(), "there is no case to take");
    Ok(selected)
}

/// The ending of a name may be left out.
pub fn matches(glob: &str, name: &str) -> bool {
    let glob = WildMatch::new(glob);
    glob.matches(name) || name.rsplit_once('.').is_some_and(|(stem, _)| glob.matches(stem))
}

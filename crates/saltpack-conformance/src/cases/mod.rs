//! What an adapter is asked to do.

mod basex;
mod case;
mod conversion;
mod request;
mod writing;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use wildmatch::WildMatch;

pub use case::{Case, Task};
pub use conversion::{BASEX, Conversion};
pub use request::Request;

use crate::args::Selection;
use crate::data::{Vector, read_index};
use crate::vectors;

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

    let wanted =
        all.iter().filter(|case| selection.only.is_empty() || is_in(&selection.only, case));
    let selected: Vec<_> = wanted.filter(|case| !is_in(&selection.skip, case)).collect();
    ensure!(!selected.is_empty(), "there is no case to take");
    Ok(selected)
}

fn is_in(globs: &[String], case: &Case) -> bool {
    globs.iter().any(|glob| matches(glob, &case.name))
}

/// The ending of a name may be left out.
pub fn matches(glob: &str, name: &str) -> bool {
    let glob = WildMatch::new(glob);
    glob.matches(name) || name.rsplit_once('.').is_some_and(|(stem, _)| glob.matches(stem))
}

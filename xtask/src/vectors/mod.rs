//! Test vectors, in the format of test-vectors/README.md.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use integration::data::{Vector, read_index, write_index};
use rayon::prelude::*;

use crate::shell::files_under;

mod basex;
mod generate;
mod keys;
mod message;

pub use basex::encoding_of;
pub use generate::generate;

/// The name of each vector, and what is wrong with it.
type Verdicts = Vec<(String, Result<()>)>;

pub fn check(folder: &Path) -> Result<()> {
    let mut count = 0;
    let mut failures = 0;
    for file in files_under(folder)? {
        let verdicts = match file.file_name().and_then(|name| name.to_str()) {
            Some("index.jsonl") => read_index(&file).map(|vectors| {
                vectors
                    .par_iter()
                    .map(|one| (one.entry.file.clone(), message::check(one)))
                    .collect()
            }),
            Some("basex.jsonl") => basex::check(&file),
            Some("keys.json") => keys::check(&file),
            _ => continue,
        };
        let verdicts: Verdicts = verdicts.with_context(|| file.display().to_string())?;
        ensure!(!verdicts.is_empty(), "{} has no vectors", file.display());
        let wrong: Vec<_> = verdicts
            .iter()
            .filter_map(|(name, verdict)| Some((name, verdict.as_ref().err()?)))
            .collect();
        wrong.iter().for_each(|(name, error)| println!("FAILED {name}: {error:#}"));
        println!(
            "{}: {} of {} right",
            file.display(),
            verdicts.len() - wrong.len(),
            verdicts.len()
        );
        count += verdicts.len();
        failures += wrong.len();
    }
    ensure!(count > 0, "there are no vectors under {}", folder.display());
    ensure!(failures == 0, "{failures} of {count} vectors failed");
    Ok(())
}

/// Makes `folder` hold `vectors`, their index, and nothing else.
pub fn replace_folder(folder: &Path, vectors: &[Vector]) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    write_index(folder, vectors)
}

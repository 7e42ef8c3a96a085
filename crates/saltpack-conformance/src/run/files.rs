//! The files and folders that a run writes.

use std::io::{self, Write};
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::args::Run;

/// Its path is absolute, since an adapter may change its directory.
pub fn make_work_folder(keep: Option<&Path>) -> Result<PathBuf> {
    let parent = keep.map_or_else(env::temp_dir, Path::to_owned);
    let made = fs::create_dir_all(&parent).and_then(|()| {
        tempfile::Builder::new().prefix("saltpack-conformance-").tempdir_in(&parent)
    });
    Ok(made.with_context(|| format!("cannot make a folder in {}", parent.display()))?.keep())
}

/// A mistake in these should cost the user neither a whole run nor a file.
pub fn check_outputs(arguments: &Run) -> Result<()> {
    if let Some(folder) = &arguments.record {
        let is_empty =
            fs::read_dir(folder).map_or(!folder.exists(), |mut files| files.next().is_none());
        ensure!(
            is_empty,
            "--record needs a new or empty folder, and {} is not one",
            folder.display()
        );
    }
    let mut taken: Vec<_> =
        arguments.command.iter().filter_map(|word| fs::canonicalize(word).ok()).collect();
    if let Some(folder) = &arguments.selection.vectors {
        taken.extend(fs::canonicalize(folder.join("index.jsonl")));
    }
    for path in [&arguments.known_failures, &arguments.json, &arguments.junit].into_iter().flatten()
    {
        ensure!(!path.is_dir(), "{} is a folder, where a file is needed", path.display());
        let full = fs::canonicalize(path).or_else(|_| path::absolute(path))?;
        ensure!(!taken.contains(&full), "{} is given for two things", path.display());
        taken.push(full);
    }
    Ok(())
}

pub fn save(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(path, text))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// For a file that people have edited: it stays whole if the disk is full.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    if !path.is_file() {
        return save(path, text);
    }
    replace_file(path, text).with_context(|| format!("cannot write {}", path.display()))
}

fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let mut draft = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().set_permissions(fs::metadata(&path)?.permissions())?;
    draft.persist(path)?;
    Ok(())
}

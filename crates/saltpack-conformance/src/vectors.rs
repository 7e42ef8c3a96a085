//! The files of test-vectors/, inside the binary.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::data::{Alphabet, Vector, parse_index};

static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

fn file(name: &str) -> Result<&'static [u8]> {
    let found = FILES.iter().find(|(path, _)| *path == name);
    Ok(found.with_context(|| format!("{name} is not built in"))?.1)
}

pub fn messages() -> Result<Vec<Vector>> {
    let mut all = Vec::new();
    for folder in ["generated", "post-quantum", "recorded"] {
        let index = str::from_utf8(file(&format!("{folder}/index.jsonl"))?)?;
        all.extend(parse_index(index, |name| Ok(file(&format!("{folder}/{name}"))?.to_vec()))?);
    }
    Ok(all)
}

pub fn alphabets() -> Result<Vec<Alphabet>> {
    let lines = str::from_utf8(file("generated/basex.jsonl")?)?.lines();
    Ok(lines.map(serde_json::from_str).collect::<Result<_, _>>()?)
}

pub fn export(folder: &Path) -> Result<()> {
    for (name, bytes) in FILES {
        let path = folder.join(name);
        ensure!(
            path.symlink_metadata().is_err() || fs::read(&path).is_ok_and(|found| found == *bytes),
            "{} exists, with other contents: choose a new folder",
            path.display()
        );
    }
    for (name, bytes) in FILES {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, bytes))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    eprintln!("wrote {} files: start with {}", FILES.len(), folder.join("README.md").display());
    Ok(())
}

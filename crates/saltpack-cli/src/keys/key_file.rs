//! Reads a file of keys of any kind.

use std::fs::File;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use saltpack::SharedKey;
use saltpack::keys::{self, KeyFile};

use crate::diagnostics::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::terminal::{SecretBuffer, prompt};

pub fn in_file(name: &str, error: &keys::Error) -> Failure {
    Failure::new(error).about(name)
}

/// `ask` reads it if it is a terminal.
pub fn read(
    path: &Path,
    role: &'static str,
    files: &mut Files,
    ask: impl FnOnce(&File) -> Outcome<SecretBuffer>,
) -> Outcome<KeyFile> {
    let text = path.to_string_lossy();
    let file = match files.open(Some(path), role) {
        Err(failure) if keys::looks_secret(&text) || keys::parse_sender(&text).is_ok() => {
            return Err(failure.hint("this takes the name of a file, not a key itself"));
        }
        opened => opened?,
    };
    let read =
        if file.is_terminal() { KeyFile::read(&ask(&file)?[..]) } else { KeyFile::read(file) };
    read.map_err(|error| in_file(&name_of(Some(path)), &error))
}

pub fn shared_keys(paths: &[PathBuf], files: &mut Files) -> Outcome<Vec<(Vec<u8>, SharedKey)>> {
    let mut all = Vec::new();
    for path in paths {
        let file = read(path, "a shared-key file", files, |terminal| {
            prompt::key_text(terminal, "Shared key: ")
        })?;
        all.extend(file.shared_keys().map_err(|error| in_file(&name_of(Some(path)), &error))?);
    }
    Ok(all)
}

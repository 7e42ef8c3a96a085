//! The names that `--each` gives a file's message, signature or plaintext.

use std::path::{Path, PathBuf};

use crate::diagnostics::{Failure, Outcome};

const MESSAGE: &str = "saltpack";
const SIGNATURE: &str = "sig";
/// Keybase puts this before `.saltpack`.
const KEYBASE: &str = "encrypted";

/// A derived name differs from its source only in these.
pub const EXTENSIONS: [&str; 3] = [MESSAGE, SIGNATURE, KEYBASE];

pub fn message_path(plaintext: &Path) -> PathBuf {
    plaintext.with_added_extension(MESSAGE)
}

pub fn signature_path(data: &Path) -> PathBuf {
    data.with_added_extension(SIGNATURE)
}

pub fn plaintext_path(message: &Path) -> Outcome<PathBuf> {
    let Some(shorter) = without_extension(message, MESSAGE) else {
        let cause = "its name does not end with .saltpack, so its plaintext has no name";
        return Err(Failure::new(cause).hint("decrypt it on its own, with -o FILE"));
    };
    Ok(without_extension(&shorter, KEYBASE).unwrap_or(shorter))
}

fn without_extension(path: &Path, extension: &str) -> Option<PathBuf> {
    (path.extension()? == extension).then(|| path.with_extension(""))
}

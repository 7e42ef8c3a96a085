//! Which files an output may replace.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use super::{Content, Destination, Existing, Files};
use crate::diagnostics::{Failure, Outcome, while_doing};

/// `old` describes the regular file at `target`, which errors call `name`.
pub fn check(
    target: &Path,
    old: &Metadata,
    name: &str,
    content: Content,
    destination: Destination<'_>,
    files: &Files,
) -> Outcome {
    let failed = |error| Failure::from(while_doing("write to", name, error));
    let refused = |cause| failed(io::Error::other(cause));
    let existing = match destination {
        Destination::Given(_, existing) | Destination::Derived(_, existing) => Some(existing),
        Destination::InPlace(_) | Destination::StandardOutput => None,
    };
    if existing == Some(Existing::Keep) && old.len() > 0 {
        return Err(if content == Content::SecretKey {
            refused("it exists, and a new key never replaces a file")
        } else if matches!(content, Content::Binary | Content::Public)
            && files.reads_standard_input()
        {
            refused("it exists").hint(
                "choose another name, or change a message in place with `saltpack edit` or `saltpack reencrypt`; --overwrite replaces it even if an earlier command in the pipe fails",
            )
        } else {
            refused("it exists").hint("choose another name, or add --overwrite to replace it")
        });
    }
    // The system would let root write it.
    if old.permissions().readonly() {
        return Err(refused("it is read-only"));
    }
    // A rename needs only the right to write the folder, so this asks for the right to write the file.
    let file = File::options().read(old.len() > 0).write(true).open(target).map_err(failed)?;
    if existing == Some(Existing::Overwrite)
        && old.len() > 0
        && saltpack::keys::holds_secret_key(file).map_err(|error| failed(error.into()))?
    {
        return Err(refused("it holds a secret key; remove it first, if that is what you want"));
    }
    Ok(())
}

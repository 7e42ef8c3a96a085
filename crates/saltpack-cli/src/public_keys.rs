//! Public keys from the arguments and from files.

use std::path::{Path, PathBuf};

use saltpack::keys::{self, ErrorKind, KeyFile, KeyList};
use saltpack::{PublicKey, Signcryptor};

use crate::args::Recipients;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::key_loader::{in_file, read, warn_of_skipped};
use crate::{prompt, redact, terminal};

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = parse_all("-r", &given.recipient, keys::parse_recipient)?;
    all.extend(lists(
        &given.recipients_file,
        "a recipients file",
        KeyFile::usable_recipients,
        files,
    )?);
    if has_post_quantum(&all) {
        // The library refuses a mix of kinds. Here that comes once, and before any prompt.
        Signcryptor::new(&all).message_len(0)?;
    }
    Ok(all)
}

pub fn has_post_quantum(recipients: &[PublicKey]) -> bool {
    recipients.iter().any(PublicKey::is_post_quantum)
}

pub fn are_several(recipients: &[PublicKey]) -> bool {
    recipients.iter().any(|key| *key != recipients[0])
}

/// The usable keys of the lists at `paths`. Each line that is left out gets a warning.
pub fn lists<K>(
    paths: &[PathBuf],
    role: &'static str,
    parse: fn(&KeyFile) -> Result<KeyList<K>, keys::Error>,
    files: &mut Files,
) -> Outcome<Vec<K>> {
    let mut all = Vec::new();
    for path in paths {
        let name = name_of(Some(path));
        let file = read(path, role, files, |file| prompt::text(file, "the public keys", false))?;
        let list =
            parse(&file).map_err(|error| with_public_key_hint(in_file(&name, &error), &error))?;
        all.extend(warn_of_skipped(list, &name));
    }
    Ok(all)
}

/// Parses keys to trust. The user chose each one, so a restriction that cannot be enforced is only a
/// warning.
pub fn trusted<K>(
    flag: &str,
    values: &[String],
    parse: fn(&str) -> Result<K, keys::Error>,
) -> Outcome<Vec<K>> {
    let all = parse_all(flag, values, parse)?;
    for (index, value) in values.iter().enumerate() {
        if let Some(restriction) = keys::restriction_of(value) {
            terminal::warn(format_args!(
                "{}: the key has a restriction ({restriction}) that saltpack cannot enforce",
                name_value(flag, index, values)
            ));
        }
    }
    Ok(all)
}

fn parse_all<K>(
    flag: &str,
    values: &[String],
    parse: fn(&str) -> Result<K, keys::Error>,
) -> Outcome<Vec<K>> {
    let mut all = Vec::new();
    for (index, value) in values.iter().enumerate() {
        match parse(value) {
            Ok(key) => all.push(key),
            Err(error) => {
                return Err(explain(&error, flag, value).about(&name_value(flag, index, values)));
            }
        }
    }
    Ok(all)
}

/// It is counted and never quoted, since it may be a secret.
fn name_value(flag: &str, index: usize, values: &[String]) -> String {
    if values.len() > 1 { format!("{flag} number {}", index + 1) } else { flag.to_owned() }
}

fn explain(error: &keys::Error, flag: &str, value: &str) -> Failure {
    if !Path::new(value).is_file() {
        return with_public_key_hint(Failure::new(error), error);
    }
    let failure = Failure::new("this is the name of a file, not a key");
    if redact::is_sensitive(value) {
        failure.hint(format!("{flag} takes the public key itself"))
    } else if flag == "-r" {
        failure.hint(format!("for a file of public keys, use -R {value}"))
    } else {
        failure.hint(format!("{flag} takes the public key itself; for a file, use {flag}s {value}"))
    }
}

fn with_public_key_hint(failure: Failure, error: &keys::Error) -> Failure {
    if error.kind() == ErrorKind::SecretForPublic {
        failure.hint("`saltpack pubkey -k FILE` prints the public key")
    } else {
        failure
    }
}

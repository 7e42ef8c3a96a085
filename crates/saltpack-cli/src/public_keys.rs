//! Public keys from the arguments and from files.

use std::path::{Path, PathBuf};

use saltpack::keys::{self, ErrorKind, KeyFile, KeyList};
use saltpack::{PublicKey, Signcryptor};

use crate::args::Recipients;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::key_loader::{in_file, note_skipped, read};
use crate::{prompt, redact};

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = parse_all("-r", &given.recipient, keys::parse_recipient)?;
    for path in &given.recipients_file {
        let list = read_list(path, "a recipients file", KeyFile::usable_recipients, files)?;
        all.extend(complete(list, &name_of(Some(path)), given.skip_unusable)?);
    }
    if has_post_quantum(&all) {
        // The library refuses a mix of kinds. Here that comes once, and before any prompt.
        Signcryptor::new(&all).whole_chunks().message_len(0)?;
    }
    Ok(all)
}

pub fn has_post_quantum(recipients: &[PublicKey]) -> bool {
    recipients.iter().any(PublicKey::is_post_quantum)
}

/// The keys of a list from which no owner is left out by accident.
pub fn complete<K>(list: KeyList<K>, name: &str, skip_unusable: bool) -> Outcome<Vec<K>> {
    if !skip_unusable && let Err(error) = list.check_none_unusable() {
        return Err(in_file(name, &error)
            .hint("ask its owner for another key, or add --skip-unusable to leave it out"));
    }
    Ok(note_skipped(list, name))
}

/// The keys to trust in the lists at `paths`. A line that is left out only gives less trust.
pub fn trusted_lists<K>(
    paths: &[PathBuf],
    role: &'static str,
    parse: fn(&KeyFile) -> Result<KeyList<K>, keys::Error>,
    files: &mut Files,
) -> Outcome<Vec<K>> {
    let mut all = Vec::new();
    for path in paths {
        all.extend(note_skipped(read_list(path, role, parse, files)?, &name_of(Some(path))));
    }
    Ok(all)
}

fn read_list<K>(
    path: &Path,
    role: &'static str,
    parse: fn(&KeyFile) -> Result<KeyList<K>, keys::Error>,
    files: &mut Files,
) -> Outcome<KeyList<K>> {
    let file = read(path, role, files, |file| prompt::text(file, "the public keys"))?;
    parse(&file)
        .map_err(|error| with_public_key_hint(in_file(&name_of(Some(path)), &error), &error))
}

/// The keys that were given to `flag`.
pub fn parse_all<K>(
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

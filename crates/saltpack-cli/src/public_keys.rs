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
        let file = read_list(path, "a recipients file", files)?;
        all.extend(complete(
            &file,
            KeyFile::recipients,
            &name_of(Some(path)),
            given.skip_unusable,
        )?);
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
pub fn complete(
    file: &KeyFile,
    query: fn(&KeyFile) -> Result<KeyList<PublicKey>, keys::Error>,
    name: &str,
    skip_unusable: bool,
) -> Outcome<Vec<PublicKey>> {
    let error = match query(file) {
        Ok(list) => return Ok(note_skipped(list, name)),
        Err(error) => error,
    };
    let usable = query(&file.clone().skip_unusable()).map_err(|error| in_list(name, &error))?;
    if !skip_unusable {
        return Err(in_file(name, &error)
            .hint("ask its owner for another key, or add --skip-unusable to leave it out"));
    }
    Ok(note_skipped(usable, name))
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
        let name = name_of(Some(path));
        let list = parse(&read_list(path, role, files)?).map_err(|error| in_list(&name, &error))?;
        all.extend(note_skipped(list, &name));
    }
    Ok(all)
}

fn read_list(path: &Path, role: &'static str, files: &mut Files) -> Outcome<KeyFile> {
    read(path, role, files, |file| prompt::text(file, "the public keys"))
}

fn in_list(name: &str, error: &keys::Error) -> Failure {
    with_public_key_hint(in_file(name, error), error)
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

//! Public keys from the arguments and from files.

use std::path::{Path, PathBuf};

use saltpack::keys::{self, ErrorKind, KeyFile, KeyList, TrustedKey};
use saltpack::{PublicKey, Signcryptor};

use super::key_file::{in_file, read};
use crate::args::Recipients;
use crate::diagnostics::{Failure, Outcome, errors};
use crate::files::{Files, name_of};
use crate::terminal::{self, prompt};

type Query<K> = fn(&KeyFile) -> Result<KeyList<K>, keys::Error>;

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = parse_all("-r", &given.recipient, keys::parse_recipient)?;
    for path in &given.recipients_file {
        let file = read_list(path, "a recipients file", files)?;
        let name = name_of(Some(path));
        all.extend(complete(&file, KeyFile::recipients, &name, given.skip_unusable)?);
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
    query: Query<PublicKey>,
    name: &str,
    skip_unusable: bool,
) -> Outcome<Vec<PublicKey>> {
    let error = match query(file) {
        Ok(list) => return Ok(note_skipped(list, name)),
        Err(error) => error,
    };
    let usable =
        query(&file.clone().skip_unusable()).map_err(|error| explain(&error).about(name))?;
    if !skip_unusable {
        return Err(in_file(name, &error)
            .hint("ask its owner for another key, or add --skip-unusable to leave it out"));
    }
    Ok(note_skipped(usable, name))
}

/// The keys to trust in the lists at `paths`. A line that is left out only gives less trust.
pub fn trusted_lists(
    paths: &[PathBuf],
    role: &'static str,
    query: Query<TrustedKey>,
    files: &mut Files,
) -> Outcome<Vec<TrustedKey>> {
    let mut all = Vec::new();
    for path in paths {
        let name = name_of(Some(path));
        let list = query(&read_list(path, role, files)?);
        all.extend(note_skipped(list.map_err(|error| explain(&error).about(&name))?, &name));
    }
    Ok(all)
}

fn read_list(path: &Path, role: &'static str, files: &mut Files) -> Outcome<KeyFile> {
    read(path, role, files, |file| prompt::text(file, "the public keys"))
}

fn note_skipped<K>(list: KeyList<K>, name: &str) -> Vec<K> {
    for error in &list.skipped {
        terminal::note(format_args!("{name}: {error}; it is left out"));
    }
    list.keys
}

/// The keys that were given to `flag`. An error counts them and quotes none, since one may be a secret.
pub fn parse_all<K>(
    flag: &str,
    values: &[String],
    parse: fn(&str) -> Result<K, keys::Error>,
) -> Outcome<Vec<K>> {
    let mut all = Vec::new();
    for (number, value) in (1..).zip(values) {
        let subject = if values.len() > 1 { &format!("{flag} number {number}") } else { flag };
        match parse(value) {
            Ok(key) => all.push(key),
            Err(_) if Path::new(value).is_file() => return Err(is_file(flag, value).about(subject)),
            Err(error) => return Err(explain(&error).about(subject)),
        }
    }
    Ok(all)
}

fn is_file(flag: &str, name: &str) -> Failure {
    let for_files = if flag == "-r" { "-R" } else { &format!("{flag}s") };
    let name = errors::for_hint(Some(name), "FILE");
    Failure::new("this is the name of a file, not a key")
        .hint(format!("{flag} takes the public key itself; for a file, use {for_files} {name}"))
}

fn explain(error: &keys::Error) -> Failure {
    let failure = Failure::new(error);
    if error.kind() == ErrorKind::SecretForPublic {
        return failure.hint("`saltpack pubkey -k FILE` prints the public key");
    }
    failure
}

//! Public keys from the arguments and from files.

use std::path::{Path, PathBuf};

use saltpack::PublicKey;
use saltpack::keys::{self, ErrorKind, KeyFile, KeyList};

use crate::args::Recipients;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::key_loader::{in_file, read};
use crate::{prompt, redact, terminal};

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = parse_all("-r", &given.recipient, keys::parse_recipient)?;
    all.extend(lists(
        &given.recipients_file,
        "a recipients file",
        KeyFile::usable_recipients,
        files,
    )?);
    Ok(all)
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

pub fn warn_of_skipped<K>(list: KeyList<K>, name: &str) -> Vec<K> {
    for error in &list.skipped {
        terminal::warn(format_args!("{name}: {error}; it is left out"));
    }
    list.keys
}

/// Parses the values of `flag`. An error counts them and quotes none, since one may be a secret.
pub fn parse_all<K>(
    flag: &str,
    values: &[String],
    parse: fn(&str) -> Result<K, keys::Error>,
) -> Outcome<Vec<K>> {
    let parse_one = |(value, number): (&String, usize)| {
        parse(value).map_err(|error| {
            let which =
                if values.len() > 1 { format!("{flag} number {number}") } else { flag.to_owned() };
            let failure = Failure::new(format!("{which}: {error}"));
            match (Path::new(value).is_file(), flag) {
                (true, "-r") if !redact::is_sensitive(value) => {
                    failure.hint(format!("for a file of public keys, use -R {value}"))
                }
                (true, "--signer" | "--sender") if !redact::is_sensitive(value) => failure.hint(
                    format!("{flag} takes the public key itself; for a file, use {flag}s {value}"),
                ),
                (true, _) => {
                    failure.hint(format!("{flag} takes the public key itself, not a file"))
                }
                (false, _) => with_public_key_hint(failure, &error),
            }
        })
    };
    values.iter().zip(1..).map(parse_one).collect()
}

fn with_public_key_hint(failure: Failure, error: &keys::Error) -> Failure {
    if error.kind() == ErrorKind::SecretForPublic {
        failure.hint("`saltpack pubkey -k FILE` prints the public key")
    } else {
        failure
    }
}

//! Keys from the arguments and from files.

use std::path::{Path, PathBuf};

use saltpack::keys::{self, ErrorKind, KeyFile, SecretKey};
use saltpack::{PublicKey, SharedKey, SigningSecretKey};

use crate::args::Recipients;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::prompt::Passphrases;
use crate::terminal;

const TRIES: usize = 3;

fn in_file(path: &Path, error: &keys::Error) -> Failure {
    Failure::new(format!("{}: {error}", name_of(Some(path))))
}

fn read(path: &Path, role: &'static str, files: &mut Files) -> Outcome<KeyFile> {
    let file = files.open(Some(path), role).map_err(|failure| {
        let text = path.to_string_lossy();
        let is_key = keys::looks_secret(&text) || keys::parse_sender(&text).is_ok();
        if is_key {
            failure.hint("this flag takes the name of a file, not a key itself")
        } else {
            failure
        }
    })?;
    KeyFile::read(file).map_err(|error| in_file(path, &error))
}

pub fn secret_keys(
    path: &Path,
    passphrases: &Passphrases,
    files: &mut Files,
) -> Outcome<Vec<SecretKey>> {
    let file = read(path, "a key file", files)?;
    let mut keys = file.secret_keys(None);
    for _ in 0..if passphrases.is_typed() { TRIES } else { 1 } {
        match keys.as_ref().map_err(keys::Error::kind) {
            Err(ErrorKind::PassphraseNeeded) => {}
            Err(ErrorKind::WrongPassphrase) => terminal::say("the passphrase is wrong; try again"),
            _ => break,
        }
        keys = file.secret_keys(Some(&passphrases.existing(&name_of(Some(path)))?));
    }
    keys.map_err(|error| match error.kind() {
        ErrorKind::Unsupported => {
            in_file(path, &error).hint("make a key with `saltpack keygen -o FILE`")
        }
        _ => in_file(path, &error),
    })
}

/// The key of a sender or a signer, who can be only one.
pub fn one_secret_key(
    path: &Path,
    passphrases: &Passphrases,
    files: &mut Files,
) -> Outcome<SecretKey> {
    let [key] = secret_keys(path, passphrases, files)?.try_into().map_err(|keys: Vec<_>| {
        let cause =
            format!("{} has {} keys, but a message is from one", name_of(Some(path)), keys.len());
        Failure::new(cause).hint("put the key to use in a file of its own")
    })?;
    Ok(key)
}

pub fn signing_key(
    path: &Path,
    passphrases: &Passphrases,
    files: &mut Files,
) -> Outcome<SigningSecretKey> {
    let key = one_secret_key(path, passphrases, files)?;
    let hint = "make a key that signs with `saltpack keygen -o FILE`";
    key.signing_key().cloned().map_err(|error| in_file(path, &error).hint(hint))
}

pub fn shared_keys(paths: &[PathBuf], files: &mut Files) -> Outcome<Vec<(Vec<u8>, SharedKey)>> {
    let mut all = Vec::new();
    for path in paths {
        all.extend(
            read(path, "a shared-key file", files)?
                .shared_keys()
                .map_err(|error| in_file(path, &error))?,
        );
    }
    Ok(all)
}

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = public_keys("-r", &given.recipient, keys::parse_recipient)?;
    for path in &given.recipients_file {
        all.extend(
            read(path, "a recipients file", files)?
                .recipients()
                .map_err(|error| with_public_key_hint(in_file(path, &error), &error))?,
        );
    }
    Ok(all)
}

/// Parses the values of `flag`. An error counts them and quotes none, since one may be a secret.
pub fn public_keys<K>(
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
                (true, "-r") => failure.hint(format!("for a file of public keys, use -R {value}")),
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

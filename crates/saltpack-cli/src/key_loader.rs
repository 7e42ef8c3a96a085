//! Keys from the arguments and from files.

use std::fs::File;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use saltpack::keys::{self, ErrorKind, KeyFile, SecretKey};
use saltpack::{PublicKey, SharedKey, SigningSecretKey};

use crate::args::Recipients;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::passphrases::Passphrases;
use crate::secret_buffer::SecretBuffer;
use crate::{prompt, redact, terminal};

const TRIES: usize = 3;

pub fn in_file(path: &Path, error: &keys::Error) -> Failure {
    Failure::new(format!("{}: {error}", name_of(Some(path))))
}

/// `ask` reads it if it is a terminal.
fn read(
    path: &Path,
    role: &'static str,
    files: &mut Files,
    ask: impl FnOnce(&File) -> Outcome<SecretBuffer>,
) -> Outcome<KeyFile> {
    let file = files.open(Some(path), role).map_err(|failure| {
        let text = path.to_string_lossy();
        let is_key = keys::looks_secret(&text) || keys::parse_sender(&text).is_ok();
        if is_key {
            failure.hint("this flag takes the name of a file, not a key itself")
        } else {
            failure
        }
    })?;
    let read =
        if file.is_terminal() { KeyFile::read(&ask(&file)?[..]) } else { KeyFile::read(file) };
    read.map_err(|error| in_file(path, &error))
}

/// A file of secret keys that has been read, but may still need a passphrase.
pub struct SecretKeyFile<'p> {
    path: &'p Path,
    file: KeyFile,
}

impl<'p> SecretKeyFile<'p> {
    pub fn read(path: &'p Path, files: &mut Files) -> Outcome<Self> {
        let ask = |terminal: &_| prompt::key_text(terminal, "Secret key: ");
        Ok(Self { path, file: read(path, "a key file", files, ask)? })
    }

    pub fn keys(&self, passphrases: &Passphrases) -> Outcome<Vec<SecretKey>> {
        let mut keys = self.file.secret_keys(None);
        for _ in 0..if passphrases.has_file_for_keys() { 1 } else { TRIES } {
            match keys.as_ref().map_err(keys::Error::kind) {
                Err(ErrorKind::PassphraseNeeded) => {}
                Err(ErrorKind::WrongPassphrase) => {
                    terminal::say("the passphrase is wrong; try again")
                }
                _ => break,
            }
            keys = self.file.secret_keys(Some(&passphrases.for_key(&name_of(Some(self.path)))?));
        }
        keys.map_err(|error| {
            let failure = in_file(self.path, &error);
            match error.kind() {
                ErrorKind::Unsupported => failure.hint("make a key with `saltpack keygen -o FILE`"),
                ErrorKind::WrongPassphrase => passphrases.explain_wrong_for_key(failure),
                _ => failure,
            }
        })
    }

    /// The key of a sender or a signer, who can be only one.
    pub fn one_key(&self, passphrases: &Passphrases) -> Outcome<SecretKey> {
        let [key] = self.keys(passphrases)?.try_into().map_err(|keys: Vec<_>| {
            let (name, count) = (name_of(Some(self.path)), keys.len());
            Failure::new(format!("{name} has {count} keys, but a message is from one"))
                .hint("put the key to use in a file of its own")
        })?;
        Ok(key)
    }

    pub fn signing_key(&self, passphrases: &Passphrases) -> Outcome<SigningSecretKey> {
        let hint = "make a key that signs with `saltpack keygen -o FILE`";
        let key = self.one_key(passphrases)?;
        key.signing_key().cloned().map_err(|error| in_file(self.path, &error).hint(hint))
    }
}

pub fn shared_keys(paths: &[PathBuf], files: &mut Files) -> Outcome<Vec<(Vec<u8>, SharedKey)>> {
    let mut all = Vec::new();
    for path in paths {
        let ask = |terminal: &_| prompt::key_text(terminal, "Shared key: ");
        let file = read(path, "a shared-key file", files, ask)?;
        all.extend(file.shared_keys().map_err(|error| in_file(path, &error))?);
    }
    Ok(all)
}

pub fn recipients(given: &Recipients, files: &mut Files) -> Outcome<Vec<PublicKey>> {
    let mut all = public_keys("-r", &given.recipient, keys::parse_recipient)?;
    for path in &given.recipients_file {
        all.extend(
            read(path, "a recipients file", files, |file| {
                prompt::text(file, "the recipients", false)
            })?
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
                (true, "-r") if !redact::is_sensitive(value) => {
                    failure.hint(format!("for a file of public keys, use -R {value}"))
                }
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

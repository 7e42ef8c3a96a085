//! Secret keys from files and from the environment.

use std::path::Path;

use saltpack::PublicKey;
use saltpack::keys::{self, ErrorKind, KeyFile};
use zeroize::Zeroizing;

use super::Passphrases;
use super::environment::{FILE_VARIABLE, KEY_VARIABLE, file_in_environment, variable};
use super::key_file::{in_file, read};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::terminal::prompt;

/// How often a passphrase is asked for.
const TRIES: usize = 3;

/// A file of secret keys that has been read, but may still need a passphrase.
pub struct SecretKeyFile {
    pub name: String,
    pub file: KeyFile,
}

impl SecretKeyFile {
    pub fn read(path: &Path, files: &mut Files) -> Outcome<Self> {
        let file =
            read(path, "a key file", files, |terminal| prompt::key_text(terminal, "Secret key: "))?;
        Ok(Self { name: name_of(Some(path)), file })
    }

    /// The file at `path`, or else the key that the environment names.
    pub fn required(path: Option<&Path>, hint: &str, files: &mut Files) -> Outcome<Self> {
        if let Some(path) = path {
            return Self::read(path, files);
        }
        Self::from_environment(files)?.ok_or_else(|| {
            Failure::usage("a key is needed").hint(format!("add {hint}, or set {FILE_VARIABLE}"))
        })
    }

    pub fn from_environment(files: &mut Files) -> Outcome<Option<Self>> {
        match (variable(KEY_VARIABLE), file_in_environment()) {
            (None, None) => Ok(None),
            (None, Some(path)) => {
                Self::read(&path, files).map(Some).map_err(|failure| failure.about(FILE_VARIABLE))
            }
            (Some(text), None) => {
                let file = KeyFile::read(&Zeroizing::new(text.into_encoded_bytes())[..]);
                let file = file.map_err(|error| in_file(KEY_VARIABLE, &error))?;
                Ok(Some(Self { name: KEY_VARIABLE.into(), file }))
            }
            (Some(_), Some(_)) => {
                Err(Failure::usage(format!("both {KEY_VARIABLE} and {FILE_VARIABLE} are set"))
                    .hint("unset one, or name a key with -k FILE"))
            }
        }
    }

    /// Calls `open` without a passphrase, and then with one if it needs that.
    pub fn unlock<T>(
        &self,
        passphrases: &Passphrases,
        open: fn(&KeyFile, Option<&keys::Passphrase>) -> Result<T, keys::Error>,
    ) -> Outcome<T> {
        let mut outcome = open(&self.file, None);
        for attempt in 0..TRIES {
            let kind = outcome.as_ref().err().map(keys::Error::kind);
            if !matches!(kind, Some(ErrorKind::PassphraseNeeded | ErrorKind::WrongPassphrase)) {
                break;
            }
            let answer = passphrases.for_key(&self.name, attempt);
            let Some(passphrase) = answer.map_err(|failure| failure.about(&self.name))? else {
                break;
            };
            outcome = open(&self.file, Some(&passphrase));
        }
        outcome.map_err(|error| self.explain(&error, passphrases))
    }

    pub fn explain(&self, error: &keys::Error, passphrases: &Passphrases) -> Failure {
        let failure = in_file(&self.name, error);
        match error.kind() {
            ErrorKind::Unsupported => failure.hint("make a key with `saltpack keygen -o FILE`"),
            ErrorKind::WrongPassphrase => passphrases.explain_wrong_for_key(failure),
            ErrorKind::WrongUse if self.public_keys().is_ok() => failure
                .hint("give the secret key's file; an SSH agent can only sign, and cannot decrypt"),
            ErrorKind::Malformed
                if self.name == KEY_VARIABLE && Path::new(self.file.expose_secret()).is_file() =>
            {
                failure.hint(format!("for the name of a file, use {FILE_VARIABLE}"))
            }
            _ => failure,
        }
    }

    /// The usable keys, if this is a file of public keys after all.
    pub fn public_keys(&self) -> Result<Vec<PublicKey>, keys::Error> {
        Ok(self.file.clone().skip_unusable().public_keys()?.keys)
    }
}

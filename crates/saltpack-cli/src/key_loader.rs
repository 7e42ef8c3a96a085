//! Secret and shared keys from files and from the environment.

use std::env;
use std::fs::File;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use saltpack::keys::{self, AgentKey, ErrorKind, KeyFile, KeyList, SecretKey};
use saltpack::{BoxSecretKey, PublicKey, SharedKey, Sign};
use zeroize::Zeroizing;

use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::passphrases::Passphrases;
use crate::secret_buffer::SecretBuffer;
use crate::{prompt, terminal};

/// How often a passphrase is asked for.
const TRIES: usize = 3;
const KEY_VARIABLE: &str = "SALTPACK_KEY";
const FILE_VARIABLE: &str = "SALTPACK_KEY_FILE";

pub fn in_file(name: &str, error: &keys::Error) -> Failure {
    Failure::new(format!("{name}: {error}"))
}

/// For a key that cannot sign or send.
fn unfit(name: &str, error: &keys::Error) -> Failure {
    in_file(name, error).hint("make a key that signs with `saltpack keygen -o FILE`")
}

pub fn note_skipped<K>(list: KeyList<K>, name: &str) -> Vec<K> {
    for error in &list.skipped {
        terminal::note(format_args!("{name}: {error}; it is left out"));
    }
    list.keys
}

pub fn explain_key(name: &str, error: &keys::Error, passphrases: &Passphrases) -> Failure {
    let failure = in_file(name, error);
    match error.kind() {
        ErrorKind::Unsupported => failure.hint("make a key with `saltpack keygen -o FILE`"),
        ErrorKind::WrongPassphrase => passphrases.explain_wrong_for_key(failure),
        _ => failure,
    }
}

/// `ask` reads it if it is a terminal.
pub fn read(
    path: &Path,
    role: &'static str,
    files: &mut Files,
    ask: impl FnOnce(&File) -> Outcome<SecretBuffer>,
) -> Outcome<KeyFile> {
    let file = files.open(Some(path), role).map_err(|failure| {
        let text = path.to_string_lossy();
        let is_key = keys::looks_secret(&text) || keys::parse_sender(&text).is_ok();
        if is_key {
            failure.hint("this takes the name of a file, not a key itself")
        } else {
            failure
        }
    })?;
    let read =
        if file.is_terminal() { KeyFile::read(&ask(&file)?[..]) } else { KeyFile::read(file) };
    read.map_err(|error| in_file(&name_of(Some(path)), &error))
}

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
        match Self::from_environment(files)? {
            Some(file) => Ok(file),
            None => Err(Failure::usage("a key is needed")
                .hint(format!("add {hint}, or set {FILE_VARIABLE}"))),
        }
    }

    pub fn from_environment(files: &mut Files) -> Outcome<Option<Self>> {
        match (variable(KEY_VARIABLE), variable(FILE_VARIABLE)) {
            (None, None) => Ok(None),
            (None, Some(path)) => {
                let file = Self::read(path.as_ref(), files)
                    .map_err(|failure| failure.about(FILE_VARIABLE));
                file.map(Some)
            }
            (Some(text), None) => {
                let file = KeyFile::read(&Zeroizing::new(text.into_encoded_bytes())[..]);
                Ok(Some(Self {
                    name: KEY_VARIABLE.into(),
                    file: file.map_err(|error| in_file(KEY_VARIABLE, &error))?,
                }))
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
        let failure = explain_key(&self.name, error, passphrases);
        match error.kind() {
            ErrorKind::WrongUse if self.public_keys().is_some() => failure
                .hint("give the secret key's file; an SSH agent can only sign, and cannot decrypt"),
            ErrorKind::Malformed
                if self.name == KEY_VARIABLE && Path::new(self.file.expose_secret()).is_file() =>
            {
                failure.hint(format!("for the name of a file, use {FILE_VARIABLE}"))
            }
            _ => failure,
        }
    }

    /// The key of a sender or a signer, who can be only one.
    fn one_key(&self, passphrases: &Passphrases) -> Outcome<SecretKey> {
        let key = self.unlock(passphrases, KeyFile::secret_key)?;
        key.box_key().map_err(|error| unfit(&self.name, &error))?;
        Ok(key)
    }

    pub fn deniable_sender(&self, passphrases: &Passphrases) -> Outcome<BoxSecretKey> {
        self.one_key(passphrases)?.box_key().cloned().map_err(|error| unfit(&self.name, &error))
    }

    /// A public key stands for its secret half in the SSH agent.
    pub fn author(&self, passphrases: &Passphrases) -> Outcome<Author> {
        let name = self.name.clone();
        if let Some(list) = self.public_keys()
            && let keys = Vec::from_iter(list.into_iter().filter(|key| !key.is_post_quantum()))
            && !keys.is_empty()
            && let PublicKey::Signing(key) = self.only(keys)?
        {
            let key = AgentKey::from_environment(key).map_err(|error| {
                Failure::new(format!("{name}: this is a public key, and {error}")).hint(
                    "give the secret key's file, or load the key into an agent with `ssh-add`",
                )
            })?;
            return Ok(Author { name, key: AuthorKey::Agent(key) });
        }
        Ok(Author { name, key: AuthorKey::Secret(Box::new(self.one_key(passphrases)?)) })
    }

    pub fn signer(&self, passphrases: &Passphrases) -> Outcome<Box<dyn Sign>> {
        match self.author(passphrases)?.key {
            AuthorKey::Agent(key) => Ok(Box::new(key)),
            AuthorKey::Secret(key) => match key.signing_key() {
                Ok(key) => Ok(Box::new(key.clone())),
                Err(error) => Err(unfit(&self.name, &error)),
            },
        }
    }

    fn public_keys(&self) -> Option<KeyList<PublicKey>> {
        self.file.clone().skip_unusable().public_keys().ok()
    }

    fn only<K>(&self, keys: Vec<K>) -> Outcome<K> {
        let [key] = keys.try_into().map_err(|keys: Vec<_>| {
            Failure::new(format!(
                "{} has {} keys, but a message is from one",
                self.name,
                keys.len()
            ))
            .hint("put the key to use in a file of its own")
        })?;
        Ok(key)
    }
}

/// The key of whoever a new message is from.
pub struct Author {
    name: String,
    key: AuthorKey,
}

enum AuthorKey {
    Secret(Box<SecretKey>),
    Agent(AgentKey),
}

impl Author {
    pub fn secret_key(&self) -> Option<&SecretKey> {
        match &self.key {
            AuthorKey::Secret(key) => Some(key),
            AuthorKey::Agent(_) => None,
        }
    }

    pub fn signer(&self) -> Outcome<&dyn Sign> {
        match &self.key {
            AuthorKey::Secret(key) => match key.signing_key() {
                Ok(key) => Ok(key),
                Err(error) => Err(unfit(&self.name, &error)),
            },
            AuthorKey::Agent(key) => Ok(key),
        }
    }

    pub fn deniable_sender(&self) -> Outcome<&BoxSecretKey> {
        let Some(key) = self.secret_key() else {
            let cause =
                "an SSH agent can only sign, and cannot be the sender in the encryption mode";
            return Err(Failure::new(cause).about(&self.name).hint("give the secret key's file"));
        };
        key.box_key().map_err(|error| unfit(&self.name, &error))
    }

    /// Those that it signs and encrypts with.
    pub fn public_keys(&self) -> Vec<PublicKey> {
        let signing = self.signer().ok().map(|key| key.signing_public_key().into());
        signing
            .into_iter()
            .chain(self.deniable_sender().ok().map(|key| key.public().into()))
            .collect()
    }
}

pub fn file_in_environment() -> Option<PathBuf> {
    env::var_os(FILE_VARIABLE).map(PathBuf::from)
}

pub fn shared_keys(paths: &[PathBuf], files: &mut Files) -> Outcome<Vec<(Vec<u8>, SharedKey)>> {
    let mut all = Vec::new();
    for path in paths {
        let file = read(path, "a shared-key file", files, |terminal| {
            prompt::key_text(terminal, "Shared key: ")
        })?;
        all.extend(file.shared_keys().map_err(|error| in_file(&name_of(Some(path)), &error))?);
    }
    Ok(all)
}

/// An empty variable counts as unset.
fn variable(name: &str) -> Option<std::ffi::OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

//! Where passphrases come from: a file, or else a prompt.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use saltpack::keys::Passphrase;
use zeroize::Zeroizing;

use crate::args::PassphraseArgs;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::key_loader::in_file;
use crate::prompt;

/// How often a prompt is repeated after a wrong passphrase.
pub const TRIES: usize = 3;
const KEY_FLAG: &str = "--key-passphrase-file or --passphrase-file";
const MESSAGE_FLAG: &str = "--passphrase-file";

pub struct Passphrases {
    /// Used for messages, and for keys too unless they have their own file.
    general: Option<Passphrase>,
    /// Never tried on a message, whose sender could use that to test a guess.
    keys_only: Option<Passphrase>,
    has_unlocked_key: AtomicBool,
}

impl Passphrases {
    pub fn new(args: &PassphraseArgs, files: &mut Files) -> Outcome<Self> {
        let mut read =
            |path: Option<&Path>, role| path.map(|path| read(path, role, files)).transpose();
        Ok(Self {
            general: read(args.passphrase_file.as_deref(), "the passphrase file")?,
            keys_only: read(args.key_passphrase_file.as_deref(), "the key's passphrase file")?,
            has_unlocked_key: false.into(),
        })
    }

    fn file_for_keys(&self) -> Option<&Passphrase> {
        self.keys_only.as_ref().or(self.general.as_ref())
    }

    pub fn has_file_for_keys(&self) -> bool {
        self.file_for_keys().is_some()
    }

    pub fn has_file_for_messages(&self) -> bool {
        self.general.is_some()
    }

    /// Whether `--passphrase-file` was given, and no key has needed it.
    pub fn is_general_file_unused(&self) -> bool {
        self.general.is_some() && !self.has_unlocked_key.load(Ordering::Relaxed)
    }

    pub fn for_key(&self, name: &str) -> Outcome<Passphrase> {
        self.has_unlocked_key.store(self.keys_only.is_none(), Ordering::Relaxed);
        self.file_for_keys().cloned().map_or_else(|| ask(name, KEY_FLAG), Ok)
    }

    pub fn for_message(&self) -> Outcome<Passphrase> {
        self.general.clone().map_or_else(|| ask("the message", MESSAGE_FLAG), Ok)
    }

    pub fn new_for_key(&self) -> Outcome<Passphrase> {
        self.file_for_keys().cloned().map_or_else(|| ask_twice("the key", KEY_FLAG), Ok)
    }

    pub fn new_for_message(&self) -> Outcome<Passphrase> {
        self.general.clone().map_or_else(|| ask_twice("the message", MESSAGE_FLAG), Ok)
    }

    pub fn explain_wrong_for_key(&self, failure: Failure) -> Failure {
        explain_wrong(self.file_for_keys(), failure)
    }

    pub fn explain_wrong_for_message(&self, failure: Failure) -> Failure {
        explain_wrong(self.general.as_ref(), failure)
    }
}

fn explain_wrong(from_file: Option<&Passphrase>, failure: Failure) -> Failure {
    if from_file.is_some_and(Passphrase::has_outer_whitespace) {
        return failure
            .hint("the passphrase in the file starts or ends with a space, which counts");
    }
    failure
}

pub fn read(path: &Path, role: &'static str, files: &mut Files) -> Outcome<Passphrase> {
    let file = files.open(Some(path), role)?;
    let passphrase = match file.is_terminal() {
        true => Passphrase::read(&prompt::line(&file, "Passphrase: ")?[..]),
        false => Passphrase::read(file),
    };
    passphrase.map_err(|error| in_file(&name_of(Some(path)), &error))
}

fn type_in(prompt: &str, flag: &str) -> Outcome<Zeroizing<String>> {
    prompt::passphrase(prompt).map_err(|failure| failure.hint(format!("give it with {flag} FILE")))
}

fn ask(what: &str, flag: &str) -> Outcome<Passphrase> {
    Passphrase::new(&type_in(&format!("Passphrase for {what}: "), flag)?).map_err(Failure::new)
}

/// Asks twice, since a typo in a new passphrase would lose the data.
pub fn ask_twice(what: &str, flag: &str) -> Outcome<Passphrase> {
    let typed = type_in(&format!("New passphrase for {what}: "), flag)?;
    let passphrase = Passphrase::new(&typed).map_err(Failure::new)?;
    // Hashes are compared, so that the time tells nothing of either text.
    let hash = |text: &str| Zeroizing::new(saltpack::crypto::sha512(&[text.as_bytes()]));
    if hash(&type_in("The same again: ", flag)?) != hash(&typed) {
        return Err(Failure::new("the two passphrases differ"));
    }
    Ok(passphrase)
}

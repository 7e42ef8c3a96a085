//! Where passphrases come from: a file, or else a prompt.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use saltpack::keys::{Availability, Passphrase, Prompt, PromptError};
use zeroize::Zeroizing;

use crate::args::{KeyPassphraseArgs, OpeningArgs, PassphraseArgs};
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::{prompt, terminal};

const KEY_FLAG: &str = "--key-passphrase-file";
const MESSAGE_FLAG: &str = "--passphrase-file";

pub struct Passphrases {
    /// Never tried on a key.
    for_message: Option<Passphrase>,
    /// Never tried on a message, whose sender could use that to test a guess.
    for_keys: Option<Passphrase>,
    /// Whether `decrypt --passphrase` has announced one.
    is_announced: bool,
    /// What was last typed for a message, to try on the next one of several files.
    typed: Mutex<Option<Passphrase>>,
}

impl Passphrases {
    pub fn new(args: &PassphraseArgs, files: &mut Files) -> Outcome<Self> {
        Self::read(args.passphrase_file.as_deref(), args.key_passphrase_file.as_deref(), files)
    }

    pub fn for_keys_only(args: &KeyPassphraseArgs, files: &mut Files) -> Outcome<Self> {
        Self::read(None, args.key_passphrase_file.as_deref(), files)
    }

    pub fn for_opening(
        args: &PassphraseArgs,
        opening: &OpeningArgs,
        files: &mut Files,
    ) -> Outcome<Self> {
        Ok(Self { is_announced: opening.passphrase, ..Self::new(args, files)? })
    }

    fn read(
        for_message: Option<&Path>,
        for_keys: Option<&Path>,
        files: &mut Files,
    ) -> Outcome<Self> {
        Ok(Self {
            for_message: read_if_given(for_message, "the passphrase file", files)?,
            for_keys: read_if_given(for_keys, "the key's passphrase file", files)?,
            is_announced: false,
            typed: Mutex::default(),
        })
    }

    /// Whether the user has said that the message has a passphrase.
    pub fn is_given_for_message(&self) -> bool {
        self.is_announced || self.for_message.is_some()
    }

    /// `attempt` counts the wrong answers so far.
    pub fn for_key(&self, name: &str, attempt: usize) -> Outcome<Option<Passphrase>> {
        answer(self.for_keys.as_ref(), attempt, name, KEY_FLAG)
    }

    pub fn new_for_key(&self) -> Outcome<Passphrase> {
        match &self.for_keys {
            Some(passphrase) => Ok(passphrase.clone()),
            None => ask_twice("the key", KEY_FLAG),
        }
    }

    pub fn new_for_message(&self) -> Outcome<Passphrase> {
        match &self.for_message {
            Some(passphrase) => Ok(passphrase.clone()),
            None => ask_twice("the message", MESSAGE_FLAG),
        }
    }

    pub fn explain_wrong_for_key(&self, failure: Failure) -> Failure {
        explain_wrong(self.for_keys.as_ref(), failure)
    }

    pub fn explain_wrong_for_message(&self, failure: Failure) -> Failure {
        explain_wrong(self.for_message.as_ref(), failure)
    }
}

impl Prompt for Passphrases {
    fn key_passphrase(
        &self,
        name: &str,
        attempt: usize,
    ) -> Result<Option<Passphrase>, PromptError> {
        Ok(self.for_key(name, attempt)?)
    }

    fn message_passphrase(&self, attempt: usize) -> Result<Option<Passphrase>, PromptError> {
        let mut typed = self.typed.lock().unwrap_or_else(PoisonError::into_inner);
        if attempt > 0 || typed.is_none() {
            *typed = answer(self.for_message.as_ref(), attempt, "the message", MESSAGE_FLAG)?;
        }
        Ok(typed.clone())
    }

    fn availability(&self) -> Availability {
        if self.is_given_for_message() {
            return Availability::Given;
        }
        Availability::OnRequest
    }
}

/// A file has only one answer, but a person may try again.
fn answer(
    from_file: Option<&Passphrase>,
    attempt: usize,
    what: &str,
    flag: &str,
) -> Outcome<Option<Passphrase>> {
    if from_file.is_some() {
        return Ok(if attempt == 0 { from_file.cloned() } else { None });
    }
    if attempt > 0 {
        terminal::say("the passphrase is wrong; try again");
    }
    let typed = type_in(&format!("Passphrase for {what}: "), flag)?;
    Passphrase::new(&typed).map(Some).map_err(Failure::new)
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
    let passphrase = if file.is_terminal() {
        Passphrase::read(&prompt::line(&file, "Passphrase: ")?[..])
    } else {
        Passphrase::read(file)
    };
    passphrase.map_err(|error| Failure::new(error).about(&name_of(Some(path))))
}

fn read_if_given(
    path: Option<&Path>,
    role: &'static str,
    files: &mut Files,
) -> Outcome<Option<Passphrase>> {
    match path {
        Some(path) => Ok(Some(read(path, role, files)?)),
        None => Ok(None),
    }
}

fn type_in(prompt: &str, flag: &str) -> Outcome<Zeroizing<String>> {
    prompt::passphrase(prompt).map_err(|failure| failure.hint(format!("give it with {flag} FILE")))
}

/// Asks twice, since a typo in a new passphrase would lose the data.
pub fn ask_twice(what: &str, flag: &str) -> Outcome<Passphrase> {
    let typed = type_in(&format!("New passphrase for {what}: "), flag)?;
    let passphrase = Passphrase::new(&typed).map_err(Failure::new)?;
    if !are_equal(&typed, &type_in("The same again: ", flag)?) {
        return Err(Failure::new("the two passphrases differ"));
    }
    Ok(passphrase)
}

/// Hashes are compared, so that the time tells nothing of either text.
fn are_equal(first: &str, second: &str) -> bool {
    let first = Zeroizing::new(saltpack::crypto::sha512(&[first.as_bytes()]));
    let second = Zeroizing::new(saltpack::crypto::sha512(&[second.as_bytes()]));
    first == second
}

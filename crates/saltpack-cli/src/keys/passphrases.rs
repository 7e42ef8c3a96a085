//! Where passphrases come from: a file, or else a prompt.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use saltpack::crypto::sha512;
use saltpack::keys::{Availability, Passphrase, Prompt, PromptError};
use zeroize::Zeroizing;

use crate::args::{KeyPassphraseArgs, PassphraseArgs};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::terminal::{self, prompt, turn};

const KEY_FLAG: &str = "--key-passphrase-file";
const KEY_ROLE: &str = "the key's passphrase file";
const MESSAGE_FLAG: &str = "--passphrase-file";

#[derive(Clone, Default)]
pub struct Passphrases {
    /// Never tried on a key.
    for_message: Option<Passphrase>,
    /// Never tried on a message, whose sender could use that to test a guess.
    for_keys: Option<Passphrase>,
    /// Whether the user has said that the message has a passphrase.
    pub is_for_message: bool,
    /// What was last typed for a message, to try on the next one of several files.
    typed: Arc<Mutex<Option<Passphrase>>>,
}

impl Passphrases {
    pub fn read(args: &PassphraseArgs, files: &mut Files) -> Outcome<Self> {
        let for_message = read(args.passphrase_file.as_deref(), "the passphrase file", files)?;
        let for_keys = read(args.key_passphrase_file.as_deref(), KEY_ROLE, files)?;
        Ok(Self { is_for_message: for_message.is_some(), for_message, for_keys, ..Self::default() })
    }

    pub fn for_keys_only(args: &KeyPassphraseArgs, files: &mut Files) -> Outcome<Self> {
        let for_keys = read(args.key_passphrase_file.as_deref(), KEY_ROLE, files)?;
        Ok(Self { for_keys, ..Self::default() })
    }

    /// `attempt` counts the wrong answers so far.
    pub fn for_key(&self, name: &str, attempt: usize) -> Outcome<Option<Passphrase>> {
        answer(self.for_keys.as_ref(), attempt, name, KEY_FLAG)
    }

    pub fn new_for_key(&self) -> Outcome<Passphrase> {
        given_or_new(self.for_keys.clone(), "the key", KEY_FLAG)
    }

    pub fn new_for_message(&self) -> Outcome<Passphrase> {
        given_or_new(self.for_message.clone(), "the message", MESSAGE_FLAG)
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
        if self.is_for_message { Availability::Given } else { Availability::OnRequest }
    }

    fn wait_for_turn(&self) {
        turn::wait();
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
    let typed = prompt::passphrase(&format!("Passphrase for {what}: "))
        .map_err(|failure| suggest_file(failure, flag))?;
    Passphrase::new(&typed).map(Some).map_err(Failure::new)
}

fn explain_wrong(from_file: Option<&Passphrase>, failure: Failure) -> Failure {
    if from_file.is_some_and(Passphrase::has_outer_whitespace) {
        return failure
            .hint("the passphrase in the file starts or ends with a space, which counts");
    }
    failure
}

pub fn read(
    path: Option<&Path>,
    role: &'static str,
    files: &mut Files,
) -> Outcome<Option<Passphrase>> {
    if path.is_none() {
        return Ok(None);
    }
    let file = files.open(path, role)?;
    let passphrase = if file.is_terminal() {
        Passphrase::read(&prompt::line(&file, "Passphrase: ")?[..])
    } else {
        Passphrase::read(file)
    };
    passphrase.map(Some).map_err(|error| Failure::new(error).about(&name_of(path)))
}

/// Asks twice, since a typo in a new passphrase would lose the data.
pub fn given_or_new(given: Option<Passphrase>, what: &str, flag: &str) -> Outcome<Passphrase> {
    if let Some(passphrase) = given {
        return Ok(passphrase);
    }
    let ask = |text: &str| prompt::new_passphrase(text).map_err(|error| suggest_file(error, flag));
    let typed = ask(&format!("New passphrase for {what}: "))?;
    let passphrase = Passphrase::new(&typed).map_err(Failure::new)?;
    // Hashes are compared, so that the time tells nothing of either text.
    let hash = |text: &str| Zeroizing::new(sha512(&[text.as_bytes()]));
    if hash(&typed) != hash(&ask("The same again: ")?) {
        return Err(Failure::new("the two passphrases differ"));
    }
    Ok(passphrase)
}

fn suggest_file(failure: Failure, flag: &str) -> Failure {
    failure.hint(format!("give it with {flag} FILE"))
}

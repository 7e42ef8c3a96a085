//! How a keychain gets passphrases.

use crate::Passphrase;

/// How often the prompt is asked for one passphrase.
pub(super) const MAX_ATTEMPTS: usize = 3;

/// Why a [`Prompt`] could not ask, such as a lack of a terminal.
pub type PromptError = Box<dyn std::error::Error + Send + Sync>;

/// Gives a [`Keychain`](crate::Keychain) the passphrases that it needs, when it needs them.
///
/// `attempt` counts the wrong answers so far. After three the keychain gives up, and it gives up sooner
/// if the answer is `None`.
pub trait Prompt: Send + Sync {
    /// The passphrase of a protected key, from the file that was added under `name`.
    ///
    /// # Errors
    /// If asking fails.
    fn key_passphrase(&self, name: &str, attempt: usize)
    -> Result<Option<Passphrase>, PromptError>;

    /// The passphrase of the message. Never answer with a key's passphrase unless the user has said
    /// so, since the sender could use that to test a guess.
    ///
    /// # Errors
    /// If asking fails.
    fn message_passphrase(&self, attempt: usize) -> Result<Option<Passphrase>, PromptError>;

    /// Whether there is a passphrase for messages, which matters when a document has several.
    fn availability(&self) -> Availability {
        Availability::OnRequest
    }

    /// Called when no plain key has fitted, before any question and with no lock held. A program that opens
    /// messages on several threads can wait here, to keep its questions in order.
    fn wait_for_turn(&self) {}
}

/// Whether a [`Prompt`] has a passphrase for messages.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Availability {
    /// The user has given one, so a message to a passphrase is always a candidate.
    Given,
    /// The user can be asked, so such a message is a candidate if no key fits another.
    OnRequest,
    /// There is none.
    Absent,
}

/// A [`Prompt`] that asks nobody, for passphrases that are known in advance.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Passphrases {
    for_keys: Option<Passphrase>,
    for_messages: Option<Passphrase>,
}

impl Passphrases {
    /// Sets the passphrase of protected keys. It is never tried on a message.
    pub fn for_keys(self, passphrase: impl Into<Option<Passphrase>>) -> Self {
        Self { for_keys: passphrase.into(), ..self }
    }

    /// Sets the passphrase of messages.
    pub fn for_messages(self, passphrase: impl Into<Option<Passphrase>>) -> Self {
        Self { for_messages: passphrase.into(), ..self }
    }
}

impl Prompt for Passphrases {
    fn key_passphrase(&self, _: &str, attempt: usize) -> Result<Option<Passphrase>, PromptError> {
        Ok(if attempt == 0 { self.for_keys.clone() } else { None })
    }

    fn message_passphrase(&self, attempt: usize) -> Result<Option<Passphrase>, PromptError> {
        Ok(if attempt == 0 { self.for_messages.clone() } else { None })
    }

    fn availability(&self) -> Availability {
        if self.for_messages.is_some() { Availability::Given } else { Availability::Absent }
    }
}

impl<P: Prompt + ?Sized> Prompt for &P {
    fn key_passphrase(
        &self,
        name: &str,
        attempt: usize,
    ) -> Result<Option<Passphrase>, PromptError> {
        (**self).key_passphrase(name, attempt)
    }

    fn message_passphrase(&self, attempt: usize) -> Result<Option<Passphrase>, PromptError> {
        (**self).message_passphrase(attempt)
    }

    fn availability(&self) -> Availability {
        (**self).availability()
    }

    fn wait_for_turn(&self) {
        (**self).wait_for_turn();
    }
}

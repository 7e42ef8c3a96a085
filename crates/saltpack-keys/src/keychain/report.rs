//! What a keychain tells its user. None of it holds any part of a secret.

use std::fmt;
use std::sync::Arc;

use saltpack_stream as stream;

use crate::Error;

/// Something that the user should know, although it stopped nothing.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Notice {
    /// A key is of a kind that saltpack cannot use.
    #[non_exhaustive]
    Skipped {
        /// The name of its file.
        name: String,
        /// Its line and its kind.
        error: Error,
    },
    /// A paper key fitted only after a correction, so the user's copy is wrong.
    #[non_exhaustive]
    Corrected {
        /// The places of the mistyped words, such as "word 5".
        words: String,
    },
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Skipped { name, error } => write!(f, "{name}: {error}; it is passed over"),
            Self::Corrected { words } => {
                write!(f, "{words} of the paper key had to be corrected: check your copy")
            }
        }
    }
}

/// Why a [`Keychain`](crate::Keychain) has no key for a message.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum KeychainError {
    /// A key might have fitted, but it could not be unlocked, or is of a kind that cannot be used.
    #[non_exhaustive]
    Key {
        /// The name of its file.
        name: String,
        /// What is wrong with it, or with its passphrase.
        error: Error,
    },
    /// The prompt failed.
    #[non_exhaustive]
    Prompt {
        /// The name of the key file that it was asking about. There is none for a message.
        name: Option<String>,
        /// The prompt's own error, which can be downcast.
        error: Arc<dyn std::error::Error + Send + Sync>,
    },
    /// The message takes only a passphrase, and there is none.
    PassphraseNeeded,
    /// The passphrase does not open the message.
    #[non_exhaustive]
    WrongPassphrase {
        /// Whether the message has other recipients, on which secret keys were tried in vain.
        has_tried_keys: bool,
    },
    /// Every key was tried, and none is a recipient.
    #[non_exhaustive]
    NoneFits {
        /// The recipients and the keys that were tried, in words.
        description: String,
        /// Whether the keychain has any secret key.
        has_secret_key: bool,
        /// Whether it has a paper key, in which a wrong word gives another key.
        has_paper_key: bool,
        /// The places of words in a paper key that are not on the word list, such as "word 5".
        mistyped_words: Option<String>,
    },
}

impl KeychainError {
    /// The keychain's reason for `error`, if that is why a message did not open.
    pub fn of(error: &stream::Error) -> Option<&Self> {
        error.holder_error()?.downcast_ref()
    }

    /// What else may have kept a paper key from fitting.
    pub fn advice(&self) -> Option<String> {
        let reasons = "the paper key must be older than the message, and the sender may have left \
            paper keys out, as is usual for a team";
        match self {
            Self::NoneFits { mistyped_words: Some(_), .. } => Some(reasons.into()),
            Self::NoneFits { has_paper_key: true, .. } => {
                Some(format!("check each word; {reasons}"))
            }
            _ => None,
        }
    }
}

impl fmt::Display for KeychainError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key { name, error } => write!(f, "{name}: {error}"),
            Self::Prompt { name: Some(name), error } => write!(f, "{name}: {error}"),
            Self::Prompt { name: None, error } => error.fmt(f),
            Self::PassphraseNeeded => f.write_str("the message needs a passphrase"),
            Self::WrongPassphrase { has_tried_keys: false } => {
                f.write_str("the passphrase is wrong")
            }
            Self::WrongPassphrase { has_tried_keys: true } => {
                f.write_str("the passphrase is wrong, and no key fits")
            }
            Self::NoneFits { mistyped_words: Some(words), .. } => write!(
                f,
                "no key fits: check {words} of the paper key, which Keybase's word list lacks"
            ),
            Self::NoneFits { description, .. } => f.write_str(description),
        }
    }
}

impl std::error::Error for KeychainError {}

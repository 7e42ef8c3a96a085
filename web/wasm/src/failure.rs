//! Errors, in the form that `web/src/core/error.ts` reads.

use std::fmt::Display;

use saltpack::document::{DocumentError, Entry};
use saltpack::keys::KeychainError;
use saltpack::{Error, ErrorKind, keys};
use wasm_bindgen::JsValue;

use crate::js;

pub const KEY_PASSPHRASE: &str = "keyPassphrase";

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone)]
pub struct Failure {
    pub kind: ErrorKind,
    pub cause: String,
    /// The option at fault.
    pub option: Option<&'static str>,
}

impl Failure {
    pub fn new(kind: ErrorKind, option: &'static str, cause: impl Display) -> Self {
        Self { kind, cause: cause.to_string(), option: Some(option) }
    }

    pub fn invalid(option: &'static str, cause: impl Display) -> Self {
        Self::new(ErrorKind::InvalidInput, option, cause)
    }
}

pub fn key_failure(option: &'static str, error: &keys::Error) -> Failure {
    match error.kind() {
        keys::ErrorKind::PassphraseNeeded => {
            Failure::invalid(KEY_PASSPHRASE, "the key is protected by a passphrase")
        }
        keys::ErrorKind::WrongPassphrase => {
            Failure::invalid(KEY_PASSPHRASE, "the key's passphrase is wrong")
        }
        keys::ErrorKind::Limit => Failure::new(ErrorKind::Limit, option, error),
        _ => Failure::invalid(option, error),
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match KeychainError::of(&error) {
            Some(KeychainError::Key { error, .. }) => {
                Self { kind: ErrorKind::NoKey, ..key_failure("keys", error) }
            }
            Some(KeychainError::PassphraseNeeded | KeychainError::WrongPassphrase { .. }) => {
                Self::new(ErrorKind::NoKey, "passphrase", error)
            }
            Some(_) => Self::new(ErrorKind::NoKey, "keys", error),
            None => Self { kind: error.kind(), cause: error.to_string(), option: None },
        }
    }
}

impl From<DocumentError> for Failure {
    fn from(error: DocumentError) -> Self {
        match &error {
            DocumentError::NoCandidate(entries) => {
                let is_about_key = |reason: &&Error| {
                    matches!(KeychainError::of(reason), Some(KeychainError::Key { .. }))
                };
                match entries.iter().filter_map(Entry::skipped).find(is_about_key) {
                    Some(reason) => reason.clone().into(),
                    None => Self::new(ErrorKind::NoKey, "keys", "no key fits any of the messages"),
                }
            }
            DocumentError::Several(entries) => {
                let fitting = entries.iter().filter(|entry| entry.skipped().is_none());
                let numbers: Vec<_> = fitting.map(|entry| entry.number().to_string()).collect();
                let listed = numbers[..numbers.len().min(20)].join(", ");
                let cause =
                    format!("your key fits {} messages, so choose one: {listed}", numbers.len());
                Self { kind: error.kind(), cause, option: None }
            }
            _ => Error::from(error).into(),
        }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        js::object([
            ("kind", failure.kind.class().into()),
            ("cause", failure.cause.into()),
            ("option", failure.option.into()),
        ])
        .into()
    }
}

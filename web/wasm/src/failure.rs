//! Errors, in the form that `web/src/core/error.ts` reads.

use std::fmt::Display;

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
    /// Which of its several values, counted from 1.
    pub item: Option<u32>,
}

impl Failure {
    pub fn new(kind: ErrorKind, option: &'static str, cause: impl Display) -> Self {
        Self { kind, cause: cause.to_string(), option: Some(option), item: None }
    }

    pub fn of_input(kind: ErrorKind, cause: impl Display) -> Self {
        Self { kind, cause: cause.to_string(), option: None, item: None }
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
            Some(cause) => match cause.advice() {
                Some(advice) => Self::new(ErrorKind::NoKey, "keys", format!("{error}; {advice}")),
                None => Self::new(ErrorKind::NoKey, "keys", error),
            },
            None if error.kind() == ErrorKind::OtherContent => {
                let advice = "set allowOtherContent to get only the signed text";
                Self::of_input(error.kind(), format!("{error}; {advice}"))
            }
            None => Self::of_input(error.kind(), error),
        }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        js::object([
            ("kind", failure.kind.class().into()),
            ("cause", failure.cause.into()),
            ("option", failure.option.into()),
            ("item", failure.item.into()),
        ])
        .into()
    }
}

//! Errors, in the form that `web/src/core/error.ts` reads.

use std::fmt::Display;

use saltpack::{Error, ErrorKind, extract};
use wasm_bindgen::JsValue;

use crate::js;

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

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { kind: error.kind(), cause: error.to_string(), option: None }
    }
}

impl From<extract::Error> for Failure {
    fn from(error: extract::Error) -> Self {
        Error::new(ErrorKind::Limit, error).into()
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        let kind = match failure.kind {
            ErrorKind::Malformed => "malformed",
            ErrorKind::Unsupported => "unsupported",
            ErrorKind::NoKey => "no-key",
            ErrorKind::Forged => "forged",
            ErrorKind::Truncated => "truncated",
            ErrorKind::TrailingData => "trailing-data",
            ErrorKind::Limit => "limit",
            ErrorKind::WrongMode => "wrong-mode",
            ErrorKind::WrongSender => "wrong-sender",
            _ => "invalid-input",
        };
        js::object([
            ("kind", kind.into()),
            ("cause", failure.cause.into()),
            ("option", failure.option.into()),
        ])
        .into()
    }
}

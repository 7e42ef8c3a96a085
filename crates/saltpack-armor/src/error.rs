use std::{fmt, io};

use crate::Diagnosis;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no armor, or it is damaged.
    Malformed,
    /// The input ends before the footer does.
    Truncated,
    /// A second message follows the first. In the strict reader, any text after the footer is this
    /// error.
    TrailingData,
    /// The reader wants the message [alone](crate::Dearmor::alone), and the input has more.
    OtherContent,
    /// There is too much text around the armor, or between its words.
    Limit,
    /// The caller gave an invalid brand or line width, or wrote after finishing.
    InvalidInput,
}

/// An error in armor, with its position. Readers return it inside an `io::Error`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    line_and_column: Option<(u64, u64)>,
    diagnosis: Option<Diagnosis>,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        cause: impl Into<String>,
        line_and_column: Option<(u64, u64)>,
    ) -> Self {
        Self { kind, cause: cause.into(), line_and_column, diagnosis: None }
    }

    pub(crate) fn diagnosed(diagnosis: Diagnosis, line_and_column: Option<(u64, u64)>) -> Self {
        let error = Self::new(ErrorKind::Malformed, diagnosis.to_string(), line_and_column);
        Self { diagnosis: Some(diagnosis), ..error }
    }

    /// What the input is, if it was recognised as something other than armor.
    pub fn diagnosis(&self) -> Option<Diagnosis> {
        self.diagnosis
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The description of the error, without its position.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line and column, both counted from 1. Columns count characters.
    pub fn line_and_column(&self) -> Option<(u64, u64)> {
        self.line_and_column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.line_and_column {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error.kind {
            ErrorKind::InvalidInput => Self::new(io::ErrorKind::InvalidInput, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}

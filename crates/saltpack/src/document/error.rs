use std::{fmt, io};

use saltpack_armor::Diagnosis;
use saltpack_extract as extract;

use super::entry::Entry;
use crate::{Error, ErrorKind};

/// Why a document did not open. `Error::from` keeps its [`kind`](Self::kind) and its text.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum DocumentError {
    /// The chosen message is invalid or no key fits it, or the source or the sink failed.
    Failed(Error),
    /// The input has no message, and is this instead.
    NoMessage(Diagnosis),
    /// The input exceeds a limit of the search.
    TooLarge(extract::Error),
    /// The message that was picked does not exist.
    #[non_exhaustive]
    NoSuchMessage {
        /// The number that was picked.
        number: usize,
        /// The number of messages.
        count: usize,
    },
    /// Each of these messages was [skipped](Entry::skipped).
    NoCandidate(Vec<Entry>),
    /// More than one of these messages could be meant: those that were not [skipped](Entry::skipped).
    Several(Vec<Entry>),
    /// This message has a [fault](Entry::fault).
    Damaged(Box<Entry>),
    /// The input holds more than a message and white space, so it is not signed. These are the messages
    /// in it, unless it was streamed.
    NotSigned(Vec<Entry>),
    /// The same, for a document that is [strict](super::Document::strict).
    NotAlone(Vec<Entry>),
    /// A binary or strict file of detached signatures holds something else too.
    NotOnlySignatures,
    /// The input is a protected key file, which the caller [refuses](super::Document::refuse_key_file).
    KeyFile,
    /// Bytes follow a binary message, all of which was authenticated.
    #[non_exhaustive]
    TrailingData {
        /// The length of the message, which starts the input.
        message_len: u64,
        /// How many bytes follow, unless they go on past 64 MiB.
        trailing_len: Option<u64>,
    },
    /// The signed data is a detached signature, and what was given as the signature is not.
    Swapped,
    /// A detached signature is not of the data.
    #[non_exhaustive]
    Mismatch {
        /// The likely cause.
        cause: Mismatch,
        /// The signature, if the document has several messages.
        signature: Option<Box<Entry>>,
    },
}

/// Why a detached signature does not match the data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mismatch {
    /// The data is empty.
    NoData,
    /// It would match if the data had other line ends.
    LineEnds,
    /// The data or the signature was changed, or they do not belong together.
    Other,
}

impl DocumentError {
    /// The nearest kind of [`Error`].
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Failed(error) => error.kind(),
            Self::Damaged(entry) => entry.fault().map_or(ErrorKind::Malformed, Error::kind),
            Self::NoCandidate(entries) => {
                let mut reasons = entries.iter().filter_map(Entry::skipped).map(Error::kind);
                if reasons.clone().any(|kind| kind == ErrorKind::NoKey) {
                    return ErrorKind::NoKey;
                }
                reasons.next().unwrap_or(ErrorKind::Malformed)
            }
            Self::NoMessage(_) => ErrorKind::Malformed,
            Self::NotSigned(_) | Self::NotAlone(_) | Self::NotOnlySignatures => {
                ErrorKind::OtherContent
            }
            Self::TooLarge(_) => ErrorKind::Limit,
            Self::NoSuchMessage { .. } | Self::Several(_) | Self::Swapped | Self::KeyFile => {
                ErrorKind::InvalidInput
            }
            Self::TrailingData { .. } => ErrorKind::TrailingData,
            Self::Mismatch { .. } => ErrorKind::Forged,
        }
    }
}

impl fmt::Display for DocumentError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(error) => error.fmt(f),
            Self::NoMessage(Diagnosis::BinaryMessage) => {
                f.write_str("this is a binary message with other bytes before it: remove them")
            }
            Self::NoMessage(diagnosis) => diagnosis.fmt(f),
            Self::TooLarge(limit) => limit.fmt(f),
            Self::NoSuchMessage { number, count } => {
                write!(f, "there is no message {number}: the input has {count}")
            }
            Self::NoCandidate(entries) => {
                write!(f, "none of the {} messages in the input can be opened", entries.len())
            }
            Self::Several(entries) => {
                let count = entries.iter().filter(|entry| entry.skipped().is_none()).count();
                write!(f, "the input has {count} messages that could be meant")
            }
            Self::Damaged(entry) => match entry.fault() {
                Some(fault) => write!(f, "{}: {fault}", entry.place()),
                None => write!(f, "{}: the message is damaged", entry.place()),
            },
            Self::NotSigned(_) => f.write_str(
                "this file is not signed: it has other content besides a message, and a message signs only the text inside it",
            ),
            Self::NotAlone(_) => {
                f.write_str("the input must be one message and nothing else, but it has other content")
            }
            Self::NotOnlySignatures => {
                f.write_str("the file must hold whole signatures and nothing else, but it has other content")
            }
            Self::TrailingData { trailing_len, .. } => {
                f.write_str("more data follows the end of the message: the message itself is intact, but ")?;
                match trailing_len {
                    Some(1) => f.write_str("1 byte follows it"),
                    Some(len) => write!(f, "{len} bytes follow it"),
                    None => f.write_str("over 64 MiB follow it"),
                }
            }
            Self::KeyFile => f.write_str("this is a key file, not a message, so its secret key is not shown"),
            Self::Swapped => f.write_str("the signature and the data are swapped"),
            Self::Mismatch { cause, signature: None } => cause.fmt(f),
            Self::Mismatch { cause, signature: Some(entry) } => {
                write!(f, "message {} ({}): {cause}", entry.number(), entry.place())
            }
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoData => "no data was given, and the signature is not of empty data",
            Self::LineEnds => {
                "the signature is not of this data, which differs from what was signed only in its line ends"
            }
            Self::Other => "the signature is not of this data: one of them was damaged or changed",
        })
    }
}

impl std::error::Error for DocumentError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Failed(error) => error.source(),
            _ => None,
        }
    }
}

impl From<Error> for DocumentError {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::OtherContent => Self::NotAlone(Vec::new()),
            _ => Self::Failed(error),
        }
    }
}

impl From<io::Error> for DocumentError {
    fn from(error: io::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<DocumentError> for Error {
    fn from(error: DocumentError) -> Self {
        match error {
            DocumentError::Failed(error) => error,
            other => Self::new(other.kind(), other),
        }
    }
}

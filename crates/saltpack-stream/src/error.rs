use std::fmt::{self, Display};
use std::io;
use std::sync::Arc;

use saltpack_crypto::{KeyError, ParseKeyError, PublicKey};

use crate::Mode;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input does not have the structure of a message, or of its armor.
    Malformed,
    /// The format name, major version or mode is unknown.
    Unsupported,
    /// None of the keys is a recipient.
    NoKey,
    /// A MAC, secretbox or signature failed verification.
    Forged,
    /// The input is truncated. See [`Error::is_between_messages`].
    Truncated,
    /// Something follows the end of the message.
    TrailingData,
    /// The reader takes nothing but the message, and the input has more.
    OtherContent,
    /// The message exceeds one of the limits.
    Limit,
    /// The message has a mode that this reader does not accept. See [`Error::found_mode`].
    WrongMode,
    /// The message is not from a required sender. See [`Error::claimed_sender`].
    WrongSender,
    /// The caller gave invalid settings, such as no recipients.
    InvalidInput,
    /// The agent, token or service that holds a key failed. See [`Error::holder_error`].
    KeyHolder,
    /// The source or the sink failed. See [`Error::io_error`].
    Io,
}

impl ErrorKind {
    /// A name for scripts, such as `no-key`, which never changes. A failure of the caller's own settings,
    /// key holder or I/O is `invalid-input`.
    pub fn class(self) -> &'static str {
        match self {
            Self::Malformed | Self::OtherContent => "malformed",
            Self::Unsupported => "unsupported",
            Self::NoKey => "no-key",
            Self::Forged => "forged",
            Self::Truncated => "truncated",
            Self::TrailingData => "trailing-data",
            Self::Limit => "limit",
            Self::WrongMode => "wrong-mode",
            Self::WrongSender => "wrong-sender",
            Self::InvalidInput | Self::KeyHolder | Self::Io => "invalid-input",
        }
    }
}

type Cause = Arc<dyn std::error::Error + Send + Sync>;

#[derive(Clone)]
enum Detail {
    None,
    Mode(Mode),
    Claim(PublicKey),
    Holder(Cause),
    NoKey(Cause),
    TrailingLen(u64),
    BetweenMessages,
    Io(Arc<io::Error>),
}

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    message: String,
    packet: Option<u64>,
    line_and_column: Option<(u64, u64)>,
    detail: Detail,
    is_from_key_source: bool,
}

/// An error in writing or reading a message, with its position.
///
/// Readers and writers return it inside an `io::Error`. `Error::from` extracts it. A reader passes on
/// an error of its source unchanged. If that source is another reader, the error may be about the outer
/// message.
#[derive(Clone)]
pub struct Error(Box<Inner>);

impl Error {
    /// An error from a mode, an envelope or a key source that is implemented outside this crate.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        let detail = Detail::None;
        Self(Box::new(Inner {
            kind,
            message,
            packet: None,
            line_and_column: None,
            detail,
            is_from_key_source: false,
        }))
    }

    /// The error for a message that turns out to be of the mode `found`.
    pub fn wrong_mode(found: Mode, message: impl Display) -> Self {
        Self::new(ErrorKind::WrongMode, message).with(Detail::Mode(found))
    }

    /// Adds the position in armored text.
    #[must_use]
    pub fn at_line_and_column(mut self, line: u64, column: u64) -> Self {
        self.0.line_and_column = Some((line, column));
        self
    }

    /// Adds a likely cause after the message.
    #[must_use]
    pub fn with_remark(mut self, remark: &str) -> Self {
        self.0.message = format!("{}; {remark}", self.0.message);
        self
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The payload packet with the error, counted from 0.
    pub fn packet(&self) -> Option<u64> {
        self.0.packet
    }

    /// The line and column of an error in the armor, both counted from 1.
    pub fn line_and_column(&self) -> Option<(u64, u64)> {
        self.0.line_and_column
    }

    /// For [`ErrorKind::WrongMode`], the mode that the message has.
    pub fn found_mode(&self) -> Option<Mode> {
        if let Detail::Mode(mode) = self.0.detail { Some(mode) } else { None }
    }

    /// For [`ErrorKind::WrongSender`], the key that the message claims to be from. It is not
    /// authenticated.
    pub fn claimed_sender(&self) -> Option<&PublicKey> {
        if let Detail::Claim(key) = &self.0.detail { Some(key) } else { None }
    }

    /// For [`ErrorKind::KeyHolder`], the holder's own error, which can be downcast. For
    /// [`ErrorKind::NoKey`], the reason that a [`KeySource`](crate::KeySource) gave.
    pub fn holder_error(&self) -> Option<&(dyn std::error::Error + Send + Sync + 'static)> {
        match &self.0.detail {
            Detail::Holder(error) | Detail::NoKey(error) => Some(&**error),
            _ => None,
        }
    }

    /// For [`ErrorKind::TrailingData`] after the final packet, the number of bytes past it that the
    /// reader has taken. The source may have more. With nested readers, it may be the outer message's.
    pub fn trailing_len(&self) -> Option<u64> {
        if let Detail::TrailingLen(len) = self.0.detail { Some(len) } else { None }
    }

    /// Whether the input ended before any byte of a message, as it does when a peer closes its
    /// connection cleanly. Only a reader that [stops at the final
    /// packet](crate::Options::stop_at_final_packet) reports this, as [`ErrorKind::Truncated`].
    ///
    /// Nothing authenticates such an end: an attacker can drop all the later messages. With nested
    /// readers, the end may lie between two outer messages, and inside an inner one.
    pub fn is_between_messages(&self) -> bool {
        matches!(self.0.detail, Detail::BetweenMessages)
    }

    /// The error of the source or the sink.
    pub fn io_error(&self) -> Option<&io::Error> {
        if let Detail::Io(error) = &self.0.detail { Some(error) } else { None }
    }

    /// The error for a failed check of `what`, such as "the signature".
    pub fn forged(what: &str) -> Self {
        Self::new(
            ErrorKind::Forged,
            format!("{what} is not genuine: the message was damaged or changed"),
        )
    }

    /// The error for a key that could not be used. It has the given `kind`, unless the key's holder
    /// failed.
    pub fn from_key(error: KeyError, kind: ErrorKind, whose: impl Display) -> Self {
        match error {
            KeyError::Holder(inner) => {
                Self::new(ErrorKind::KeyHolder, format!("the holder of the key failed: {inner}"))
                    .with(Detail::Holder(inner.into()))
            }
            _ => Self::new(kind, format!("cannot use {whose}: {error}")),
        }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(ErrorKind::InvalidInput, message)
    }

    pub(crate) fn truncated(place: &str) -> Self {
        Self::new(ErrorKind::Truncated, format!("the message is cut short {place}"))
    }

    pub(crate) fn between_messages() -> Self {
        Self::new(ErrorKind::Truncated, "the input ended before the start of a message")
            .with(Detail::BetweenMessages)
    }

    pub(crate) fn trailing_data(len: usize) -> Self {
        Self::new(ErrorKind::TrailingData, "more data follows the end of the message")
            .with(Detail::TrailingLen(len as u64))
    }

    pub(crate) fn no_key_because(cause: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::new(ErrorKind::NoKey, &cause).with(Detail::NoKey(Arc::new(cause)))
    }

    pub(crate) fn wrong_sender(claim: Option<PublicKey>, message: impl Display) -> Self {
        Self::new(ErrorKind::WrongSender, message).with(claim.map_or(Detail::None, Detail::Claim))
    }

    /// A source, a sink or a key source may fail with the error of another reader. What that says of its
    /// own message must not pass for proof that this one is complete, or has not begun.
    pub(crate) fn from_outside(error: impl Into<Self>) -> Self {
        let error = error.into();
        match error.0.detail {
            Detail::TrailingLen(_) | Detail::BetweenMessages => error.with(Detail::None),
            _ => error,
        }
    }

    /// A key source's I/O error must not be mistaken for the input's, which a caller may retry.
    pub(crate) fn of_key_source(self) -> Self {
        let mut error = match self.0.detail {
            Detail::Io(inner) => {
                Self::new(ErrorKind::KeyHolder, &inner).with(Detail::Holder(inner))
            }
            _ => Self::from_outside(self),
        };
        error.0.is_from_key_source = true;
        error
    }

    /// A key source's error, such as a lack of memory for a passphrase, is never blamed on the armor.
    pub(crate) fn is_from_key_source(&self) -> bool {
        self.0.is_from_key_source
    }

    pub(crate) fn in_packet(mut self, number: u64) -> Self {
        self.0.packet = Some(number);
        self
    }

    fn with(mut self, detail: Detail) -> Self {
        self.0.detail = detail;
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.0.line_and_column {
            write!(f, "line {line}, column {column}: ")?;
        } else if let Some(number) = self.0.packet {
            write!(f, "packet {number}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

/// This is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?})", self.kind(), self.to_string())
    }
}

/// `source` returns the underlying I/O error, or the error of a key's holder.
impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &self.0.detail {
            Detail::Io(error) => Some(&**error),
            Detail::Holder(error) => Some(&**error),
            _ => None,
        }
    }
}

impl From<KeyError> for Error {
    fn from(error: KeyError) -> Self {
        Self::from_key(error, ErrorKind::InvalidInput, "the key")
    }
}

impl From<ParseKeyError> for Error {
    fn from(error: ParseKeyError) -> Self {
        Self::invalid(error)
    }
}

impl From<saltpack_format::Error> for Error {
    fn from(error: saltpack_format::Error) -> Self {
        let kind = match error.kind() {
            saltpack_format::ErrorKind::Unsupported => ErrorKind::Unsupported,
            saltpack_format::ErrorKind::Limit => ErrorKind::Limit,
            _ => ErrorKind::Malformed,
        };
        Self::new(kind, error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error: io::Error| {
            Self::new(ErrorKind::Io, &error).with(Detail::Io(Arc::new(error)))
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match (error.kind(), error.io_error()) {
            (_, Some(inner)) => inner.kind(),
            (ErrorKind::InvalidInput, _) => io::ErrorKind::InvalidInput,
            (ErrorKind::KeyHolder, _) => io::ErrorKind::Other,
            // Truncation is not `UnexpectedEof`, which many callers treat as a normal end.
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

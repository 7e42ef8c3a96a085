use core::fmt;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A character is neither in the alphabet nor among those to skip.
    Symbol,
    /// A block encodes a number that is too large for its bytes.
    Overflow,
    /// The last block has a length that no input encodes to, or not the length that the caller stated.
    Length,
    /// The last block would decode to more bytes than it has. Only above 256 symbols.
    AmbiguousLength,
    /// The caller's buffer is too small.
    BufferTooSmall,
    /// An alphabet has fewer than two symbols.
    TooFewSymbols,
    /// An alphabet has more than 256 symbols, and so needs a [`WideEncoding`](crate::WideEncoding).
    TooManySymbols,
    /// A character is in the alphabet twice, or is both a symbol and a character to skip.
    RepeatedSymbol,
    /// The block size is out of range.
    BlockSize,
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Symbol => "a character is not in the alphabet",
            Self::Overflow => "a block spells a number too large for its bytes",
            Self::Length => "the text has the wrong length",
            Self::AmbiguousLength => "the last block would decode to more bytes than it has",
            Self::BufferTooSmall => "the output buffer is too small",
            Self::TooFewSymbols => "an alphabet needs at least two symbols",
            Self::TooManySymbols => "an alphabet of more than 256 symbols needs a `WideEncoding`",
            Self::RepeatedSymbol => "a character is given twice",
            Self::BlockSize => "a block holds from 1 to 65,536 bytes",
        })
    }
}

impl core::error::Error for ErrorKind {}

/// An error, with its position in the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    position: Option<u64>,
    expected: Option<Expected>,
}

/// The number of symbols that a text should have had.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expected {
    Exactly(u64),
    /// The possible lengths on both sides of an impossible one.
    Either(u64, u64),
    AtLeastOne,
}

impl Error {
    pub(crate) fn at(kind: ErrorKind, position: u64) -> Self {
        Self { kind, position: Some(position), expected: None }
    }

    pub(crate) fn of_length(position: u64, expected: Expected) -> Self {
        Self { expected: Some(expected), ..Self::at(ErrorKind::Length, position) }
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The byte offset of the invalid character or block, if the error is in the input.
    pub fn position(&self) -> Option<u64> {
        self.position
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.kind, f)?;
        match (self.expected, self.position) {
            (Some(Expected::Exactly(len)), _) => write!(f, ": expected {len} symbols"),
            (Some(Expected::Either(less, more)), _) => {
                write!(f, ": expected {less} or {more} symbols")
            }
            (Some(Expected::AtLeastOne), _) => f.write_str(": expected at least one symbol"),
            (None, Some(position)) => write!(f, ", at byte {position}"),
            (None, None) => Ok(()),
        }
    }
}

impl core::error::Error for Error {}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, position: None, expected: None }
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

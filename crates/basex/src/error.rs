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
}

impl Error {
    pub(crate) fn at(kind: ErrorKind, position: u64) -> Self {
        Self { kind, position: Some(position) }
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
        if let Some(position) = self.position {
            write!(f, ", at byte {position}")?;
        }
        Ok(())
    }
}

impl core::error::Error for Error {}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, position: None }
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

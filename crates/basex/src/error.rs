/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A character is neither in the alphabet nor among those to skip.
    #[error("a character is not in the alphabet")]
    Symbol,
    /// A block encodes a number that is too large for its bytes.
    #[error("a block spells a number too large for its bytes")]
    Overflow,
    /// The last block has a length that no input encodes to, or not the length that the caller stated.
    #[error("the last block has an impossible length")]
    Length,
    /// The last block would decode to more bytes than it has. Only above 256 symbols.
    #[error("the last block would decode to more bytes than it has")]
    AmbiguousLength,
    /// The caller's buffer is too small.
    #[error("the output buffer is too small")]
    BufferTooSmall,
    /// An alphabet has fewer than two symbols.
    #[error("an alphabet needs at least two symbols")]
    TooFewSymbols,
    /// A character is in the alphabet twice, or is both a symbol and a character to skip.
    #[error("a character is given twice")]
    RepeatedSymbol,
    /// The block size is out of range.
    #[error("a block holds from 1 to 65,536 bytes")]
    BlockSize,
}

/// An error, with its position in the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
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

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.kind.fmt(f)?;
        self.position.map_or(Ok(()), |position| write!(f, ", at byte {position}"))
    }
}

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

/// The longest document that is searched: 64 MiB.
pub const MAX_DOCUMENT_LEN: usize = 64 << 20;
/// A detached signature, the shortest message, is longer.
pub(crate) const MIN_MESSAGE_LEN: usize = 128;
pub(crate) const MAX_DEPTH: usize = 32;
/// This many pages inside each other are read exactly as a browser would read each.
pub(crate) const MAX_NESTED_PAGES: usize = 4;
pub(crate) const MAX_MESSAGES: usize = 10_000;

/// The bytes that may be decoded in all, which bounds both time and memory.
pub(crate) fn max_decoded_len(document_len: usize) -> usize {
    (4 << 20) + (16 * document_len).min(6 * MAX_DOCUMENT_LEN)
}

/// The limit that a document exceeds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is longer than [`MAX_DOCUMENT_LEN`].
    #[error("the document is past the limit of 64 MiB: save the message in a file of its own")]
    TooLong,
    /// It has too many layers of encoding.
    #[error("the document's nesting is past the limit: save the message in a file of its own")]
    TooDeep,
    /// It has too many distinct messages.
    #[error("the document is past the limit of 10,000 messages")]
    TooManyMessages,
}

impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

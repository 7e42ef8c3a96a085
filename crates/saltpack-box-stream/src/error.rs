use std::io;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A header or a body failed authentication.
    #[error("a secretbox is not genuine: the key is wrong, or the stream was damaged or changed")]
    Forged,
    /// The input ended without the goodbye packet, so it may be truncated.
    #[error("the stream ended without a goodbye")]
    HungUp,
    /// An authenticated header announces a body of more than 4,096 bytes.
    #[error("a body would be past the limit of 4,096 bytes")]
    Limit,
    /// The caller wrote after the stream was finished.
    #[error("the stream has already said goodbye")]
    Finished,
    /// Both directions were given the same key.
    #[error("both directions have the same key")]
    KeyReused,
}

/// An error in a box-stream, with its packet number. Readers and writers return it inside an
/// `io::Error`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("packet {packet}: {kind}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) packet: u64,
}

impl Error {
    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The packet with the error, counted from 0.
    pub fn packet(&self) -> u64 {
        self.packet
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.kind {
            ErrorKind::Finished | ErrorKind::KeyReused => io::ErrorKind::InvalidInput,
            // Not `UnexpectedEof` for a hang-up: many callers take that for a normal end.
            ErrorKind::Forged | ErrorKind::HungUp | ErrorKind::Limit => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

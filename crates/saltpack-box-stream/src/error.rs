use std::io;

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A header or a body is not genuine.
    #[error("a secretbox is not genuine: the key is wrong, or the stream was damaged or changed")]
    Forged,
    /// The input ends without a goodbye.
    #[error("the stream ended without a goodbye")]
    HungUp,
    /// A genuine header announces more than 4,096 bytes.
    #[error("a body would be past the limit of 4,096 bytes")]
    Limit,
    /// The caller wrote after the goodbye.
    #[error("the stream has already said goodbye")]
    Finished,
    /// Both directions were given the same key.
    #[error("both directions have the same key")]
    KeyReused,
}

/// What is wrong with a box-stream, and where. Drivers return it inside an `io::Error`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("packet {packet}: {kind}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) packet: u64,
}

impl Error {
    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The packet at fault, counted from 0.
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

use alloc::{format, string::String};

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes do not have the structure of the format.
    Malformed,
    /// The format name, major version or mode is unknown.
    Unsupported,
    /// A declared size exceeds one of the [`Limits`](crate::Limits).
    Limit,
}

/// Why bytes are not a header or a packet.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Malformed, message: message.into() }
    }

    pub(crate) fn expected(field: &str, shape: &str) -> Self {
        Self::malformed(format!("{field} is not {shape}"))
    }

    pub(crate) fn unsupported(message: String) -> Self {
        Self { kind: ErrorKind::Unsupported, message }
    }

    /// Returns `size` if it is within `limit`.
    pub(crate) fn within(size: u64, limit: usize, what: &str, unit: &str) -> Result<usize, Self> {
        usize::try_from(size).ok().filter(|size| *size <= limit).ok_or_else(|| Self {
            kind: ErrorKind::Limit,
            message: format!("{what} would have {size} {unit}, past the limit of {limit}"),
        })
    }
}

#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}

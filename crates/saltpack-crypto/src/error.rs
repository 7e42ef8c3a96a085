use std::error::Error;
use std::io;

/// A MAC, secretbox or signature failed verification.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("authentication failed")]
#[non_exhaustive]
pub struct Forged;

/// Why a key could not be used or made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The other side's X25519 key has low order, so anyone would know the shared secret.
    #[error("the key has low order, so it would keep nothing secret")]
    LowOrder,
    /// The bytes of an Ed25519 key are not a point in the prime-order group.
    #[error("the key is not a valid Ed25519 key")]
    InvalidPoint,
    /// The cost of a password hash is out of range, or its memory could not be allocated.
    #[error("the password hash has an impossible cost, or could not get its memory")]
    PasswordHash,
    /// The agent or token that holds the key failed or refused.
    #[error("the holder of the key failed: {0}")]
    Holder(#[source] Box<dyn Error + Send + Sync>),
    /// A post-quantum key was given where an X25519 key is needed.
    #[error("a post-quantum key works only as a recipient of signcryption")]
    PostQuantum,
    /// The bytes of a post-quantum public key are not a valid ML-KEM key and X25519 key.
    #[error("the key is not a valid post-quantum key")]
    InvalidXWingKey,
}

/// Why text or bytes are not a key of the expected type. It never contains the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseKeyError(pub(crate) &'static str);

impl From<ParseKeyError> for io::Error {
    fn from(error: ParseKeyError) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}

pub(crate) fn key_bytes(bytes: &[u8]) -> Result<&[u8; 32], ParseKeyError> {
    bytes.try_into().map_err(|_| ParseKeyError("a key has 32 bytes, and this has another length"))
}

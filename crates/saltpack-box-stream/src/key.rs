use std::fmt;

use saltpack_crypto::{Nonce, SecretboxKey};
use zeroize::Zeroizing;

/// The key and first nonce of one direction of a stream. Never write two streams with the same key:
/// their nonces could collide, which reveals both plaintexts.
pub struct StreamKey {
    pub(crate) key: SecretboxKey,
    nonce: Box<Zeroizing<Nonce>>,
}

impl StreamKey {
    /// A key and a nonce.
    pub fn new(key: &[u8; 32], nonce: &[u8; 24]) -> Self {
        Self { key: SecretboxKey::from_bytes(key), nonce: Box::new(Zeroizing::new(*nonce)) }
    }

    /// Takes 56 bytes: the key, and then the nonce.
    pub fn from_bytes(bytes: &[u8; 56]) -> Self {
        Self::new(
            bytes.first_chunk().expect("56 bytes hold 32"),
            bytes.last_chunk().expect("and 24"),
        )
    }

    /// Returns the next nonce. Nonces are a big-endian counter, which wraps to zero.
    pub(crate) fn next_nonce(&mut self) -> Nonce {
        let nonce = **self.nonce;
        for byte in self.nonce.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
        nonce
    }
}

impl fmt::Debug for StreamKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamKey").finish_non_exhaustive()
    }
}

use std::fmt;

use saltpack_crypto::{Nonce, SecretboxKey};
use zeroize::Zeroizing;

/// The key and first nonce of one direction of a stream. Never write two streams with the same key:
/// their nonces could collide, which reveals both plaintexts.
pub struct StreamKey {
    pub(crate) key: SecretboxKey,
    /// The next two, since a packet uses them in reverse order. They never leave the heap.
    nonces: Box<Zeroizing<[Nonce; 2]>>,
}

impl StreamKey {
    /// A key and a nonce.
    pub fn new(key: &[u8; 32], nonce: &[u8; 24]) -> Self {
        let mut nonces = Box::<Zeroizing<[Nonce; 2]>>::default();
        nonces[0].copy_from_slice(nonce);
        nonces[1].copy_from_slice(nonce);
        increment(&mut nonces[1]);
        Self { key: SecretboxKey::from_bytes(key), nonces }
    }

    /// Takes 56 bytes: the key, and then the nonce.
    pub fn from_bytes(bytes: &[u8; 56]) -> Self {
        Self::new(
            bytes.first_chunk().expect("56 bytes hold 32"),
            bytes.last_chunk().expect("and 24"),
        )
    }

    pub(crate) fn nonce(&self) -> &Nonce {
        &self.nonces[0]
    }

    pub(crate) fn following_nonce(&self) -> &Nonce {
        &self.nonces[1]
    }

    /// Call this once for each nonce that has been used.
    pub(crate) fn advance(&mut self) {
        for nonce in self.nonces.iter_mut() {
            increment(nonce);
        }
    }
}

/// A nonce is a big-endian counter, which wraps to zero.
fn increment(nonce: &mut Nonce) {
    for byte in nonce.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}

impl fmt::Debug for StreamKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StreamKey").finish_non_exhaustive()
    }
}

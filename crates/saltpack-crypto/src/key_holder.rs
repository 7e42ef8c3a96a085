//! The two things that saltpack asks of a secret key. Neither needs to see the key.

use std::sync::Arc;

use crate::secret::Secret;
use crate::{BoxPublicKey, KeyError, Signature, SigningPublicKey};

/// The raw result of X25519, as a hardware token gives it.
#[derive(Debug)]
pub struct SharedSecret(pub(crate) Secret<32>);

impl SharedSecret {
    /// The secret with these bytes.
    pub fn from_bytes(bytes: &[u8; 32]) -> Self {
        Self(Secret::copied(bytes))
    }

    /// The bytes of the secret, for an agent to send to its client.
    pub fn expose_secret(&self) -> &[u8; 32] {
        self.0.bytes()
    }
}

/// Holds an X25519 secret key. It may be called from several threads at once.
pub trait KeyAgreement: Send + Sync {
    /// The public key.
    fn box_public_key(&self) -> BoxPublicKey;

    /// Computes X25519 of the secret key and `peer`. The caller refuses a result of zero.
    ///
    /// # Errors
    /// [`KeyError::Holder`] if the key is out of reach, and [`KeyError::LowOrder`] for a weak peer.
    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError>;
}

/// Holds an Ed25519 secret key. It may be called from several threads at once.
pub trait Sign: Send + Sync {
    /// The public key.
    fn signing_public_key(&self) -> SigningPublicKey;

    /// Signs `message`, which is short, with plain Ed25519.
    ///
    /// # Errors
    /// [`KeyError::Holder`] if the key is out of reach.
    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError>;
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<K: KeyAgreement + ?Sized> KeyAgreement for $pointer {
            fn box_public_key(&self) -> BoxPublicKey {
                K::box_public_key(self)
            }

            fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
                K::agree(self, peer)
            }
        }

        impl<K: Sign + ?Sized> Sign for $pointer {
            fn signing_public_key(&self) -> SigningPublicKey {
                K::signing_public_key(self)
            }

            fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
                K::sign(self, message)
            }
        }
    )*};
}

forward!(&K, Box<K>, Arc<K>);

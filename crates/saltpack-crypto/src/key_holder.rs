//! The two operations that saltpack needs from a secret key. An agent or a hardware token can provide
//! both without revealing the key.

use std::sync::Arc;

use crate::{BoxPublicKey, KeyError, SharedSecret, Signature, SigningPublicKey};

/// Holds an X25519 secret key. It may be called from several threads at once.
///
/// ```
/// use saltpack_crypto::{BoxPublicKey, KeyAgreement, KeyError, SharedSecret};
///
/// struct Token {
///     public: BoxPublicKey,
/// }
/// # fn x25519_on_token(_: &[u8; 32]) -> std::io::Result<[u8; 32]> { Ok([1; 32]) }
///
/// impl KeyAgreement for Token {
///     fn box_public_key(&self) -> BoxPublicKey {
///         self.public
///     }
///
///     fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
///         let shared = x25519_on_token(peer.as_bytes()).map_err(|e| KeyError::Holder(e.into()))?;
///         Ok(SharedSecret::from_bytes(&shared))
///     }
/// }
/// ```
pub trait KeyAgreement: Send + Sync {
    /// The public key.
    fn box_public_key(&self) -> BoxPublicKey;

    /// Computes X25519 of the secret key and `peer`. The caller rejects an all-zero result.
    ///
    /// # Errors
    /// [`KeyError::Holder`] if the key is unavailable, and [`KeyError::LowOrder`] if `peer` has low
    /// order.
    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError>;

    /// A second key that a reader should try after this one. A Keybase paper key has one.
    fn second_key(&self) -> Option<&dyn KeyAgreement> {
        None
    }

    /// The post-quantum key that this is, if it is one. A reader then tries that, and never calls `agree`.
    #[cfg(feature = "post-quantum")]
    fn post_quantum_key(&self) -> Option<&crate::XWingSecretKey> {
        None
    }
}

/// This lets a decryptor take it among its other keys. It agrees on nothing, and its X25519 public key
/// here is all zeros, which the builders refuse.
#[cfg(feature = "post-quantum")]
impl KeyAgreement for crate::XWingSecretKey {
    fn box_public_key(&self) -> BoxPublicKey {
        BoxPublicKey::from_bytes(&[0; 32])
    }

    fn agree(&self, _: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        Err(KeyError::PostQuantum)
    }

    fn post_quantum_key(&self) -> Option<&crate::XWingSecretKey> {
        Some(self)
    }
}

/// Holds an Ed25519 secret key. It may be called from several threads at once.
///
/// ```
/// use saltpack_crypto::{KeyError, Sign, Signature, SigningPublicKey};
///
/// struct Agent {
///     public: SigningPublicKey,
/// }
/// # fn ask_agent(_: &[u8]) -> std::io::Result<Signature> { Ok([0; 64]) }
///
/// impl Sign for Agent {
///     fn signing_public_key(&self) -> SigningPublicKey {
///         self.public
///     }
///
///     fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
///         ask_agent(message).map_err(|error| KeyError::Holder(error.into()))
///     }
/// }
/// ```
pub trait Sign: Send + Sync {
    /// The public key.
    fn signing_public_key(&self) -> SigningPublicKey;

    /// Signs `message`, which is short, with plain Ed25519.
    ///
    /// # Errors
    /// [`KeyError::Holder`] if the key is unavailable.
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

            fn second_key(&self) -> Option<&dyn KeyAgreement> {
                K::second_key(self)
            }

            #[cfg(feature = "post-quantum")]
            fn post_quantum_key(&self) -> Option<&crate::XWingSecretKey> {
                K::post_quantum_key(self)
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

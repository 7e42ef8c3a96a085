//! The two operations that saltpack needs from a secret key. An agent or a hardware token can provide
//! both without revealing the key.

use std::sync::Arc;

use crate::{BoxPublicKey, KeyError, PublicKey, SharedSecret, Signature, SigningPublicKey};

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

    /// The key by which people know this one, for errors. For an Ed25519 key, it is not the X25519 form.
    fn known_as(&self) -> PublicKey {
        self.box_public_key().into()
    }
}

/// Holds an Ed25519 secret key, for a builder of messages such as `saltpack::Signer` to sign with.
///
/// It may be called from several threads at once.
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

            fn known_as(&self) -> PublicKey {
                K::known_as(self)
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

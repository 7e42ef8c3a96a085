//! The one trait for whatever can open the header of an encrypted message.

use std::sync::Arc;

use saltpack_crypto::{KeyAgreement, SharedKey};

use super::key_trial::KeyTrial;
use crate::Error;

/// Something that can open a header: an X25519 key or token, a post-quantum key, a passphrase, a
/// keychain, or a service that looks keys up.
///
/// Leave out the parameter `Via`, which the compiler infers. It only lets both every `KeyAgreement`, and
/// every reference to a source, be a source.
///
/// ```
/// use std::collections::HashMap;
///
/// use saltpack_stream::{Decryption, Error, KeySource, KeyTrial, SharedKey};
///
/// struct TeamKeys(HashMap<Vec<u8>, SharedKey>);
///
/// impl KeySource for TeamKeys {
///     fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
///         for identifier in trial.identifiers() {
///             if let Some(key) = self.0.get(identifier) {
///                 trial.try_shared_key(identifier, key);
///             }
///         }
///         Ok(())
///     }
/// }
///
/// let decryption = Decryption::new([TeamKeys(HashMap::new())]);
/// ```
pub trait KeySource<Via = ()>: Send + Sync {
    /// Gives keys to `trial`. It is called only if no earlier source has opened the message.
    ///
    /// # Errors
    /// If the source fails. The reader reports that only if no other key fits. Having no key that fits
    /// is not an error.
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error>;
}

#[derive(Debug)]
pub struct ViaKeyAgreement;

impl<K: KeyAgreement> KeySource<ViaKeyAgreement> for K {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        trial.try_key(self);
        Ok(())
    }
}

#[cfg(feature = "post-quantum")]
impl KeySource for saltpack_crypto::XWingSecretKey {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        trial.try_post_quantum_key(self);
        Ok(())
    }
}

impl<S: KeySource + ?Sized> KeySource for &S {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        S::find_key(self, trial)
    }
}

impl<S: KeySource + ?Sized> KeySource for Arc<S> {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        S::find_key(self, trial)
    }
}

pub(super) struct NamedSharedKey {
    pub identifier: Vec<u8>,
    pub key: SharedKey,
}

impl KeySource for NamedSharedKey {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        trial.try_shared_key(&self.identifier, &self.key);
        Ok(())
    }
}

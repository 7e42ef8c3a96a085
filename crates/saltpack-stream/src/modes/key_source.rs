//! The one trait for whatever can open the header of an encrypted message.

use saltpack_crypto::{DecryptionKey, SharedKey};

use super::key_trial::KeyTrial;
use crate::Error;

/// Something that can open a header: an X25519 key or token, a post-quantum key, a passphrase, a
/// keychain, or a service that looks keys up.
///
/// Every `KeyAgreement` is one. To give a reader a reference to a source of your own, implement
/// this for the reference.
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
pub trait KeySource: Send + Sync {
    /// Gives keys to `trial`. It is called only if no earlier source has opened the message.
    ///
    /// # Errors
    /// If the source fails. The reader reports that only if no other key fits. Having no key that fits
    /// is not an error.
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error>;
}

#[diagnostic::do_not_recommend]
impl<K: DecryptionKey> KeySource for K {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        trial.try_key(self);
        Ok(())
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

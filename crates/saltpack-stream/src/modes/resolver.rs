use saltpack_crypto::SharedKey;

use crate::Error;

/// Looks up the shared keys of a signcrypted message. Closures implement it.
///
/// ```
/// # use std::collections::HashMap;
/// # use saltpack_crypto::SharedKey;
/// # use saltpack_stream::{Decryption, Error, SharedKeyResolver};
/// struct TeamKeys(HashMap<Vec<u8>, SharedKey>);
///
/// impl SharedKeyResolver for TeamKeys {
///     fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, Error> {
///         let mut keys = Vec::new();
///         for (index, identifier) in identifiers.iter().enumerate() {
///             if let Some(key) = self.0.get(*identifier) {
///                 keys.push((index, key.clone()));
///             }
///         }
///         Ok(keys)
///     }
/// }
///
/// let decryption = Decryption::default().resolver(TeamKeys(HashMap::new()));
/// ```
pub trait SharedKeyResolver: Send + Sync {
    /// Returns the keys to try, each with the index of its identifier.
    ///
    /// It receives all the recipients' identifiers at once, so that one request to a server is enough.
    /// They are not authenticated, and include those of X25519 recipients.
    ///
    /// # Errors
    /// If the lookup fails. Recognising none of the identifiers is not an error.
    fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, Error>;
}

impl<F> SharedKeyResolver for F
where
    F: Fn(&[&[u8]]) -> Result<Vec<(usize, SharedKey)>, Error> + Send + Sync,
{
    fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, Error> {
        self(identifiers)
    }
}

pub(super) struct KnownKey {
    pub identifier: Vec<u8>,
    pub key: SharedKey,
}

impl SharedKeyResolver for KnownKey {
    fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, Error> {
        let known = identifiers
            .iter()
            .enumerate()
            .filter(|(_, identifier)| **identifier == self.identifier);
        Ok(known.map(|(index, _)| (index, self.key.clone())).collect())
    }
}

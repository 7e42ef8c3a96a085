//! Finds the mode of an encrypted message, and the key that fits it.

use std::fmt;
use std::sync::Arc;

use saltpack_crypto::{KeyAgreement, PublicKey, SharedKey};
use saltpack_format::HeaderPacket;

use super::common::wrong_mode;
use super::resolver::{KnownKey, SharedKeyResolver};
use super::signcryption;
use crate::engine::{OpenMode, Opened, Scheme};
use crate::{Error, ErrorKind, Mode, NoKey, Version};

/// The keys for opening an encrypted or signcrypted message, of any version.
#[derive(Clone)]
#[must_use]
pub struct Decryption<'k> {
    keys: Vec<Arc<dyn KeyAgreement + 'k>>,
    resolvers: Vec<Arc<dyn SharedKeyResolver + 'k>>,
    required_senders: Option<Vec<PublicKey>>,
    schemes: Vec<Arc<dyn Scheme + 'k>>,
}

impl Default for Decryption<'_> {
    /// Starts with no keys.
    fn default() -> Self {
        Self {
            keys: Vec::new(),
            resolvers: Vec::new(),
            required_senders: None,
            schemes: vec![
                Arc::new(Version::V2),
                Arc::new(Version::V1),
                Arc::new(signcryption::ToBoxKeys),
            ],
        }
    }
}

impl<'k> Decryption<'k> {
    /// Tries each of `keys`, in order.
    pub fn new(keys: impl IntoIterator<Item: KeyAgreement + 'k>) -> Self {
        keys.into_iter().fold(Self::default(), Self::key)
    }

    /// Adds a key to try.
    pub fn key(mut self, key: impl KeyAgreement + 'k) -> Self {
        self.keys.push(Arc::new(key));
        self
    }

    /// Adds a shared key, to try on a signcrypted message that has its identifier.
    pub fn shared_key(self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        self.resolver(KnownKey { identifier: identifier.into(), key })
    }

    /// Adds a way to look up shared keys. It is called only if no key that was added before it fits.
    pub fn resolver(mut self, resolver: impl SharedKeyResolver + 'k) -> Self {
        self.resolvers.push(Arc::new(resolver));
        self
    }

    /// Rejects a message that is not from one of `senders`, before any plaintext is released. An
    /// Ed25519 key and its X25519 form count as one sender. Further calls add to the list, and if it
    /// stays empty, every message is rejected.
    pub fn require_senders(mut self, senders: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        self.required_senders.get_or_insert_default().extend(senders.into_iter().map(Into::into));
        self
    }

    /// Also opens the messages of a draft.
    pub fn accept(mut self, draft: impl Scheme + 'k) -> Self {
        self.schemes.push(Arc::new(draft));
        self
    }

    fn keys(&self) -> impl Iterator<Item = &dyn KeyAgreement> {
        self.keys
            .iter()
            .flat_map(|key| [Some(key as &dyn KeyAgreement), key.second_key()])
            .flatten()
    }

    fn find_key(&self, packet: &HeaderPacket<'_>) -> Result<Opened, Error> {
        let header = packet.header();
        let (name, mode) = (header.format_name(), header.mode());
        let schemes = || {
            self.schemes.iter().filter(|scheme| scheme.format() == (name, mode, header.version()))
        };
        if schemes().next().is_none() {
            if self.schemes.iter().all(|scheme| scheme.format().1 != mode) {
                return Err(wrong_mode(
                    mode,
                    if mode.is_encrypted() { "one of saltpack" } else { "an encrypted one" },
                ));
            }
            let name: String = name.chars().take(40).collect();
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("the format name {name:?} is unknown"),
            ));
        }
        // A token that is unplugged, or a resolver that fails, must not hide a key that fits.
        let mut first_failure = None;
        for (scheme, key) in schemes().flat_map(|scheme| self.keys().map(move |key| (scheme, key)))
        {
            match scheme.open_header(packet, key) {
                Ok(Some(opened)) => return Ok(opened),
                Ok(None) => {}
                Err(error) => first_failure = first_failure.or(Some(error)),
            }
        }

        let mut no_key = NoKey::new(header, self.keys().map(KeyAgreement::box_public_key));
        let identifiers: Vec<_> = header
            .recipients()
            .iter()
            .map(|entry| entry.identifier().unwrap_or_default())
            .collect();
        for resolver in self.resolvers.iter().filter(|_| mode == Mode::Signcryption) {
            let keys = resolver.resolve(&identifiers).unwrap_or_else(|error| {
                first_failure.get_or_insert(error.of_resolver());
                Vec::new()
            });
            for (index, key) in keys {
                match signcryption::open_with_shared_key(packet, index, &key)? {
                    Some(opened) => return Ok(opened),
                    None => no_key.shared_keys_tried += 1,
                }
            }
        }
        Err(first_failure.unwrap_or_else(|| no_key.into()))
    }
}

impl OpenMode for Decryption<'_> {
    fn open_header(&self, header: &HeaderPacket<'_>) -> Result<Opened, Error> {
        let opened = self.find_key(header)?;
        self.required_senders.as_ref().map_or(Ok(()), |required| opened.sender.check(required))?;
        Ok(opened)
    }
}

impl fmt::Debug for Decryption<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decryption")
            .field("keys", &self.keys.iter().map(KeyAgreement::box_public_key).collect::<Vec<_>>())
            .field("required_senders", &self.required_senders)
            .finish_non_exhaustive()
    }
}

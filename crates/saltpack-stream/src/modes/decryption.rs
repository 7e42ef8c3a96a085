//! Finds the mode of an encrypted message, and the key that fits it.

use std::sync::Arc;
use std::{fmt, slice};

use saltpack_crypto::{PublicKey, SharedKey};
use saltpack_format::{Header, HeaderPacket};

use super::common::wrong_mode;
use super::key_source::{KeySource, NamedSharedKey};
use super::key_trial::{Attempt, KeyTrial};
use super::signcryption;
use crate::engine::{OpenMode, Opened, Scheme};
use crate::{Error, ErrorKind, SenderList, Version};

type FindKey<'k> = dyn Fn(&mut KeyTrial<'_>) -> Result<(), Error> + Send + Sync + 'k;

/// The keys for opening an encrypted or signcrypted message, of any version.
#[derive(Clone)]
#[must_use]
pub struct Decryption<'k> {
    sources: Vec<Arc<FindKey<'k>>>,
    required_senders: Option<SenderList>,
    schemes: Vec<Arc<dyn Scheme + 'k>>,
}

impl Default for Decryption<'_> {
    /// Starts with no keys.
    fn default() -> Self {
        Self {
            sources: Vec::new(),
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
    pub fn new<Via>(keys: impl IntoIterator<Item: KeySource<Via> + 'k>) -> Self {
        keys.into_iter().fold(Self::default(), Self::key_source)
    }

    /// Adds a key, or a source of keys. It is tried only if none that was added before it fits.
    pub fn key_source<Via>(mut self, source: impl KeySource<Via> + 'k) -> Self {
        self.sources.push(Arc::new(move |trial| source.find_key(trial)));
        self
    }

    /// Adds a shared key, to try on a signcrypted message that has its identifier.
    pub fn shared_key(self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        self.key_source(NamedSharedKey { identifier: identifier.into(), key })
    }

    /// Rejects a message that is not from one of `senders`, before any plaintext is released. An
    /// Ed25519 key and its X25519 form count as one sender. Further calls add to the list, and if it
    /// stays empty, every message is rejected.
    pub fn require_senders(mut self, senders: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        self.required_senders.get_or_insert_default().extend(senders);
        self
    }

    /// Like [`require_senders`](Self::require_senders). If it is the only such call, the work of
    /// converting the keys is shared with `list`.
    pub fn require_sender_list(mut self, list: &SenderList) -> Self {
        if self.required_senders.is_some() {
            return self.require_senders(list.keys());
        }
        self.required_senders = Some(list.clone());
        self
    }

    /// Also opens the messages of a draft.
    pub fn accept(mut self, draft: impl Scheme + 'k) -> Self {
        self.schemes.push(Arc::new(draft));
        self
    }

    /// Tries the keys on the `headers` of several messages at once, to choose among them.
    ///
    /// A result of `None` means that a source has [postponed](KeyTrial::postpone) that header. To read
    /// the chosen message, give its result to [`Opener::after_header`](crate::Opener::after_header).
    pub fn try_headers(&self, headers: &[HeaderPacket<'_>]) -> Vec<Result<Option<Opened>, Error>> {
        self.find_keys(headers, true)
    }

    fn find_keys(
        &self,
        packets: &[HeaderPacket<'_>],
        is_choosing: bool,
    ) -> Vec<Result<Option<Opened>, Error>> {
        let attempts =
            packets.iter().map(|packet| Attempt::new(packet, self.schemes_for(packet.header())));
        let mut trial = KeyTrial::new(attempts.collect(), is_choosing);
        for find_key in &self.sources {
            if trial.has_closed_header()
                && let Err(error) = find_key(&mut trial)
            {
                trial.source_failed(error);
            }
        }
        let mut outcomes = trial.finish();
        // The sender is only claimed so far. The first packet then proves it, or fails.
        for outcome in &mut outcomes {
            if let (Ok(Some(opened)), Some(required)) = (&*outcome, &self.required_senders)
                && let Err(wrong_sender) = required.check(&opened.sender)
            {
                *outcome = Err(wrong_sender);
            }
        }
        outcomes
    }

    fn schemes_for(&self, header: &Header<'_>) -> Result<Vec<&dyn Scheme>, Error> {
        let mode = header.mode();
        let mut schemes = Vec::new();
        for scheme in &self.schemes {
            if scheme.format() == (header.format_name(), mode, header.version()) {
                schemes.push(&**scheme as &dyn Scheme);
            }
        }
        if !schemes.is_empty() {
            return Ok(schemes);
        }
        if self.schemes.iter().all(|scheme| scheme.format().1 != mode) {
            let wanted = if mode.is_encrypted() { "one of saltpack" } else { "an encrypted one" };
            return Err(wrong_mode(mode, wanted));
        }
        let name: String = header.format_name().chars().take(40).collect();
        Err(Error::new(ErrorKind::Unsupported, format!("the format name {name:?} is unknown")))
    }
}

impl OpenMode for Decryption<'_> {
    fn open_header(&self, header: &HeaderPacket<'_>) -> Result<Opened, Error> {
        let outcome = self.find_keys(slice::from_ref(header), false).remove(0);
        Ok(outcome?.expect("only a choice postpones a header"))
    }
}

impl fmt::Debug for Decryption<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decryption")
            .field("required_senders", &self.required_senders)
            .finish_non_exhaustive()
    }
}

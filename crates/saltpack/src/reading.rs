//! The builders that read messages.

use std::io::{Read, Write};

use saltpack_armor::Dearmor;
use saltpack_stream::engine::{OpenMode, Scheme};
use saltpack_stream::{Decryption, Opener, Options, Verification};

use crate::envelope::ArmorEnvelope;
use crate::{
    Classification, DetachedVerifier, Error, Inspection, KeyAgreement, Limits, MessageInfo,
    PublicKey, Reader, SharedKey, SharedKeyResolver,
};

/// Opens encrypted and signcrypted messages.
pub type Decryptor<'k> = Opening<Decryption<'k>>;
/// Checks signed messages and detached signatures.
pub type Verifier = Opening<Verification>;
/// Says what a message claims to be, without a key. None of that is authenticated.
pub type Inspector = Opening<()>;

/// A builder for reading in the mode `M`: a [`Decryptor`], a [`Verifier`] or an [`Inspector`].
/// It takes binary messages and pasted armor alike, of any version.
#[derive(Debug, Clone)]
#[must_use]
pub struct Opening<M> {
    mode: M,
    options: Options,
}

impl<M> From<M> for Opening<M> {
    fn from(mode: M) -> Self {
        Self { mode, options: Options::default().envelope(ArmorEnvelope::default()) }
    }
}

impl<M: Default> Default for Opening<M> {
    fn default() -> Self {
        M::default().into()
    }
}

impl<'k> Decryptor<'k> {
    /// Tries each of `keys`, in order. `default` starts with none.
    pub fn new(keys: impl IntoIterator<Item: KeyAgreement + 'k>) -> Self {
        Decryption::new(keys).into()
    }

    /// Adds a key to try.
    pub fn key(self, key: impl KeyAgreement + 'k) -> Self {
        Self { mode: self.mode.key(key), ..self }
    }

    /// Adds a shared key, to try on a signcrypted message that has its identifier.
    pub fn shared_key(self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        Self { mode: self.mode.shared_key(identifier, key), ..self }
    }

    /// Adds a way to look up shared keys. It is asked only if nothing that was added before fits.
    pub fn resolver(self, resolver: impl SharedKeyResolver + 'k) -> Self {
        Self { mode: self.mode.resolver(resolver), ..self }
    }

    /// Adds a passphrase to try. A stranger's message can then cost seconds and 1 GiB, unless the
    /// passphrase has a lower cost limit.
    #[cfg(feature = "keys")]
    pub fn passphrase(self, passphrase: &crate::keys::Passphrase) -> Self {
        self.resolver(passphrase.clone())
    }

    /// Refuses, before any plaintext, a message that is not from `sender`. Each further call allows
    /// one more. An Ed25519 key and its X25519 form are one sender.
    pub fn require_sender(self, sender: impl Into<PublicKey>) -> Self {
        self.require_senders([sender])
    }

    /// Like [`require_sender`](Self::require_sender) for each of `senders`. If there are none at
    /// all, every message is refused.
    pub fn require_senders(self, senders: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Self { mode: self.mode.require_senders(senders), ..self }
    }

    /// Also opens the messages of a draft.
    pub fn accept(self, draft: impl Scheme + 'k) -> Self {
        Self { mode: self.mode.accept(draft), ..self }
    }
}

impl Verifier {
    /// Accepts only `signers`. With none, every message is refused, and the error has its claim.
    pub fn new(signers: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Verification::new(signers).into()
    }

    /// Accepts every signer. Anyone can make a valid signature, so look at who it was.
    pub fn any_signer() -> Self {
        Verification::any_signer().into()
    }

    /// Reads a detached `signature`, to check the data against it next.
    ///
    /// # Errors
    /// If it is not one detached signature, or its signer is not accepted.
    pub fn detached(&self, signature: impl Read) -> Result<DetachedVerifier, Error> {
        DetachedVerifier::new(&self.mode, signature, &self.options)
    }
}

impl Inspector {
    /// An inspector with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the header of a message, and perhaps some bytes past it.
    ///
    /// # Errors
    /// If there is no header of a known mode and version.
    pub fn classify(&self, source: impl Read) -> Result<Classification, Error> {
        saltpack_stream::classify(source, &self.options)
    }

    /// Reads a message to its end, in constant memory.
    ///
    /// # Errors
    /// As for [`classify`](Self::classify), and those of `source`. A later fault is in the result.
    pub fn inspect(&self, source: impl Read) -> Result<Inspection, Error> {
        saltpack_stream::inspect(source, &self.options)
    }
}

impl<M> Opening<M> {
    /// Sets how armor is read. The default is [`Dearmor::forgiving`].
    pub fn dearmor(self, dearmor: Dearmor) -> Self {
        Self {
            options: self.options.envelope(ArmorEnvelope { dearmor, ..ArmorEnvelope::default() }),
            ..self
        }
    }

    /// Sets the most that a message may make the reader hold.
    pub fn limits(self, limits: Limits) -> Self {
        Self { options: self.options.limits(limits), ..self }
    }

    /// Sets the threads for a long `copy` or `to_vec`. With 1, none is started. The default, 0, is
    /// one for each core, up to 8.
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }
}

/// The endings.
impl<'k, M: OpenMode + Clone + 'k> Opening<M> {
    /// The whole plaintext of `message`, and what the message was.
    ///
    /// # Errors
    /// Any fault in the message. None of its plaintext is then given out.
    pub fn to_vec(&self, message: impl AsRef<[u8]>) -> Result<(Vec<u8>, MessageInfo), Error> {
        // With room for all of it, no copy of the plaintext is left behind.
        let mut plaintext = Vec::with_capacity(message.as_ref().len());
        let info = self
            .copy(message.as_ref(), &mut plaintext)
            .inspect_err(|_| saltpack_crypto::wipe(&mut plaintext))?;
        Ok((plaintext, info))
    }

    /// A reader of the message in `source`. It reads nothing yet; `fill_buf` reads as far as the
    /// first chunk, after which `info` names the sender.
    pub fn reader<R: Read>(&self, source: R) -> Reader<'k, R> {
        Reader::new(Opener::new(self.mode.clone(), &self.options), source)
    }

    /// Writes the plaintext of the message in `source` to `sink`, on every core.
    ///
    /// # Errors
    /// A fault in the message, after all the chunks before it. Those of `source` and `sink`.
    pub fn copy(&self, source: impl Read, sink: impl Write + Send) -> Result<MessageInfo, Error> {
        Opener::new(self.mode.clone(), &self.options).copy(source, sink)
    }

    /// Like [`reader`](Self::reader), for tokio. It holds one packet.
    ///
    /// Keys, resolvers and passphrases are called inside a poll, so one that is slow blocks the task.
    #[cfg(feature = "tokio")]
    pub fn async_reader<R: tokio::io::AsyncRead + Unpin>(
        &self,
        source: R,
    ) -> crate::AsyncReader<'k, R> {
        crate::AsyncReader::new(
            Opener::new(self.mode.clone(), &self.options.clone().batch(1)),
            source,
        )
    }
}

//! The builders that read messages.

use std::io::{Read, Seek, Write};

use saltpack_armor::Dearmor;
use saltpack_stream::engine::{OpenMode, Scheme};
use saltpack_stream::{Decryption, Opener, Options, Verification};

use crate::envelope::ArmorEnvelope;
use crate::{
    Classification, DetachedVerifier, Error, Inspection, KeyAgreement, Limits, MessageInfo,
    PublicKey, Reader, SeekableReader, SharedKey, SharedKeyResolver,
};

/// Opens encrypted and signcrypted messages.
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
/// let (plaintext, info) = Decryptor::new([&bob]).to_vec(message)?;
/// assert_eq!(plaintext, b"hello");
/// assert!(info.sender().is(alice.public()));
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Decryptor<'k> = Opening<Decryption<'k>>;
/// Checks signed messages and detached signatures.
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// # let (message, stored) = (Signer::new(&alice).to_vec("news")?, alice.public().to_bech32());
/// let signer: PublicKey = stored.parse()?; // kex1…
/// let (news, _) = Verifier::new([signer]).to_vec(message)?;
/// assert_eq!(news, b"news");
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Verifier = Opening<Verification>;
/// Says what a message claims to be, without a key. None of that is authenticated.
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
/// let inspection = Inspector::new().inspect(&message[..])?;
/// assert_eq!(inspection.classification().mode(), Mode::Encryption);
/// assert_eq!(inspection.plaintext_len(), 5);
/// # Ok::<(), saltpack::Error>(())
/// ```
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
    ///
    /// ```
    /// # #[cfg(feature = "keys")] {
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("bob.key");
    /// # std::fs::write(&path, keys::KeyFile::of(&bob).expose_secret())?;
    /// let decryptor = Decryptor::new(keys::KeyFile::open(path)?.secret_keys(None)?);
    /// let (plaintext, _) = decryptor.to_vec(message)?;
    /// # }
    /// # Ok::<(), saltpack::Error>(())
    /// ```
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
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// let error = Decryptor::new([&bob]).require_sender(bob.public()).to_vec(message).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::WrongSender);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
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
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// let signature = Signer::new(&alice).detached().to_vec("the data")?;
    ///
    /// let verifier = Verifier::new([alice.public()]);
    /// verifier.detached(&signature[..])?.copy(&b"the data"[..])?;
    /// assert!(verifier.detached(&signature[..])?.copy(&b"other data"[..]).is_err());
    /// # Ok::<(), saltpack::Error>(())
    /// ```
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
    #[cfg(feature = "extract")]
    pub(crate) fn inspector(&self) -> Inspector {
        Opening { mode: (), options: self.options.clone() }
    }

    /// Sets how armor is read. The default is [`Dearmor::forgiving`].
    pub fn dearmor(self, dearmor: Dearmor) -> Self {
        Self {
            options: self.options.envelope(ArmorEnvelope { dearmor, ..ArmorEnvelope::default() }),
            ..self
        }
    }

    /// Ends at the final packet, or at the period of the armor's footer, and reads no byte past it.
    /// Use this on a connection that stays open. Otherwise a reader waits for the end of its input,
    /// and refuses anything after the message.
    ///
    /// It makes many small reads, so give it a `&mut BufReader`, which keeps the bytes that follow.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// # let socket = &[&message[..], &message].concat()[..];
    /// use std::io::{BufReader, read_to_string};
    ///
    /// let decryptor = Decryptor::new([&bob]).stop_at_final_packet();
    /// let mut connection = BufReader::new(socket);
    /// let first = read_to_string(decryptor.reader(&mut connection))?;
    /// let second = read_to_string(decryptor.reader(&mut connection))?;
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn stop_at_final_packet(self) -> Self {
        Self { options: self.options.stop_at_final_packet(), ..self }
    }

    /// Lets [`seekable_reader`](Self::seekable_reader) jump straight to any packet.
    ///
    /// **This trusts the sender** to have put exactly `bytes` in every chunk but the last. Then no one
    /// else can move a byte. But if the sender wrote a chunk of another size, as a `flush` does, an
    /// attacker can pad the packets so that authentic bytes appear at a wrong offset. So take the
    /// size from what you know of the sender, never from the message. Ours write 1 MiB by default.
    pub fn assume_chunk_size(self, bytes: usize) -> Self {
        Self { options: self.options.assume_chunk_size(bytes), ..self }
    }

    /// Sets the most that a message may make the reader hold.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// let decryptor = Decryptor::new([&bob]).limits(Limits::default().with_chunk(4));
    /// assert_eq!(decryptor.to_vec(message).unwrap_err().kind(), ErrorKind::Limit);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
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
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// let decryptor = Decryptor::new([&bob]);
    /// assert_eq!(decryptor.to_vec(&message)?.0, b"hello");
    /// let error = decryptor.to_vec(&message[..message.len() - 1]).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Truncated);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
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
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// use std::io::Read;
    ///
    /// let (mut reader, mut text) = (Decryptor::new([&bob]).reader(&message[..]), String::new());
    /// reader.read_to_string(&mut text)?;
    /// assert!(reader.info().is_some_and(|info| info.sender().is(alice.public())));
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn reader<R: Read>(&self, source: R) -> Reader<'k, R> {
        Reader::new(Opener::new(self.mode.clone(), &self.options), source)
    }

    /// A reader that can seek in the plaintext of the binary message in `source`. See
    /// [`SeekableReader`] for what a seek costs.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// # let file = std::io::Cursor::new(message);
    /// use std::io::{Seek, SeekFrom, read_to_string};
    ///
    /// let mut reader = Decryptor::new([&bob]).seekable_reader(file)?;
    /// reader.seek(SeekFrom::End(-2))?;
    /// assert_eq!(read_to_string(reader)?, "lo");
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// A fault in the header or the first packet, and those of `source`. Armor is refused.
    pub fn seekable_reader<R: Read + Seek>(&self, source: R) -> Result<SeekableReader<R>, Error> {
        SeekableReader::new(&self.mode, source, &self.options)
    }

    /// The core of one message, without I/O, to push data into. It holds one packet.
    ///
    /// ```
    /// # #[cfg(feature = "bytes")] {
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// # let frames = message.chunks(50);
    /// let (mut opener, mut plaintext) = (Decryptor::new([&bob]).opener(), Vec::new());
    /// for frame in frames {
    ///     plaintext.extend(opener.decode_buf(frame)?);
    /// }
    /// plaintext.extend(opener.decode_end()?); // Only this shows that the message is whole.
    /// assert_eq!(plaintext, b"hello");
    /// # }
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn opener(&self) -> Opener<'k> {
        Opener::new(self.mode.clone(), &self.options.clone().batch(1))
    }

    /// Writes the plaintext of the message in `source` to `sink`, on every core.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// # let (encrypted, file) = (&message[..], Vec::new());
    /// let info = Decryptor::new([&bob]).copy(encrypted, file)?;
    /// println!("from {}", info.sender());
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// A fault in the message, after all the chunks before it. Those of `source` and `sink`.
    pub fn copy(&self, source: impl Read, sink: impl Write + Send) -> Result<MessageInfo, Error> {
        Opener::new(self.mode.clone(), &self.options).copy(source, sink)
    }

    /// Like [`reader`](Self::reader), for tokio. It holds one packet.
    ///
    /// Keys, resolvers and passphrases are called inside a poll, so one that is slow blocks the task.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
    /// use tokio::io::AsyncReadExt;
    ///
    /// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
    /// # let socket = &message[..];
    /// let mut text = String::new();
    /// Decryptor::new([&bob]).async_reader(socket).read_to_string(&mut text).await?;
    /// # Ok::<(), Error>(()) })?;
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    #[cfg(feature = "tokio")]
    pub fn async_reader<R: tokio::io::AsyncRead + Unpin>(
        &self,
        source: R,
    ) -> crate::AsyncReader<'k, R> {
        crate::AsyncReader::new(self.opener(), source)
    }
}

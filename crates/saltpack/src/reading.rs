//! The builders that read messages.

use std::io::{Read, Seek, Write};

use saltpack_armor::Dearmor;
use saltpack_stream::{Decryption, OpenMode, Opener, Options, Verification};

use crate::envelope::ArmorEnvelope;
use crate::{
    DetachedVerifier, Error, Inspection, KeySource, Limits, MessageInfo, PublicKey, Reader,
    SeekableReader, SenderList, SharedKey,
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
/// A signature covers only the text inside the message, so armor must stand [alone](Dearmor::alone). To
/// read it from among other text, set [`dearmor`](Opening::dearmor) to [`Dearmor::forgiving`].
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
/// Reports what a message claims to be, without a key. None of that is authenticated.
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// # let message = Encryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
/// let inspection = Inspector::new().inspect(&message[..])?;
/// assert_eq!(inspection.mode(), Mode::Encryption);
/// assert_eq!(inspection.plaintext_len(), 5);
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Inspector = Opening<()>;

/// A builder for reading in the mode `M`: a [`Decryptor`], a [`Verifier`] or an [`Inspector`]. It
/// accepts binary messages and pasted armor, of any version.
#[derive(Debug, Clone)]
#[must_use]
pub struct Opening<M> {
    pub(crate) mode: M,
    pub(crate) options: Options,
    /// If it is not set, each driver has its own default.
    pub(crate) batch: Option<usize>,
    /// The caller's choice, if there is one.
    dearmor: Option<Dearmor>,
}

impl<'k> From<Decryption<'k>> for Decryptor<'k> {
    fn from(mode: Decryption<'k>) -> Self {
        Self::with_mode(mode, Dearmor::forgiving())
    }
}

impl From<Verification> for Verifier {
    fn from(mode: Verification) -> Self {
        Self::with_mode(mode, Dearmor::alone())
    }
}

impl Default for Decryptor<'_> {
    fn default() -> Self {
        Decryption::default().into()
    }
}

impl Default for Inspector {
    fn default() -> Self {
        Self::with_mode((), Dearmor::forgiving())
    }
}

impl<'k> Decryptor<'k> {
    /// A decryptor that tries each of `keys`, in order. `default` starts with no keys.
    pub fn new<Via>(keys: impl IntoIterator<Item: KeySource<Via> + 'k>) -> Self {
        Decryption::new(keys).into()
    }

    /// Adds a key, or a source of keys such as a `keys::Keychain`. It is tried only if none that was added
    /// before it fits.
    pub fn key_source<Via>(self, source: impl KeySource<Via> + 'k) -> Self {
        Self { mode: self.mode.key_source(source), ..self }
    }

    /// Adds a shared key, to try on a signcrypted message that has its identifier.
    pub fn shared_key(self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        Self { mode: self.mode.shared_key(identifier, key), ..self }
    }

    /// Adds a passphrase to try. An untrusted message can then cost seconds and 1 GiB of memory, unless
    /// you lower the passphrase's cost limit.
    #[cfg(feature = "keys")]
    pub fn passphrase(self, passphrase: &crate::keys::Passphrase) -> Self {
        self.key_source(passphrase.clone())
    }

    /// Rejects a message that is not from `sender`, before any plaintext is released. Each further call
    /// allows one more sender. An Ed25519 key and its X25519 form count as one sender.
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

    /// Like [`require_sender`](Self::require_sender) for each of `senders`. If no call has named a sender,
    /// every message is rejected. Each key is converted at most once, so a decryptor that is reused
    /// can have a long list.
    pub fn require_senders(self, senders: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Self { mode: self.mode.require_senders(senders), ..self }
    }

    /// Like [`require_senders`](Self::require_senders), for a list in which you also look senders up, or
    /// that several decryptors use. Its keys are then converted once for all of them.
    pub fn require_sender_list(self, list: &SenderList) -> Self {
        Self { mode: self.mode.require_sender_list(list), ..self }
    }

    /// Also opens the messages of a draft.
    #[cfg(feature = "drafts")]
    pub fn accept(self, draft: impl saltpack_stream::engine::Scheme + 'k) -> Self {
        Self { mode: self.mode.accept(draft), ..self }
    }
}

impl Verifier {
    /// Accepts only `signers`. An empty list rejects every message, and the error names the claimed
    /// signer.
    pub fn new(signers: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Verification::new(signers).into()
    }

    /// Accepts every signer. Anyone can make a valid signature, so check the sender afterwards.
    pub fn any_signer() -> Self {
        Verification::any_signer().into()
    }

    /// Reads a detached `signature`, and returns a verifier for the signed data. Only that data is
    /// checked, so other text may stand around the signature.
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
    /// If it is not exactly one detached signature, or its signer is not accepted.
    pub fn detached(&self, signature: impl Read) -> Result<DetachedVerifier, Error> {
        let envelope = ArmorEnvelope::reading(self.dearmor.unwrap_or_default());
        DetachedVerifier::new(&self.mode, signature, &self.options.clone().envelope(envelope))
    }
}

impl Inspector {
    /// An inspector with the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads a message to its end, in constant memory. To look at only its header, give only its start.
    ///
    /// # Errors
    /// If there is no header of a known mode and version, or `source` fails. An error after the header is
    /// the inspection's [`fault`](Inspection::fault).
    pub fn inspect(&self, source: impl Read) -> Result<Inspection, Error> {
        Inspection::read(source, &self.options)
    }
}

impl<M> Opening<M> {
    fn with_mode(mode: M, default_dearmor: Dearmor) -> Self {
        let options = Options::default().envelope(ArmorEnvelope::reading(default_dearmor));
        Self { mode, options, batch: None, dearmor: None }
    }

    #[cfg(feature = "extract")]
    pub(crate) fn inspector(&self) -> Inspector {
        Opening {
            mode: (),
            options: self.options.clone(),
            batch: self.batch,
            dearmor: self.dearmor,
        }
    }

    /// Sets how armor is read. The default is [`Dearmor::forgiving`], and for a signed message
    /// [`Dearmor::alone`].
    pub fn dearmor(self, dearmor: Dearmor) -> Self {
        let options = self.options.envelope(ArmorEnvelope::reading(dearmor));
        Self { options, dearmor: Some(dearmor), ..self }
    }

    /// Stops after the final packet, or after the period that ends the armor's footer, without reading
    /// any further. Use this on a connection that stays open. By default, a reader waits for the end of
    /// its input and rejects anything after the message.
    ///
    /// It makes many small reads, so give it a `&mut BufReader`, which keeps the bytes that follow.
    /// It skips white space before a message, such as the line end after the last one's armor. If the
    /// input ends there, the error [is between messages](Error::is_between_messages).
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
    /// let end = read_to_string(decryptor.reader(&mut connection)).unwrap_err();
    /// assert!(Error::from(end).is_between_messages());
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn stop_at_final_packet(self) -> Self {
        Self { options: self.options.stop_at_final_packet(), ..self }
    }

    /// Lets [`seekable_reader`](Self::seekable_reader) jump straight to any packet.
    ///
    /// **This trusts the sender** to have put exactly `bytes` in every chunk but the last. If so,
    /// nobody else can change a byte's offset. But if the sender wrote a chunk of another size, as
    /// `flush` does, an attacker can pad the packets so that authentic bytes appear at a wrong offset.
    /// Take the size from what you know of the sender, never from the message. This library's default
    /// is 1 MiB.
    pub fn assume_chunk_size(self, bytes: usize) -> Self {
        Self { options: self.options.assume_chunk_size(bytes), ..self }
    }

    /// Sets the limits on the memory that a message can make the reader use.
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

    /// Sets the number of threads for a long `copy` or `to_vec`. The default, 0, means one for each
    /// core, up to 8. With 1, no thread is started.
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Makes every driver gather this many chunks, from 1 to 8, and hash them in parallel. That is
    /// faster, but each chunk takes its memory, and is released only once its batch is full or the final
    /// packet has arrived. So do not use it where the sender waits for an answer inside a message.
    ///
    /// If the source fails, a reader drops the chunks that wait, and so does `decode_end` on a truncated
    /// message. By default, no chunk waits for later input.
    pub fn batch(self, chunks: usize) -> Self {
        Self { options: self.options.batch(chunks).wait_for_batch(), batch: Some(chunks), ..self }
    }
}

/// The methods that read a message.
impl<'k, M: OpenMode + Clone + 'k> Opening<M> {
    /// Returns the whole plaintext of `message`, and information such as its sender.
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
    /// If the message is invalid in any way. No plaintext is then returned.
    pub fn to_vec(&self, message: impl AsRef<[u8]>) -> Result<(Vec<u8>, MessageInfo), Error> {
        // This capacity is always enough, so no reallocation leaves a copy of the plaintext.
        let mut plaintext = Vec::with_capacity(message.as_ref().len());
        match self.copy(message.as_ref(), &mut plaintext) {
            Ok(info) => Ok((plaintext, info)),
            Err(error) => {
                // The caller never gets the chunks before the error, and so cannot wipe them.
                saltpack_crypto::wipe(&mut plaintext);
                Err(error)
            }
        }
    }

    /// Returns a reader of the message in `source`. It reads nothing yet. To learn the sender first,
    /// call `fill_buf`, which authenticates the first chunk, and then `info`.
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
    /// If the header or the first packet is invalid, the message is in armor, or `source` fails.
    pub fn seekable_reader<R: Read + Seek>(&self, source: R) -> Result<SeekableReader<R>, Error> {
        SeekableReader::new(&self.mode, source, &self.options)
    }

    /// Returns a decoder for one message, which does no I/O: you push data into it. It buffers one
    /// packet, or a [batch](Self::batch).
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
        Opener::new(self.mode.clone(), &self.options.clone().batch(self.batch.unwrap_or(1)))
    }

    /// Writes the plaintext of the message in `source` to `sink`. Use this for large files: it runs on several
    /// [threads](Self::threads).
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
    /// If the message is invalid, or `source` or `sink` fails. The authenticated chunks before the
    /// error have been written.
    pub fn copy(&self, source: impl Read, sink: impl Write + Send) -> Result<MessageInfo, Error> {
        Opener::new(self.mode.clone(), &self.options).copy(source, sink)
    }

    /// Like [`reader`](Self::reader), for tokio. It buffers one packet, or a [batch](Self::batch).
    ///
    /// Keys, key sources and password hashes run inside `poll`, so a slow one blocks the task.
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

//! The builders that write messages.

use std::io::{Read, Write};

use saltpack_stream::{Encryption, Options, SealMode, Sealer, Signcryption, Signing};

use crate::envelope::{ArmorEnvelope, convert};
use crate::{Error, KeyAgreement, Limits, PublicKey, SharedKey, Sign, Version, Writer};

/// Writes encrypted messages. Their sender can deny them.
///
/// ```
/// use saltpack::{Encryptor, PublicKey, SigningSecretKey};
///
/// let alice = SigningSecretKey::generate();
/// let bob: PublicKey = "kex10kvmp7gfl3jy23sp32nyywcsjfgnyzmcc6ywgag7qzsqep84v5gs873rh9".parse()?;
/// let message = Encryptor::new([bob]).sender(&alice).to_vec("hello")?;
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Encryptor<'k> = Sealing<Encryption<'k>>;
/// Writes signcrypted messages, as Keybase does. Their recipients can prove who signed them.
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// let message = Signcryptor::new([bob.public()]).sender(&alice).to_vec("hello")?;
///
/// let (_, info) = Decryptor::new([&bob]).to_vec(message)?;
/// assert!(info.sender().is(alice.public()));
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Signcryptor<'k> = Sealing<Signcryption<'k>>;
/// Writes signed messages and detached signatures, with a key that can [`Sign`].
///
/// ```
/// # use saltpack::*;
/// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
/// let message = Signer::new(&alice).to_vec("news")?;
/// assert_eq!(Verifier::new([alice.public()]).to_vec(message)?.0, b"news");
/// # Ok::<(), saltpack::Error>(())
/// ```
pub type Signer<'k> = Sealing<Signing<'k>>;

/// A builder for messages of the mode `M`: an [`Encryptor`], a [`Signcryptor`] or a [`Signer`]. For
/// another mode, use `From`. One builder can write any number of messages.
#[derive(Debug, Clone)]
#[must_use]
pub struct Sealing<M> {
    mode: M,
    options: Options,
    /// If it is not set, each driver has its own default.
    batch: Option<usize>,
    is_armored: bool,
    brand: Option<String>,
    columns: Option<usize>,
}

impl<M> From<M> for Sealing<M> {
    fn from(mode: M) -> Self {
        let options = Options::default();
        Self { mode, options, batch: None, is_armored: false, brand: None, columns: None }
    }
}

impl<'k> Encryptor<'k> {
    /// Writes version 2 messages from an anonymous sender to hidden `recipients`.
    pub fn new(recipients: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Encryption::new(recipients).into()
    }

    /// Identifies the sender to the recipients, who cannot prove it to others.
    pub fn sender(self, key: impl KeyAgreement + 'k) -> Self {
        self.with_mode(|mode| mode.sender(key))
    }

    /// Makes the keys of all the recipients added so far visible in the header.
    pub fn show_recipients(self) -> Self {
        self.with_mode(Encryption::show_recipients)
    }

    /// Sets the version of the format to write.
    pub fn version(self, version: Version) -> Self {
        self.with_mode(|mode| mode.version(version))
    }
}

impl Default for Signcryptor<'_> {
    /// Starts with no recipients, for a message to only shared keys or a passphrase.
    fn default() -> Self {
        Signcryption::default().into()
    }
}

impl<'k> Signcryptor<'k> {
    /// Writes messages from an anonymous sender to hidden `recipients`. If one of them is a post-quantum
    /// key, all must be.
    pub fn new(recipients: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Signcryption::new(recipients).into()
    }

    /// Signs the message. Without a sender, any recipient can change the plaintext undetected.
    pub fn sender(self, key: impl Sign + 'k) -> Self {
        self.with_mode(|mode| mode.sender(key))
    }

    /// Adds a recipient who has the shared `key`. Its `identifier` is visible in the header.
    ///
    /// ```
    /// # use saltpack::*;
    /// let key = SharedKey::generate();
    /// let message = Signcryptor::default().shared_key("team", key.clone()).to_vec("hello")?;
    /// assert_eq!(Decryptor::default().shared_key("team", key).to_vec(message)?.0, b"hello");
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn shared_key(self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        self.with_mode(|mode| mode.shared_key(identifier, key))
    }

    /// Adds a recipient who knows `passphrase`. This runs Argon2id once, so all messages from this
    /// builder have the same salt and identifier.
    ///
    /// ```
    /// # use saltpack::*;
    /// let passphrase = keys::Passphrase::new("correct horse battery staple")?;
    /// # let passphrase = passphrase.cost(crypto::Argon2Cost::new(1, 8));
    /// let message = Signcryptor::default().passphrase(&passphrase)?.to_vec("hello")?;
    /// assert_eq!(Decryptor::default().passphrase(&passphrase).to_vec(message)?.0, b"hello");
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the passphrase's cost is invalid, or the message already has a passphrase.
    #[cfg(feature = "keys")]
    pub fn passphrase(self, passphrase: &crate::keys::Passphrase) -> Result<Self, Error> {
        Ok(Self { mode: passphrase.add_to(self.mode)?, ..self })
    }
}

impl<'k> Signer<'k> {
    /// Writes version 2 signed messages, which include the data.
    pub fn new(key: impl Sign + 'k) -> Self {
        Signing::new(key).into()
    }

    /// Writes a detached signature, without the data.
    pub fn detached(self) -> Self {
        self.with_mode(Signing::detached)
    }

    /// Sets the version of the format to write.
    pub fn version(self, version: Version) -> Self {
        self.with_mode(|mode| mode.version(version))
    }
}

impl<M> Sealing<M> {
    /// Sets whether to write armor instead of binary.
    pub fn armor(self, is_armored: bool) -> Self {
        Self { is_armored, ..self }
    }

    /// Writes armor that names an application: 1 to 128 ASCII letters and digits.
    pub fn brand(self, brand: impl Into<String>) -> Self {
        Self { brand: Some(brand.into()), ..self.armor(true) }
    }

    /// Writes armor in lines of at most `columns`, which is 16 or more. With 0, it is one line.
    pub fn wrap(self, columns: usize) -> Self {
        Self { columns: Some(columns), ..self.armor(true) }
    }

    /// Sets the limits. The writer stays within them, so that a reader with the same limits can read
    /// its output.
    pub fn limits(self, limits: Limits) -> Self {
        Self { options: self.options.limits(limits), ..self }
    }

    /// Sets the number of threads for a long `copy` or `to_vec`, and for many recipients. The default,
    /// 0, means one for each core, up to 8. With 1, no thread is started.
    pub fn threads(self, threads: usize) -> Self {
        Self { options: self.options.threads(threads), ..self }
    }

    /// Sets the bytes of plaintext in a packet, from 1 to the chunk limit. The default is 1 MiB.
    pub fn chunk_size(self, bytes: usize) -> Self {
        Self { options: self.options.chunk_size(bytes), ..self }
    }

    /// Makes every driver gather this many chunks, from 1 to 8, and hash them in parallel. That is
    /// faster, but each chunk takes its memory, and waits for the rest of its batch or for a `flush`.
    ///
    /// By default `sealer` and `async_writer` send each chunk at once. `writer` and `copy` gather 8 with
    /// AVX-512, and otherwise 4.
    pub fn batch(self, chunks: usize) -> Self {
        Self { options: self.options.batch(chunks), batch: Some(chunks), ..self }
    }

    /// Makes `flush` send only full chunks, and keep the rest for the next one. Then every chunk but the
    /// last has the [chunk size](Self::chunk_size), as [`message_len`](Self::message_len) and a reader's
    /// `assume_chunk_size` expect. Use it with `tokio::io::copy`, which flushes whenever its source waits.
    /// Such a flush still ends a [batch](Self::batch), so batches fill only while the source keeps up.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// use std::io::Write;
    ///
    /// let mut writer = Encryptor::new([bob.public()]).whole_chunks().writer(Vec::new())?;
    /// for line in ["one\n", "two\n"] {
    ///     writer.write_all(line.as_bytes())?;
    ///     writer.flush()?;
    /// }
    /// assert_eq!(Inspector::new().inspect(&writer.finish()?[..])?.packets(), 1);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    pub fn whole_chunks(self) -> Self {
        Self { options: self.options.whole_chunks(), ..self }
    }

    /// Uses `fixed` instead of random values, for test vectors. **Never use the same values for two
    /// messages: doing so reveals both plaintexts.**
    #[cfg(feature = "hazmat")]
    pub fn fixed_randomness(self, fixed: saltpack_stream::FixedRandomness) -> Self {
        Self { options: self.options.fixed_randomness(fixed), ..self }
    }

    fn with_mode(self, change: impl FnOnce(M) -> M) -> Self {
        Self { mode: change(self.mode), ..self }
    }

    fn options(&self) -> Result<Options, Error> {
        if self.is_armored { self.options_with_armor() } else { Ok(self.options.clone()) }
    }

    fn options_with_armor(&self) -> Result<Options, Error> {
        let mut envelope = ArmorEnvelope::default();
        if let Some(brand) = &self.brand {
            envelope.armor = envelope.armor.brand(brand).map_err(convert)?;
        }
        if let Some(columns) = self.columns {
            envelope.armor = envelope.armor.wrap(columns).map_err(convert)?;
        }
        Ok(self.options.clone().envelope(envelope))
    }
}

/// The methods that write a message. Each fails at once if there is no recipient, or a key or setting
/// is invalid.
impl<'k, M: SealMode<'k>> Sealing<M> {
    /// Returns a message that holds `plaintext`.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// let message = Encryptor::new([bob.public()]).to_vec(b"hello")?;
    /// assert!(!Inspector::new().inspect(&message[..])?.is_armored());
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no recipient, a key or setting is invalid, or the holder of a key fails.
    pub fn to_vec(&self, plaintext: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        self.copy(plaintext.as_ref(), &mut message).map(|_| message)
    }

    /// Like [`to_vec`](Self::to_vec), but always returns armor, as a string.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// let text = Signer::new(&alice).brand("ACME").wrap(72).to_armored("news")?;
    /// assert!(text.starts_with("BEGIN ACME SALTPACK SIGNED MESSAGE."));
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`to_vec`](Self::to_vec).
    pub fn to_armored(&self, plaintext: impl AsRef<[u8]>) -> Result<String, Error> {
        let mut text = Vec::new();
        Sealer::new(&self.mode, &self.options_with_armor()?)?
            .copy(plaintext.as_ref(), &mut text)?;
        Ok(String::from_utf8(text).expect("armor is ASCII"))
    }

    /// The exact length of a message that holds `plaintext_len` bytes, with any armor: its
    /// `Content-Length`. It needs [`whole_chunks`](Self::whole_chunks), since each `flush` would otherwise
    /// add a packet.
    ///
    /// It takes one key agreement for each recipient, and does not use the sender's secret key.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// let encryptor = Encryptor::new([bob.public()]).sender(&alice).armor(true).whole_chunks();
    /// assert_eq!(encryptor.message_len(5)?, encryptor.to_vec("hello")?.len() as u64);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `whole_chunks` is not set, there is no recipient, a key or setting is invalid, or the length does
    /// not fit in a `u64`.
    pub fn message_len(&self, plaintext_len: u64) -> Result<u64, Error> {
        saltpack_stream::message_len(&self.mode, &self.options()?, plaintext_len)
    }

    /// Returns an encoder for one message, which does no I/O: you push data into it. It buffers one
    /// chunk, or a [batch](Self::batch).
    ///
    /// ```
    /// # #[cfg(feature = "bytes")] {
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// let mut sealer = Encryptor::new([bob.public()]).sealer()?;
    /// let start = sealer.encode_buf(bytes::Bytes::from("hello"))?;
    /// let end = sealer.encode_end()?;
    /// assert_eq!(Decryptor::new([&bob]).to_vec([start, end].concat())?.0, b"hello");
    /// # }
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no recipient, or a key or setting is invalid.
    pub fn sealer(&self) -> Result<Sealer<'k>, Error> {
        Sealer::new(&self.mode, &self.options()?.batch(self.batch.unwrap_or(1)).threads(1))
    }

    /// Returns a writer of one message to `sink`. It buffers a [batch](Self::batch) of chunks, to hash
    /// them in parallel.
    ///
    /// `flush` writes as much as the format allows. Version 2 holds back one byte for the final packet,
    /// and armor holds back up to 31 bytes for its next block.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// use std::io::Write;
    ///
    /// let mut writer = Encryptor::new([bob.public()]).writer(Vec::new())?;
    /// writeln!(writer, "one line")?;
    /// let message = writer.finish()?;
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no recipient, or a key or setting is invalid. Nothing has been written then.
    pub fn writer<W: Write>(&self, sink: W) -> Result<Writer<'k, W>, Error> {
        Ok(Writer::new(Sealer::new(&self.mode, &self.options()?)?, sink))
    }

    /// Writes all of `source` to `sink` as one message, and returns the number of bytes read. Use this
    /// for large files: it runs on several
    /// [threads](Self::threads).
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let (file, encrypted) = (&b"hello"[..], Vec::new());
    /// let len = Encryptor::new([bob.public()]).copy(file, encrypted)?;
    /// assert_eq!(len, 5);
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`to_vec`](Self::to_vec), or if `source` or `sink` fails. Readers reject the partial
    /// output as truncated.
    pub fn copy(&self, source: impl Read, sink: impl Write + Send) -> Result<u64, Error> {
        Sealer::new(&self.mode, &self.options()?)?.copy(source, sink)
    }

    /// Like [`writer`](Self::writer), for tokio. It buffers one chunk, or a [batch](Self::batch), and
    /// starts no thread.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// use tokio::io::AsyncWriteExt;
    ///
    /// # tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
    /// # let (mut upload, file) = (&b"hello"[..], Vec::new());
    /// let mut writer = Encryptor::new([bob.public()]).whole_chunks().async_writer(file)?;
    /// tokio::io::copy(&mut upload, &mut writer).await?;
    /// writer.shutdown().await?;
    /// # Ok::<(), Error>(()) })?;
    /// # Ok::<(), saltpack::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no recipient, or a key or setting is invalid. Nothing has been written then.
    #[cfg(feature = "tokio")]
    pub fn async_writer<W: tokio::io::AsyncWrite + Unpin>(
        &self,
        sink: W,
    ) -> Result<crate::AsyncWriter<'k, W>, Error> {
        Ok(crate::AsyncWriter::new(self.sealer()?, sink))
    }
}

//! The traits of a mode, and what they exchange with the engine.

use std::fmt;
use std::io::Write;

use saltpack_crypto::KeyAgreement;
use saltpack_format::HeaderPacket;

use super::context::{Context, SealedHeader};
use crate::sequence::Position;
use crate::{Error, Mode, Sender, Version};

/// One packet's position in the message, and its bytes to seal or open in place.
#[non_exhaustive]
pub struct Chunk<'a> {
    /// The packet number, from 0.
    pub number: u64,
    /// Whether the packet ends the message.
    pub is_final: bool,
    /// The signature or the authenticators. A writer fills in all of them, and a reader checks its own.
    pub proof: &'a mut [u8],
    /// The layout's overhead, and then the chunk.
    pub body: &'a mut [u8],
}

impl<'a> Chunk<'a> {
    pub(crate) fn new(position: &Position, proof: &'a mut [u8], body: &'a mut [u8]) -> Self {
        Self { number: position.number(), is_final: position.is_final(), proof, body }
    }
}

impl fmt::Debug for Chunk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunk").field("number", &self.number).finish_non_exhaustive()
    }
}

/// A mode for writing messages. The sealers that it makes may borrow keys for `'k`.
pub trait SealMode<'k> {
    /// Makes the header of a new message.
    ///
    /// # Errors
    /// If the settings are invalid, or a key fails.
    fn start(&self, context: &Context<'_>) -> Result<Start<'k>, Error>;

    /// The sizes of the next message. The default makes a header, and drops it.
    ///
    /// # Errors
    /// As for [`start`](Self::start).
    fn outline(&self, context: &Context<'_>) -> Result<Outline, Error> {
        self.start(context).map(Outline::from)
    }
}

/// What the length of a message depends on, besides its plaintext. Make it from a [`Start`].
#[derive(Debug)]
pub struct Outline {
    pub(crate) mode: Mode,
    pub(crate) version: Version,
    pub(crate) header_len: u64,
    /// Of each packet. `None` for a detached signature.
    pub(crate) authenticators: Option<usize>,
}

impl From<Start<'_>> for Outline {
    fn from(Start { header, payload }: Start<'_>) -> Self {
        let authenticators = match payload {
            Payload::Chunked { authenticators, .. } => Some(authenticators),
            Payload::Detached(_) => None,
        };
        let header_len = header.packet.len() as u64;
        Self { mode: header.mode, version: header.version, header_len, authenticators }
    }
}

/// The keys of one message that is being written.
pub trait Seal: Send + Sync {
    /// Turns each chunk into its body and proof. A packet number is never passed twice.
    ///
    /// # Errors
    /// If a key fails.
    fn seal(&self, batch: &mut [Chunk<'_>]) -> Result<(), Error>;
}

/// A header, and the keys that seal the packets after it.
pub struct Start<'k> {
    pub(crate) header: SealedHeader,
    pub(crate) payload: Payload<'k>,
}

pub(crate) enum Payload<'k> {
    Chunked { authenticators: usize, keys: Box<dyn Seal + 'k> },
    Detached(Box<dyn SignDetached + 'k>),
}

/// Hashes what is written to it.
pub(crate) trait SignDetached: Write + Send + Sync {
    /// The packet that follows the header.
    fn packet(&self) -> Result<Vec<u8>, Error>;
}

impl<'k> Start<'k> {
    /// A message whose packets each have this many `authenticators`.
    pub fn new(header: SealedHeader, authenticators: usize, keys: impl Seal + 'k) -> Self {
        Self { header, payload: Payload::Chunked { authenticators, keys: Box::new(keys) } }
    }
}

impl fmt::Debug for Start<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Start").finish_non_exhaustive()
    }
}

/// A mode for reading messages.
pub trait OpenMode: Send + Sync {
    /// Finds the keys of a message in its header.
    ///
    /// # Errors
    /// If the message has the wrong mode or sender, or no key fits.
    fn open_header(&self, header: &HeaderPacket<'_>) -> Result<Opened, Error>;
}

/// A kind of encrypted message that a [`Decryption`](crate::Decryption) can open with an X25519 key.
pub trait Scheme: Send + Sync {
    /// The format name, the mode and the version in the header of such a message.
    fn format(&self) -> (&str, Mode, Version);

    /// Opens the header with `key`, or returns `None` if that key is not a recipient.
    ///
    /// # Errors
    /// If the header is invalid, or the holder of `key` fails.
    fn open_header(
        &self,
        header: &HeaderPacket<'_>,
        key: &dyn KeyAgreement,
    ) -> Result<Option<Opened>, Error>;
}

/// The keys of one message that is being read.
pub trait Open: Send + Sync {
    /// Authenticates each chunk, leaves its plaintext in place after the overhead, and returns a result
    /// for each. The engine releases the chunks before the first error.
    fn open(&self, batch: &mut [Chunk<'_>]) -> Vec<Result<(), Error>>;
}

/// What a header claims, and the keys that open the packets that will authenticate it.
pub struct Opened {
    pub(crate) keys: Box<dyn Open>,
    pub(crate) sender: Sender,
    pub(crate) own_authenticator: Option<usize>,
}

impl Opened {
    /// A message that claims to be from `sender`.
    pub fn new(keys: impl Open + 'static, sender: Sender) -> Self {
        Self { keys: Box::new(keys), sender, own_authenticator: None }
    }

    /// Adds the index of the reader's own authenticator in each packet.
    #[must_use]
    pub fn with_own_authenticator(self, index: usize) -> Self {
        Self { own_authenticator: Some(index), ..self }
    }
}

impl fmt::Debug for Opened {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opened").finish_non_exhaustive()
    }
}

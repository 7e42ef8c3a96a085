//! A passphrase is a shared-key recipient of a signcrypted message. Its identifier is a stored format:
//! `MAGIC`, a version byte, the passes and the KiB as 4 big-endian bytes each, and 16 bytes of salt.

use std::fmt;
use std::io::Read;

use saltpack_crypto::{Argon2Cost, SharedKey, argon2id, random_bytes};
use saltpack_stream::{self as stream, KeySource, KeyTrial, Signcryption};

use crate::text::{self, SecretText};
use crate::{Error, ErrorKind};

const MAGIC: &[u8] = b"saltpack-argon2id";
const VERSION: u8 = 1;
const MIN_MEMORY_KIB: u32 = 8;
const FILE_LIMIT: usize = 64 << 10;

type Salt = [u8; 16];

/// A passphrase for encrypting or decrypting. To decrypt with it, add it as a [`KeySource`].
#[derive(Clone)]
#[must_use]
pub struct Passphrase {
    text: SecretText,
    cost: Argon2Cost,
    cost_limit: Argon2Cost,
}

impl Passphrase {
    /// A passphrase. It is normalised to NFC, so canonically equivalent Unicode text opens the same
    /// messages.
    ///
    /// # Errors
    /// If it is empty.
    pub fn new(text: &str) -> Result<Self, Error> {
        if text.is_empty() {
            return Err(Error::malformed("the passphrase is empty"));
        }
        Ok(Self {
            text: text.to_owned().into(),
            cost: Argon2Cost::MODERATE,
            cost_limit: Argon2Cost::SENSITIVE,
        })
    }

    /// Reads a passphrase from a one-line file in UTF-8 or UTF-16. Spaces are part of it, and the line
    /// ending is not.
    ///
    /// # Errors
    /// If the file is empty, has more than one line, or has another encoding.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        let text = text::read(source, FILE_LIMIT)?;
        let mut lines = text.split(['\n', '\r']);
        let line = lines.next().unwrap_or_default();
        if line.contains(char::REPLACEMENT_CHARACTER) {
            return Err(Error::malformed("the passphrase is not text in UTF-8 or UTF-16"));
        }
        if lines.any(|more| !more.trim().is_empty()) {
            return Err(Error::malformed("a passphrase file has one line, and this has more"));
        }
        Self::new(line)
    }

    /// Sets the cost of a new message. The default is [`Argon2Cost::MODERATE`].
    pub fn cost(self, cost: Argon2Cost) -> Self {
        Self { cost, ..self }
    }

    /// Sets the highest cost that a message may demand. It limits both the memory and the product of
    /// passes and memory. The default is [`Argon2Cost::SENSITIVE`].
    pub fn cost_limit(self, cost_limit: Argon2Cost) -> Self {
        Self { cost_limit, ..self }
    }

    /// Makes this a recipient of `message`. It runs Argon2id, with a new salt.
    ///
    /// # Errors
    /// If the cost is invalid or exceeds the cost limit, or the message already has a passphrase.
    pub fn add_to<'k>(&self, message: Signcryption<'k>) -> Result<Signcryption<'k>, Error> {
        let salt: Salt = random_bytes();
        let passes = self.cost.passes().to_be_bytes();
        let memory = self.cost.memory_kib().to_be_bytes();
        let identifier = [MAGIC, &[VERSION], &passes, &memory, &salt].concat();
        only_identifier(message.identifiers().chain([&identifier[..]]))?;
        Ok(message.shared_key(identifier, self.derive(&salt, self.cost)?))
    }

    /// Whether a recipient's `identifier` belongs to a passphrase.
    pub fn is_identifier(identifier: &[u8]) -> bool {
        identifier.starts_with(MAGIC)
    }

    /// Whether the passphrase starts or ends with white space, which is significant and easy to
    /// overlook in a file.
    pub fn has_outer_whitespace(&self) -> bool {
        self.text.trim().len() != self.text.len()
    }

    /// The key of the recipient with this `identifier`, if this is its passphrase.
    pub(crate) fn key_for(&self, identifier: &[u8]) -> Result<SharedKey, stream::Error> {
        let unknown = "the message's passphrase identifier is damaged, or of a later version";
        let (cost, salt) = parse_identifier(identifier)
            .ok_or_else(|| stream::Error::new(stream::ErrorKind::Unsupported, unknown))?;
        Ok(self.derive(salt, cost)?)
    }

    #[cfg(any(feature = "ssh", feature = "pem", feature = "keys-pub"))]
    pub(crate) fn as_typed(&self) -> &str {
        &self.text
    }

    fn derive(&self, salt: &Salt, cost: Argon2Cost) -> Result<SharedKey, Error> {
        if cost.memory_kib() > self.cost_limit.memory_kib() || work(cost) > work(self.cost_limit) {
            let passes = self.cost_limit.passes();
            let memory = self.cost_limit.memory_kib();
            let cause = format!(
                "the passphrase would cost more than the limit of {passes} passes over {memory} KiB"
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        if cost.passes() == 0 || cost.memory_kib() < MIN_MEMORY_KIB {
            let cause = format!("a passphrase costs at least 1 pass over {MIN_MEMORY_KIB} KiB");
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let normal = text::nfc(&self.text);
        argon2id(normal.as_bytes(), salt, cost).map_err(|_| {
            let needed = cost.memory_kib().div_ceil(1024);
            let cause = format!("there is not enough memory: the passphrase needs {needed} MiB");
            Error::new(ErrorKind::Limit, cause)
        })
    }
}

fn work(cost: Argon2Cost) -> u64 {
    u64::from(cost.passes()) * u64::from(cost.memory_kib())
}

impl KeySource for Passphrase {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        if !trial.postpone(Self::is_identifier)
            && let Some(identifier) = only_identifier(trial.identifiers())?
        {
            trial.try_shared_key(identifier, &self.key_for(identifier)?);
        }
        Ok(())
    }
}

/// The identifier of a message's passphrase, if it has one. With several, one message could test many
/// guesses against a reader that reveals whether it opened.
pub(crate) fn only_identifier<'h>(
    identifiers: impl IntoIterator<Item = &'h [u8]>,
) -> Result<Option<&'h [u8]>, Error> {
    let mut ours = identifiers.into_iter().filter(|id| Passphrase::is_identifier(id));
    let first = ours.next();
    if ours.next().is_some() {
        return Err(Error::new(ErrorKind::Limit, "a message has at most one passphrase"));
    }
    Ok(first)
}

fn parse_identifier(identifier: &[u8]) -> Option<(Argon2Cost, &Salt)> {
    let fields = identifier.strip_prefix(MAGIC)?.strip_prefix(&[VERSION])?;
    let (passes, rest) = fields.split_first_chunk()?;
    let (memory, salt) = rest.split_first_chunk()?;
    Some((
        Argon2Cost::new(u32::from_be_bytes(*passes), u32::from_be_bytes(*memory)),
        salt.try_into().ok()?,
    ))
}

impl fmt::Debug for Passphrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Passphrase").field("cost", &self.cost).finish_non_exhaustive()
    }
}

//! A passphrase is a shared-key recipient of a signcrypted message. Its identifier is a stored format:
//! `MAGIC`, a version byte, the passes and the KiB as 4 big-endian bytes each, and 16 bytes of salt.

use std::fmt;
use std::io::Read;

use saltpack_crypto::{Argon2Cost, SharedKey, argon2id, random_bytes};
use saltpack_format::{Header, HeaderParser, Limits, Mode};
use saltpack_stream::{self as stream, KeySource, KeyTrial, SharedKeyResolver};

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

    /// Derives a shared key with a new salt, and returns its identifier and the key. A signcrypted
    /// message may have only one passphrase.
    ///
    /// # Errors
    /// If the cost is invalid, or exceeds the cost limit.
    pub fn to_shared_key(&self) -> Result<(Vec<u8>, SharedKey), Error> {
        let salt: Salt = random_bytes();
        let key = self.derive(&salt, self.cost)?;
        let passes = self.cost.passes().to_be_bytes();
        let memory = self.cost.memory_kib().to_be_bytes();
        Ok(([MAGIC, &[VERSION], &passes, &memory, &salt].concat(), key))
    }

    /// Whether a recipient's `identifier` belongs to a passphrase.
    pub fn is_identifier(identifier: &[u8]) -> bool {
        identifier.starts_with(MAGIC)
    }

    /// With several passphrases, one message could test many guesses against a reader that reveals
    /// whether it opened.
    pub(crate) fn check_only_one(identifiers: &[&[u8]]) -> Result<(), stream::Error> {
        if identifiers.iter().filter(|identifier| Self::is_identifier(identifier)).count() > 1 {
            let cause = "a message has at most one passphrase";
            return Err(stream::Error::new(stream::ErrorKind::Limit, cause));
        }
        Ok(())
    }

    /// Whether the passphrase starts or ends with white space, which is significant and easy to
    /// overlook in a file.
    pub fn has_outer_whitespace(&self) -> bool {
        self.text.trim().len() != self.text.len()
    }

    pub(crate) fn is_recipient_of(message: &[u8]) -> bool {
        let packet = HeaderParser::new(Limits::default()).parse(message);
        matches!(packet, Ok(Some(packet)) if takes_passphrase(packet.header()))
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

impl SharedKeyResolver for Passphrase {
    fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, stream::Error> {
        Self::check_only_one(identifiers)?;
        let mut ours = identifiers
            .iter()
            .enumerate()
            .filter_map(|(index, id)| Some((index, id.strip_prefix(MAGIC)?)));
        let Some((index, fields)) = ours.next() else { return Ok(Vec::new()) };
        let unknown = "the message's passphrase identifier is damaged, or of a later version";
        let (cost, salt) = parse_fields(fields)
            .ok_or_else(|| stream::Error::new(stream::ErrorKind::Unsupported, unknown))?;
        let key = self
            .derive(salt, cost)
            .map_err(|error| stream::Error::new(stream::ErrorKind::Limit, error))?;
        Ok(vec![(index, key)])
    }
}

/// Unlike the resolver, this runs no password hash while a reader chooses among several messages.
impl KeySource for Passphrase {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        if trial.is_choosing() {
            trial.postpone(takes_passphrase);
        } else {
            trial.try_resolver(self);
        }
        Ok(())
    }
}

/// The identifiers of a signcrypted message's recipients, as a resolver takes them.
pub(crate) fn identifiers<'h>(header: &Header<'h>) -> Vec<&'h [u8]> {
    if header.mode() != Mode::Signcryption {
        return Vec::new();
    }
    header.recipients().iter().map(|entry| entry.identifier().unwrap_or_default()).collect()
}

/// The identifier of the recipient that is a passphrase, if there is one.
pub(crate) fn identifier<'h>(header: &Header<'h>) -> Option<&'h [u8]> {
    identifiers(header).into_iter().find(|identifier| Passphrase::is_identifier(identifier))
}

pub(crate) fn takes_passphrase(header: &Header<'_>) -> bool {
    identifier(header).is_some()
}

/// Whether the message has any recipient but a passphrase.
pub(crate) fn takes_key(header: &Header<'_>) -> bool {
    header.recipients().len() > 1 || !takes_passphrase(header)
}

fn parse_fields(fields: &[u8]) -> Option<(Argon2Cost, &Salt)> {
    let (passes, rest) = fields.strip_prefix(&[VERSION])?.split_first_chunk()?;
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

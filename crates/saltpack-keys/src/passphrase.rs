//! A passphrase is a shared-key recipient of a signcrypted message. Its identifier is a stored format:
//! `MAGIC`, a version byte, the passes and the KiB as 4 big-endian bytes each, and 16 bytes of salt.

use std::fmt;
use std::io::Read;

use saltpack_crypto::{Argon2Cost, KeyError, SharedKey, argon2id, random_bytes};
use saltpack_stream::{self as stream, SharedKeyResolver};
use unicode_normalization::UnicodeNormalization;

use crate::text::{self, SecretText};
use crate::{Error, ErrorKind};

const MAGIC: &[u8] = b"saltpack-argon2id";
const VERSION: u8 = 1;
const FILE_LIMIT: usize = 64 << 10;

type Salt = [u8; 16];

/// A passphrase, to encrypt to or to open a message with. To open, add it as a resolver.
#[derive(Clone)]
#[must_use]
pub struct Passphrase {
    text: SecretText,
    cost: Argon2Cost,
    cost_limit: Argon2Cost,
}

impl Passphrase {
    /// The passphrase `text`. Forms of it that Unicode holds equal open the same messages.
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

    /// The one line of a file, in UTF-8 or UTF-16. Its spaces count, and its line end does not.
    ///
    /// # Errors
    /// If the file is empty, has more lines, or has another encoding.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        let text = text::read(source, FILE_LIMIT)?;
        let line = text.trim_end_matches(['\n', '\r']);
        if line.contains(char::REPLACEMENT_CHARACTER) {
            return Err(Error::malformed("the passphrase is not text in UTF-8 or UTF-16"));
        }
        if line.contains(['\n', '\r']) {
            return Err(Error::malformed("a passphrase file has one line, and this has more"));
        }
        Self::new(line)
    }

    /// Sets the cost of a new message. The default is [`Argon2Cost::MODERATE`].
    pub fn cost(self, cost: Argon2Cost) -> Self {
        Self { cost, ..self }
    }

    /// Sets the most that a message may ask for: this memory for each of its passphrases, and this
    /// product of passes and memory for all of them. The default is [`Argon2Cost::SENSITIVE`].
    pub fn cost_limit(self, cost_limit: Argon2Cost) -> Self {
        Self { cost_limit, ..self }
    }

    /// A new identifier and its shared key, for one signcrypted message.
    ///
    /// # Errors
    /// If the cost is impossible, or past the cost limit.
    pub fn to_shared_key(&self) -> Result<(Vec<u8>, SharedKey), Error> {
        let salt: Salt = random_bytes();
        check_costs(&[self.cost], self.cost_limit)
            .map_err(|error| Error::new(ErrorKind::Limit, error))?;
        let key =
            self.derive(&salt, self.cost).map_err(|error| Error::new(ErrorKind::Limit, error))?;
        let (passes, memory) =
            (self.cost.passes().to_be_bytes(), self.cost.memory_kib().to_be_bytes());
        Ok(([MAGIC, &[VERSION], &passes, &memory, &salt].concat(), key))
    }

    /// Whether `identifier` is that of a passphrase, so that it is worth asking for one.
    pub fn is_identifier(identifier: &[u8]) -> bool {
        identifier.starts_with(MAGIC)
    }

    #[cfg(feature = "ssh")]
    pub(crate) fn as_typed(&self) -> &str {
        &self.text
    }

    fn derive(&self, salt: &Salt, cost: Argon2Cost) -> Result<SharedKey, KeyError> {
        // NFC makes a text at most three times as long.
        argon2id(text::collect(3 * self.text.len(), self.text.nfc()).as_bytes(), salt, cost)
    }
}

impl SharedKeyResolver for Passphrase {
    fn resolve(&self, identifiers: &[&[u8]]) -> Result<Vec<(usize, SharedKey)>, stream::Error> {
        let ours = identifiers
            .iter()
            .enumerate()
            .filter_map(|(index, id)| Some((index, id.strip_prefix(MAGIC)?)));
        let known: Vec<_> = ours
            .clone()
            .filter_map(|(index, fields)| Some((index, parse_fields(fields)?)))
            .collect();
        if known.is_empty() && ours.count() > 0 {
            let cause = "the message's passphrase identifier is damaged, or of a later version";
            return Err(stream::Error::new(stream::ErrorKind::Unsupported, cause));
        }
        let costs: Vec<_> = known.iter().map(|(_, (cost, _))| *cost).collect();
        check_costs(&costs, self.cost_limit)?;
        let derive = |(index, (cost, salt))| match self.derive(salt, cost) {
            Ok(key) => Ok((index, key)),
            Err(error) => Err(stream::Error::new(stream::ErrorKind::Limit, error)),
        };
        known.into_iter().map(derive).collect()
    }
}

fn parse_fields(fields: &[u8]) -> Option<(Argon2Cost, &Salt)> {
    let (passes, rest) = fields.strip_prefix(&[VERSION])?.split_first_chunk()?;
    let (memory, salt) = rest.split_first_chunk()?;
    Some((
        Argon2Cost::new(u32::from_be_bytes(*passes), u32::from_be_bytes(*memory)),
        salt.as_array()?,
    ))
}

fn check_costs(costs: &[Argon2Cost], limit: Argon2Cost) -> Result<(), stream::Error> {
    let work = |cost: &Argon2Cost| u128::from(cost.passes()) * u128::from(cost.memory_kib());
    if costs.iter().any(|cost| cost.memory_kib() > limit.memory_kib())
        || costs.iter().map(work).sum::<u128>() > work(&limit)
    {
        let (passes, memory) = (limit.passes(), limit.memory_kib());
        let cause = format!(
            "the passphrase would cost more than the limit of {passes} passes over {memory} KiB"
        );
        return Err(stream::Error::new(stream::ErrorKind::Limit, cause));
    }
    Ok(())
}

impl fmt::Debug for Passphrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Passphrase").field("cost", &self.cost).finish_non_exhaustive()
    }
}

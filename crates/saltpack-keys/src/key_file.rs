use std::fmt::{self, Write};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use saltpack_crypto::{SharedKey, SigningSecretKey};

use crate::entries::{Entry, entries};
use crate::text::{self, SecretText};
use crate::{Error, SecretKey, second_key, token};

pub(crate) const PUBLIC_KEY_COMMENT: &str = "# public key: ";

/// The text of a file of secret keys, of recipients, or of shared keys.
///
/// ```
/// use saltpack_keys::KeyFile;
///
/// let text = "# Bob\nkex10kvmp7gfl3jy23sp32nyywcsjfgnyzmcc6ywgag7qzsqep84v5gs873rh9\n";
/// assert_eq!(KeyFile::read(text.as_bytes())?.recipients()?.len(), 1);
/// # Ok::<(), saltpack_keys::Error>(())
/// ```
#[derive(Clone)]
pub struct KeyFile(pub(crate) SecretText);

impl KeyFile {
    /// The maximum size that [`KeyFile::read`] accepts: 16 MiB.
    pub const DEFAULT_LIMIT: usize = 16 << 20;

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(File::open(path).map_err(Error::io)?)
    }

    /// Reads all of `source`.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        Self::read_with_limit(source, Self::DEFAULT_LIMIT)
    }

    /// Like [`KeyFile::read`], for up to `limit` bytes.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn read_with_limit(source: impl Read, limit: usize) -> Result<Self, Error> {
        text::read(source, limit).map(Self)
    }

    /// A new file with `key`, under a comment with its public key.
    pub fn of(key: &SigningSecretKey) -> Self {
        Self::of_keys([&key.clone().into()])
    }

    /// A new file with `keys` of any kind, each under a comment with its public key. An X25519 key
    /// is written as age writes it, and a paper key as its words.
    ///
    /// ```
    /// use saltpack_crypto::BoxSecretKey;
    /// use saltpack_keys::{KeyFile, SecretKey};
    ///
    /// let key = SecretKey::from(BoxSecretKey::generate());
    /// let file = KeyFile::of_keys([&key]);
    /// assert!(file.expose_secret().contains("AGE-SECRET-KEY-1"));
    /// assert_eq!(file.secret_key(None)?.public(), key.public());
    /// # Ok::<(), saltpack_keys::Error>(())
    /// ```
    pub fn of_keys<'k>(keys: impl IntoIterator<Item = &'k SecretKey>) -> Self {
        let comment = |key: &SecretKey| format!("{PUBLIC_KEY_COMMENT}{}", key.public().to_bech32());
        Self::of_lines(keys.into_iter().flat_map(|key| [comment(key).into(), key.spell()]))
    }

    /// A new file with shared keys and their identifiers.
    pub fn of_shared_keys<'k>(keys: impl IntoIterator<Item = &'k (Vec<u8>, SharedKey)>) -> Self {
        Self::of_lines(keys.into_iter().map(|(identifier, key)| {
            let mut line = SecretText::new(String::with_capacity(2 * identifier.len() + 65));
            *line += &(hex::encode(identifier) + ":");
            key.expose_secret().iter().for_each(|byte| _ = write!(line, "{byte:02x}"));
            line
        }))
    }

    pub(crate) fn of_lines(lines: impl Iterator<Item = SecretText>) -> Self {
        let lines: Vec<_> = lines.collect();
        let len = lines.iter().map(|line| line.len() + 1).sum();
        Self(text::collect(len, lines.iter().flat_map(|line| line.chars().chain(['\n']))))
    }

    /// The text of the file, for saving. It may contain secret keys.
    pub fn expose_secret(&self) -> &str {
        &self.0
    }

    /// The identifiers and shared keys, from lines of `IDENTIFIER:KEY` in hex.
    ///
    /// # Errors
    /// If there are none, or any line is not a shared key.
    pub fn shared_keys(&self) -> Result<Vec<(Vec<u8>, SharedKey)>, Error> {
        self.parse_all("shared key", |entry| {
            let shared_key = token::shared_key(&entry.text)?;
            if second_key::is_in_shared_key_comment(entry.untidied) {
                return Err(second_key::error());
            }
            Ok(shared_key)
        })
    }

    pub(crate) fn parse_all<T>(
        &self,
        what: &str,
        parse: impl Fn(&Entry<'_>) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let parsed =
            entries(&self.0).map(|entry| parse(&entry).map_err(|error| error.on_line(entry.line)));
        let all = Some(parsed.collect::<Result<Vec<_>, _>>()?).filter(|all| !all.is_empty());
        all.ok_or_else(|| Error::malformed(format!("the file has no {what}")))
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyFile").finish_non_exhaustive()
    }
}

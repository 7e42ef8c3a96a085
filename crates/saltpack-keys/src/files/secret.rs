//! The secret and shared keys of a file.

use saltpack_crypto::{SharedKey, wipe_stack_after};

use super::entries::Entry;
use super::key_file::{KeyFile, KeyList};
use super::second_key;
use crate::formats::key::{self, Key};
use crate::formats::kinds::Format;
use crate::formats::{block, protected};
use crate::{Error, ErrorKind, Passphrase, SecretKey};

/// The secret keys of a file, grouped so that a reader can ask for a passphrase only when it must.
#[derive(Default)]
pub(crate) struct Keyring {
    /// The keys that need no passphrase.
    pub keys: Vec<SecretKey>,
    /// Each protected key, to open with [`KeyFile::secret_keys`] if none of the others fits.
    pub locked: Vec<KeyFile>,
    /// An error for each key that was skipped because saltpack cannot use its type.
    pub skipped: Vec<Error>,
    /// The paper keys that may be mistyped, to correct if no key fits.
    #[cfg(feature = "bip39")]
    pub typos: Vec<crate::Typos>,
}

impl SecretKey {
    /// Reads one unprotected secret key, in any supported format. A paper key takes about a tenth of a
    /// second.
    ///
    /// # Errors
    /// If `text` is not a secret key, is bare hex, or is a paper key with a word that is not on
    /// Keybase's list. To decrypt with one of those, use [`KeyFile::secret_keys`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        let key = load(&key::parse(text)?, None)?;
        key.check_is_certain()?;
        Ok(key)
    }
}

impl KeyFile {
    /// The secret keys to decrypt with, in any supported format. `passphrase` unlocks those that are
    /// protected. It skips the kinds of key that saltpack cannot use.
    ///
    /// # Errors
    /// If no key is left, or any line is not a secret key. After [`ErrorKind::PassphraseNeeded`], ask
    /// for a passphrase and call again.
    pub fn secret_keys(&self, passphrase: Option<&Passphrase>) -> Result<Vec<SecretKey>, Error> {
        let file = self.with_line_ends();
        let list = KeyList::collect("secret key", file.secret_entries(), |entry| {
            load_all(entry, passphrase)
        });
        Ok(list?.keys)
    }

    /// The one key that stands for the file's owner, as a signer or a sender. A post-quantum key can be
    /// neither, so it counts only if the file has no other.
    ///
    /// # Errors
    /// As for [`secret_keys`](Self::secret_keys). Also if there are several, or the key is bare hex or a
    /// mistyped paper key, which may be another key than was meant.
    pub fn secret_key(&self, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
        let mut keys = self.secret_keys(passphrase)?;
        if !keys.iter().all(|key| key.public().is_post_quantum()) {
            keys.retain(|key| !key.public().is_post_quantum());
        }
        let [key] = keys.try_into().map_err(|keys: Vec<_>| {
            let count = keys.len();
            Error::wrong_use(&format!(
                "the file has {count} keys, but a message is from one: put that in a file of its own"
            ))
        })?;
        key.check_is_certain()?;
        Ok(key)
    }

    /// Like [`secret_keys`](Self::secret_keys), but a protected or unsupported key is never an error.
    pub(crate) fn keyring(&self) -> Result<Keyring, Error> {
        let file = self.with_line_ends();
        let mut entries = file.secret_entries().peekable();
        entries.peek().ok_or_else(|| Error::malformed("the file has no secret key"))?;
        let mut keyring = Keyring::default();
        for entry in entries {
            let is_correctable = keyring.add_typos(&entry);
            match load_all(&entry, None).map_err(|error| error.on_line(entry.first().number)) {
                Ok(keys) => keyring.keys.extend(keys),
                Err(error) => match error.kind() {
                    ErrorKind::Unsupported => keyring.skipped.push(error),
                    ErrorKind::PassphraseNeeded => keyring.locked.push(Self::of_entry(&entry)),
                    ErrorKind::Malformed if is_correctable => {}
                    _ => return Err(error),
                },
            }
        }
        Ok(keyring)
    }

    /// The identifiers and shared keys, from lines of `IDENTIFIER:KEY` in hex.
    ///
    /// # Errors
    /// If there are none, or any line is not a shared key.
    pub fn shared_keys(&self) -> Result<Vec<(Vec<u8>, SharedKey)>, Error> {
        let list = KeyList::collect("shared key", self.entries(), |entry| match &entry.key {
            Ok(Key::Shared(identifier, key)) => {
                second_key::check(entry, &[])?;
                Ok(vec![(identifier.clone(), key.clone())])
            }
            Err(error) if entry.first().tidy.contains(':') => Err(error.clone()),
            _ => Err(Error::malformed("a shared key is IDENTIFIER:KEY, both in hex")),
        });
        let list = list?;
        list.check_none_unusable()?;
        Ok(list.keys)
    }

    /// A private key in PEM often comes with its certificates, which are not worth a note.
    fn secret_entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let has_private_pem = self.expose_secret().contains("PRIVATE KEY-----");
        self.entries().filter(move |entry| {
            let is_certificate = entry.first().tidy.ends_with("CERTIFICATE-----");
            !has_private_pem || !is_certificate || entry.has_secret()
        })
    }
}

impl Keyring {
    /// Returns whether `entry` may be a mistyped paper key.
    #[allow(unused_variables, reason = "only the word list tells")]
    fn add_typos(&mut self, entry: &Entry<'_>) -> bool {
        #[cfg(feature = "bip39")]
        if let Some(typos) = crate::Typos::find(&entry.text())
            // A typo may be a digit, so any line counts if most of its words are on the list.
            && (matches!(entry.key, Ok(Key::Paper(_))) || typos.are_few())
            && self.typos.len() < super::entries::MAX_SLOW_KEYS
        {
            self.typos.push(typos);
            return true;
        }
        false
    }
}

fn load_all(entry: &Entry<'_>, passphrase: Option<&Passphrase>) -> Result<Vec<SecretKey>, Error> {
    match &entry.key {
        Ok(Key::Block(Format::Protected, armor)) => {
            KeyFile::read(&protected::open(armor, passphrase)?[..])?.secret_keys(None)
        }
        Ok(key) => Ok(vec![load(key, passphrase)?]),
        Err(error) => Err(error.clone()),
    }
}

fn load(key: &Key, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
    match key {
        Key::Secret(key) => Ok(key.clone()),
        Key::Hex(bytes) => Ok(SecretKey::from_raw(bytes)),
        Key::Paper(words) => SecretKey::from_paper_key(words),
        Key::Shared(..) => Err(Error::not_identity()),
        Key::Public(_)
        | Key::Unchecked(_)
        | Key::KeybaseSigning(_)
        | Key::Ssh(_)
        | Key::Block(Format::Spki, _) => {
            Err(Error::wrong_use("this is a public key, where a secret one is needed"))
        }
        Key::Block(format, text) => {
            load(&wipe_stack_after(|| block::open(*format, text, passphrase))?, None)
        }
    }
}

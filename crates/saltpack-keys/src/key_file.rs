use std::fmt::{self, Write};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use saltpack_armor::{Armor, Dearmor, MessageType};
use saltpack_crypto::{PublicKey, SharedKey, SigningSecretKey};
use saltpack_stream::{self as stream, Decryption, Opener, Options, Sealer, Signcryption};
use zeroize::Zeroizing;

use crate::entries::{Entry, Form, MAX_BLOCK_LINES, entries};
use crate::text::{self, SecretText};
use crate::token::{self, Token};
use crate::{Error, ErrorKind, Passphrase, SecretKey, parse_recipient, public, second_key, ssh};

/// Each paper key or protected key takes a password hash.
const MAX_SLOW_KEYS: usize = 16;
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
pub struct KeyFile(SecretText);

impl KeyFile {
    /// The most that [`KeyFile::read`] takes: 16 MiB.
    pub const DEFAULT_LIMIT: usize = 16 << 20;

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If that fails, or it is too long.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(File::open(path).map_err(Error::io)?)
    }

    /// Reads all of `source`.
    ///
    /// # Errors
    /// If that fails, or it is too long.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        Self::read_with_limit(source, Self::DEFAULT_LIMIT)
    }

    /// Like [`KeyFile::read`], for up to `limit` bytes.
    ///
    /// # Errors
    /// The same.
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

    fn of_lines(lines: impl Iterator<Item = SecretText>) -> Self {
        let lines: Vec<_> = lines.collect();
        let len = lines.iter().map(|line| line.len() + 1).sum();
        Self(text::collect(len, lines.iter().flat_map(|line| line.chars().chain(['\n']))))
    }

    /// A new file with `key` inside an armored message to `passphrase`.
    ///
    /// # Errors
    /// If the passphrase's cost is impossible.
    pub fn protected(key: &SigningSecretKey, passphrase: &Passphrase) -> Result<Self, Error> {
        Self::of(key).protect(passphrase)
    }

    /// This file of secret keys inside an armored message to `passphrase`, under their public keys.
    ///
    /// # Errors
    /// If it is not a file of secret keys that are unprotected, or the passphrase's cost is impossible.
    pub fn protect(&self, passphrase: &Passphrase) -> Result<Self, Error> {
        let mut text = String::new();
        for key in self.secret_keys(None)? {
            _ = writeln!(text, "{PUBLIC_KEY_COMMENT}{}", key.public().to_bech32());
        }
        let (identifier, shared_key) = passphrase.to_shared_key()?;
        let (mode, mut message) =
            (Signcryption::default().shared_key(identifier, shared_key), Vec::new());
        let seal = |sealer: Sealer<'_>| sealer.copy(self.0.as_bytes(), &mut message);
        Sealer::new(&mode, &Options::default()).and_then(seal).map_err(Error::malformed)?;
        let armor = Armor::new(MessageType::Encrypted).wrap(80).expect("a valid width");
        text += &armor.encode(&message);
        if text.lines().count() > MAX_BLOCK_LINES {
            return Err(Error::new(ErrorKind::Limit, "the file is too long to be protected"));
        }
        Ok(Self(text.into()))
    }

    /// The text, to be saved.
    pub fn expose_secret(&self) -> &str {
        &self.0
    }

    /// The secret keys, in any spelling. `passphrase` opens those that are protected.
    ///
    /// # Errors
    /// If there is none, or any line is something else. [`ErrorKind::PassphraseNeeded`] says when
    /// to ask for a passphrase and call again.
    pub fn secret_keys(&self, passphrase: Option<&Passphrase>) -> Result<Vec<SecretKey>, Error> {
        let is_slow = |entry: &Entry<'_>| entry.form != Form::Line || is_paper_key(&entry.text);
        if let Some(entry) = entries(&self.0).filter(is_slow).nth(MAX_SLOW_KEYS) {
            let cause = format!(
                "a file has at most {MAX_SLOW_KEYS} paper keys, SSH keys and protected keys"
            );
            return Err(Error::new(ErrorKind::Limit, cause).on_line(entry.line));
        }
        let keys = self.parse_all("secret key", |entry| match entry.form {
            Form::Line => Ok(vec![SecretKey::parse(&entry.text)?]),
            Form::OpenSsh => Ok(vec![ssh::parse_private(&entry.text, passphrase)?.into()]),
            Form::Protected => unprotect(&entry.text, passphrase)?.secret_keys(None),
        });
        Ok(keys?.into_iter().flatten().collect())
    }

    /// The secret key of a file that has one, to sign or send with.
    ///
    /// # Errors
    /// If there are several, and as for [`secret_keys`](Self::secret_keys).
    pub fn secret_key(&self, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
        let [key] = self.secret_keys(passphrase)?.try_into().map_err(|keys: Vec<_>| {
            let cause = format!("the file has {} keys, but a message is from one", keys.len());
            Error::wrong_use(&cause)
        })?;
        Ok(key)
    }

    /// The public keys to encrypt to, in any spelling.
    ///
    /// # Errors
    /// If there is none, or any line is something else.
    pub fn recipients(&self) -> Result<Vec<PublicKey>, Error> {
        self.parse_all("recipient", |entry| match entry.form {
            Form::Line => parse_recipient(entry.untidied),
            Form::OpenSsh | Form::Protected => Err(public::not_public()),
        })
    }

    /// The identifiers and shared keys, from lines of `IDENTIFIER:KEY` in hex.
    ///
    /// # Errors
    /// If there is none, or any line is something else.
    pub fn shared_keys(&self) -> Result<Vec<(Vec<u8>, SharedKey)>, Error> {
        self.parse_all("shared key", |entry| {
            let shared_key = token::shared_key(&entry.text)?;
            if second_key::is_in_shared_key_comment(entry.untidied) {
                return Err(second_key::error());
            }
            Ok(shared_key)
        })
    }

    fn parse_all<T>(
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

fn is_paper_key(line: &str) -> bool {
    line.contains(' ') && matches!(token::parse(line), Ok(Token::PaperKey))
}

/// Whether `armor` has the layout that [`KeyFile::protected`] writes. Without the passphrase, nothing
/// else tells it from any message to a passphrase.
#[cfg(feature = "bip39")]
pub(crate) fn is_protected_key(armor: &str) -> bool {
    let Ok((_, message)) = Dearmor::forgiving().decode(armor) else { return false };
    let Ok(inspection) = stream::inspect(&message[..], &Options::default()) else { return false };
    let plain_len = KeyFile::of(&SigningSecretKey::from_seed(&[0; 32])).0.len();
    armor.contains('\n')
        && inspection.classification().mode() == stream::Mode::Signcryption
        && inspection.classification().recipients() == 1
        && inspection.plaintext_len() == plain_len as u64
}

fn unprotect(armor: &str, passphrase: Option<&Passphrase>) -> Result<KeyFile, Error> {
    let damaged = |cause: &dyn fmt::Display| {
        Error::malformed(format!("the protected key is damaged: {cause}"))
    };
    // The armor's own account may quote a word of the file.
    let (_, message) = Dearmor::forgiving()
        .decode(armor)
        .map_err(|_| damaged(&"its armor is cut short or changed"))?;
    let is_wanted = AtomicBool::new(false);
    let resolver = |identifiers: &[&[u8]]| {
        is_wanted
            .store(identifiers.iter().any(|id| Passphrase::is_identifier(id)), Ordering::Relaxed);
        passphrase.map_or(Ok(Vec::new()), |passphrase| {
            stream::SharedKeyResolver::resolve(passphrase, identifiers)
        })
    };
    let mut plain = Zeroizing::new(Vec::with_capacity(message.len()));
    let opened = Opener::new(Decryption::default().resolver(resolver), &Options::default())
        .copy(&message[..], &mut *plain);
    let Err(error) = opened else { return KeyFile::read(&plain[..]) };
    Err(match (error.kind(), is_wanted.into_inner()) {
        (stream::ErrorKind::NoKey, true) if passphrase.is_none() => Error::passphrase_needed(),
        (stream::ErrorKind::NoKey, true) => Error::wrong_passphrase(),
        (stream::ErrorKind::NoKey | stream::ErrorKind::WrongMode, _) => {
            Error::wrong_use("this is a saltpack message, not a key")
        }
        (stream::ErrorKind::Limit, _) => Error::new(ErrorKind::Limit, error),
        _ => damaged(&"the message in it is cut short or changed"),
    })
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyFile").finish_non_exhaustive()
    }
}

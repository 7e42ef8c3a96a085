//! Public keys, alone and in lists. Every route takes an entry through [`read`].

use std::time::SystemTime;

use saltpack_crypto::{BoxPublicKey, PublicKey, SigningPublicKey};

use super::entries::{Entry, entries};
use super::key_file::{KeyFile, KeyList, clock};
use super::{line_ends, second_key};
use crate::formats::key::Key;
use crate::formats::kinds::Format;
use crate::formats::restriction::Purpose;
use crate::formats::{block, hex};
use crate::{Error, ErrorKind, text};

const MAX_NAME_LEN: usize = 100;

/// A key from a list of trusted keys.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TrustedKey {
    /// The key.
    pub key: PublicKey,
    /// Its principals or its comment, truncated to 100 characters. Control and invisible characters are
    /// replaced.
    pub name: Option<String>,
}

impl From<TrustedKey> for PublicKey {
    fn from(trusted: TrustedKey) -> Self {
        trusted.key
    }
}

/// Parses a key to encrypt to, in any supported format. Raw hex is read as X25519.
///
/// # Errors
/// If `text` is not exactly one such key, or is an SSH line that has expired. A Keybase signing key is
/// rejected, since its owner could not decrypt. So is hex that can only be an Ed25519 key, but about 3% of
/// Ed25519 keys are also valid X25519 keys and cannot be detected.
pub fn parse_recipient(text: &str) -> Result<PublicKey, Error> {
    let entry = only_entry(text)?;
    if entry.is_post_quantum() { post_quantum_key(&entry) } else { recipient(&entry, clock()) }
}

/// Parses a key to verify with, in any supported format. Raw hex is read as Ed25519. Warn the user of
/// any [`restriction_of`] it.
///
/// # Errors
/// If `text` is not exactly one such key, or is an SSH line that has expired, is not yet valid, is for
/// another namespace or for no principal, or names an authority. WebAssembly has no clock, so there a line
/// with a date is refused.
pub fn parse_signer(text: &str) -> Result<SigningPublicKey, Error> {
    let keys = read(&only_entry(text)?, Purpose::TrustOne, clock())?;
    signing_key(&keys, ErrorKind::WrongUse)
}

/// Parses a sender's key, in any supported format. Raw hex could be Ed25519 or X25519, so it returns
/// both.
///
/// # Errors
/// As for [`parse_signer`].
pub fn parse_sender(text: &str) -> Result<Vec<PublicKey>, Error> {
    read(&only_entry(text)?, Purpose::TrustOne, clock())
}

/// The name of the first restriction on the SSH line in `text`, such as `from` or `valid-before`.
pub fn restriction_of(text: &str) -> Option<&'static str> {
    let Ok(Key::Ssh(line)) = only_entry(text).ok()?.key else { return None };
    line.restrictions.first().map(|restriction| restriction.name)
}

impl KeyFile {
    /// The public keys to encrypt to, in any supported format.
    ///
    /// # Errors
    /// If there are none, or any line is not a usable public key.
    pub fn recipients(&self) -> Result<Vec<PublicKey>, Error> {
        self.usable_recipients()?.whole()
    }

    /// Like [`recipients`](Self::recipients), for a list such as GitHub's `.keys`. It skips certificate
    /// authorities, keys that have [expired](Self::at), and the key types that saltpack cannot use. A
    /// message cannot mix post-quantum keys with others, so those are skipped too, unless no other is usable.
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn usable_recipients(&self) -> Result<KeyList<PublicKey>, Error> {
        self.keys_of_one_kind("recipient", |entry| Ok(vec![recipient(entry, self.0.now)?]))
    }

    /// The usable public keys of a file, to show or to convert. Their restrictions are ignored, so do not
    /// use this to decide whom to trust. Raw hex is rejected, since it does not say its type.
    /// Post-quantum keys are skipped unless there is no other.
    ///
    /// # Errors
    /// If there is none, or a line is mistyped or secret.
    pub fn public_keys(&self) -> Result<KeyList<PublicKey>, Error> {
        self.keys_of_one_kind("public key", |entry| match entry.key {
            Ok(Key::Hex(_)) => Err(Error::wrong_use("hex does not say which kind of key it is")),
            _ => read(entry, Purpose::Convert, None),
        })
    }

    /// The signers to trust, from a list of public keys, an `authorized_keys` file or an
    /// `allowed_signers` file.
    ///
    /// It skips unusable keys, lines that OpenSSH would not honour, and each line with a restriction that
    /// saltpack cannot enforce: a date, a command, a host, or namespaces that do not match `saltpack`.
    ///
    /// ```
    /// use saltpack_keys::KeyFile;
    ///
    /// let text = "kex10kvmp7gfl3jy23sp32nyywcsjfgnyzmcc6ywgag7qzsqep84v5gs873rh9 # Bob\nssh-rsa AAAA";
    /// let list = KeyFile::read(text.as_bytes())?.trusted_signers()?;
    /// assert_eq!((list.keys[0].name.as_deref(), list.skipped[0].line()), (Some("Bob"), Some(2)));
    /// # Ok::<(), saltpack_keys::Error>(())
    /// ```
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn trusted_signers(&self) -> Result<KeyList<TrustedKey>, Error> {
        line_ends::check_uniform(self.expose_secret())?;
        KeyList::collect("signer", self.entries(), |entry| {
            let keys = read(entry, Purpose::TrustList, self.0.now)?;
            Ok(named(entry, vec![signing_key(&keys, ErrorKind::Unsupported)?.into()]))
        })
    }

    /// Like [`trusted_signers`](Self::trusted_signers), for the senders of encrypted messages.
    ///
    /// # Errors
    /// If no key is left, or a line is mistyped.
    pub fn trusted_senders(&self) -> Result<KeyList<TrustedKey>, Error> {
        line_ends::check_uniform(self.expose_secret())?;
        KeyList::collect("sender", self.entries(), |entry| {
            Ok(named(entry, read(entry, Purpose::TrustList, self.0.now)?))
        })
    }

    /// The keys that `read` finds, which skips post-quantum ones. If it finds none, those.
    fn keys_of_one_kind(
        &self,
        what: &str,
        read: impl Fn(&Entry<'_>) -> Result<Vec<PublicKey>, Error>,
    ) -> Result<KeyList<PublicKey>, Error> {
        match KeyList::collect(what, self.entries(), &read) {
            Err(error) if error.kind() == ErrorKind::Unsupported && self.has_post_quantum_key() => {
            }
            outcome => return outcome,
        }
        KeyList::collect(what, self.entries(), |entry| {
            if entry.is_post_quantum() {
                return Ok(vec![post_quantum_key(entry)?]);
            }
            second_key::check_post_quantum(entry)?;
            read(entry)
        })
    }

    fn has_post_quantum_key(&self) -> bool {
        self.entries().any(|entry| entry.is_post_quantum())
    }
}

fn post_quantum_key(entry: &Entry<'_>) -> Result<PublicKey, Error> {
    if entry.has_secret() {
        return Err(Error::not_public());
    }
    second_key::check(entry, &[])?;
    second_key::check_post_quantum(entry)?;
    match &entry.key {
        Ok(Key::Public(key)) => Ok(key.clone()),
        Ok(_) => Err(Error::not_public()),
        Err(error) => Err(error.clone()),
    }
}

fn only_entry(text: &str) -> Result<Entry<'_>, Error> {
    let mut all = entries(text, 1);
    let entry = all.next().ok_or_else(Error::not_a_key)?;
    // A comment may hide a line that OpenSSH would not see, so only a block may have lines around it.
    let is_block = entry.lines.len() > 1 || matches!(entry.key, Ok(Key::Block(..)));
    if all.next().is_some() || (line_ends::has_several(text) && !is_block) {
        return Err(Error::malformed("this is several lines, where one key is needed"));
    }
    Ok(entry)
}

/// The public keys that `entry` may be, if its restrictions allow this `purpose`. Only hex gives two.
/// A post-quantum key counts as unsupported here.
fn read(
    entry: &Entry<'_>,
    purpose: Purpose,
    now: Option<SystemTime>,
) -> Result<Vec<PublicKey>, Error> {
    if entry.is_post_quantum() && !entry.has_secret() {
        second_key::check(entry, &[])?;
        let cause = match purpose {
            Purpose::Encrypt | Purpose::Convert => "which cannot be mixed with keys of other kinds",
            Purpose::TrustOne | Purpose::TrustList => "which cannot sign or send",
        };
        let cause = format!("this is a post-quantum key, {cause}");
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    let keys = match &entry.key {
        Ok(Key::Block(format @ (Format::Spki | Format::KeysPub), text)) => {
            match block::open(*format, text, None) {
                Err(error) if error.kind() != ErrorKind::PassphraseNeeded => return Err(error),
                opened => opened.map_or(Vec::new(), |key| key.meanings()),
            }
        }
        Ok(Key::Shared(..)) => return Err(Error::not_identity()),
        Ok(key) => key.meanings(),
        Err(_) if entry.has_secret() => Vec::new(),
        Err(_) if entry.is_user_name() => return Err(Error::user_name()),
        Err(error) => {
            if entry.is_foreign() {
                second_key::check(entry, &[])?;
            }
            return Err(error.clone());
        }
    };
    if keys.is_empty() {
        return Err(Error::not_public());
    }
    second_key::check(entry, &keys)?;
    if let Ok(Key::Ssh(line)) = &entry.key {
        for restriction in &line.restrictions {
            restriction.check(purpose, now)?;
        }
    }
    Ok(keys)
}

fn recipient(entry: &Entry<'_>, now: Option<SystemTime>) -> Result<PublicKey, Error> {
    let mut keys = read(entry, Purpose::Encrypt, now)?;
    match &entry.key {
        Ok(Key::KeybaseSigning(_)) => Err(Error::wrong_use(
            "this is a Keybase signing key, and its owner could not decrypt: use their encryption key, whose ID starts with 0121",
        )),
        Ok(Key::Hex(bytes)) if hex::can_be_ed25519(bytes) && !hex::can_be_x25519(bytes) => {
            Err(Error::wrong_use(
                "this is the hex of an Ed25519 key, but hex is read as X25519 and nobody could decrypt: use the key's kex1… form",
            ))
        }
        Ok(Key::Hex(bytes)) => Ok(BoxPublicKey::from_bytes(bytes).into()),
        _ => Ok(keys.remove(0)),
    }
}

/// A list skips a key that cannot sign, so the caller says what `kind` of error that is.
fn signing_key(meanings: &[PublicKey], kind: ErrorKind) -> Result<SigningPublicKey, Error> {
    let [PublicKey::Signing(key), ..] = meanings else {
        let cause = "this is an X25519 key, which cannot sign: use the Ed25519 key, such as kex1…";
        return Err(Error::new(kind, cause));
    };
    Ok(*key)
}

fn named(entry: &Entry<'_>, keys: Vec<PublicKey>) -> Vec<TrustedKey> {
    let name = match &entry.key {
        Ok(Key::Ssh(line)) => &line.name,
        _ => entry.first().saved.split_once('#').map_or("", |(_, comment)| comment.trim()),
    };

    let name: String = name.chars().take(MAX_NAME_LEN).collect();
    let name = (!name.is_empty()).then(|| name.replace(is_harmful, "\u{fffd}"));
    keys.into_iter().map(|key| TrustedKey { key, name: name.clone() }).collect()
}

fn is_harmful(character: char) -> bool {
    character.is_control() || text::is_invisible(character) || character == '\u{2029}'
}

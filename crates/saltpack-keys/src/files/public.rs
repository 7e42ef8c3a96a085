//! Public keys, alone and in lists. Every route takes an entry through [`read`].

use std::time::SystemTime;

use saltpack_crypto::{PublicKey, SigningPublicKey};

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

/// Parses a key to encrypt to, in any supported format. Hex needs its label, such as `x25519-public:`.
///
/// # Errors
/// If `text` is not exactly one such key, or is an SSH line that has expired. A Keybase signing key is
/// rejected, since its owner could not decrypt.
pub fn parse_recipient(text: &str) -> Result<PublicKey, Error> {
    recipient(&only_entry(text)?, clock())
}

/// Parses a key to verify with, in any supported format. Bare hex is read as Ed25519.
///
/// # Errors
/// If `text` is not exactly one such key, or is a line that [`KeyFile::trusted_signers`] would skip.
pub fn parse_signer(text: &str) -> Result<SigningPublicKey, Error> {
    let keys = trusted(&only_entry(text)?, clock())?;
    signing_key(&keys, ErrorKind::WrongUse)
}

/// Parses a sender's key, in any supported format. Bare hex could be Ed25519 or X25519, so it returns
/// both.
///
/// # Errors
/// As for [`parse_signer`].
pub fn parse_sender(text: &str) -> Result<Vec<PublicKey>, Error> {
    trusted(&only_entry(text)?, clock())
}

impl KeyFile {
    /// The public keys to encrypt to, in any supported format. It skips the lines that rule themselves
    /// out: certificate authorities, and keys that have [expired](Self::at).
    ///
    /// # Errors
    /// If no key is left, any other line is not a [usable](Self::skip_unusable) public key, or
    /// post-quantum keys are mixed with others.
    pub fn recipients(&self) -> Result<KeyList<PublicKey>, Error> {
        let list = self.complete_list("recipient", |entry| recipient(entry, self.now))?;
        if list.keys.iter().any(PublicKey::is_post_quantum)
            && !list.keys.iter().all(PublicKey::is_post_quantum)
            && let Some(entry) = self.entries().find(Entry::is_post_quantum)
        {
            let cause =
                "this is a post-quantum key, which cannot be mixed with keys of other kinds";
            return Err(Error::wrong_use(cause).on_line(entry.first().number));
        }
        Ok(list)
    }

    /// The public keys of a file, to show or to convert. Their restrictions are ignored, so do not use this
    /// to decide whom to trust.
    ///
    /// # Errors
    /// If there is none, or a line is mistyped, secret, bare hex or [unusable](Self::skip_unusable).
    pub fn public_keys(&self) -> Result<KeyList<PublicKey>, Error> {
        self.complete_list("public key", |entry| only_meaning(entry, Purpose::Convert, None))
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
            let keys = trusted(entry, self.now)?;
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
            Ok(named(entry, trusted(entry, self.now)?))
        })
    }

    /// A list from which no owner is left out unasked.
    fn complete_list(
        &self,
        what: &str,
        read: impl Fn(&Entry<'_>) -> Result<PublicKey, Error>,
    ) -> Result<KeyList<PublicKey>, Error> {
        let list = KeyList::collect(what, self.entries(), |entry| Ok(vec![read(entry)?]))?;
        if !self.skips_unusable {
            list.check_none_unusable()?;
        }
        Ok(list)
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

/// The public keys that `entry` may be, if its restrictions allow this `purpose`. Only bare hex gives two.
fn read(
    entry: &Entry<'_>,
    purpose: Purpose,
    now: Option<SystemTime>,
) -> Result<Vec<PublicKey>, Error> {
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
    if matches!(entry.key, Ok(Key::Unchecked(_) | Key::KeybaseSigning(_)))
        && !keys.iter().all(hex::can_be_real)
    {
        return Err(Error::malformed(
            "the key is mistyped, or of another kind: no real key has these digits",
        ));
    }
    if let Ok(Key::Ssh(line)) = &entry.key {
        for restriction in &line.restrictions {
            restriction.check(purpose, now)?;
        }
    }
    Ok(keys)
}

/// For the uses where a wrong guess at bare hex would do harm.
fn only_meaning(
    entry: &Entry<'_>,
    purpose: Purpose,
    now: Option<SystemTime>,
) -> Result<PublicKey, Error> {
    let [key] = read(entry, purpose, now)?.try_into().map_err(|_| Error::bare_hex())?;
    Ok(key)
}

fn recipient(entry: &Entry<'_>, now: Option<SystemTime>) -> Result<PublicKey, Error> {
    let key = only_meaning(entry, Purpose::Encrypt, now)?;
    if matches!(entry.key, Ok(Key::KeybaseSigning(_))) {
        return Err(Error::wrong_use(
            "this is a Keybase signing key, and its owner could not decrypt: use their encryption key, whose ID starts with 0121",
        ));
    }
    Ok(key)
}

fn trusted(entry: &Entry<'_>, now: Option<SystemTime>) -> Result<Vec<PublicKey>, Error> {
    if entry.is_post_quantum() && !entry.has_secret() {
        second_key::check(entry, &[])?;
        let cause = "this is a post-quantum key, which cannot sign or send";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    read(entry, Purpose::Trust, now)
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

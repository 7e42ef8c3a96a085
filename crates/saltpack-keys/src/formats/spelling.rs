//! Writes keys as text.

use std::fmt::Write;

use base64ct::{Base64, Encoding};
use bech32::{Bech32, Hrp};
use saltpack_crypto::{BoxPublicKey, PublicKey, SigningPublicKey, wipe_stack_after};

use super::hex::{KEYBASE_ENCRYPTION, KEYBASE_SIGNING, KEYBASE_SUFFIX};
use super::kinds::{AGE, AGE_SECRET, SALTPACK_SECRET};
use super::ssh_blob::{self, ED25519};
use crate::keys::secret_key::Kind;
use crate::text::SecretText;
use crate::{Error, SecretKey};

/// A text format for a public key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Spelling {
    /// `kex1…`, an Ed25519 key as keys.pub writes it.
    Kex,
    /// `kbx1…`, an X25519 key as keys.pub writes it.
    Kbx,
    /// 64 hex digits, which do not say what kind of key they are.
    Hex,
    /// A Keybase key ID, of either kind.
    Keybase,
    /// `age1…`, an X25519 key, or `age1pq1…`, a post-quantum one.
    Age,
    /// `ssh-ed25519 …`.
    Ssh,
}

impl Spelling {
    /// Formats `key`. For an X25519 format, an Ed25519 key is converted.
    ///
    /// # Errors
    /// If the key cannot be written in this format.
    pub fn spell(self, key: &PublicKey) -> Result<String, Error> {
        if key.is_post_quantum() {
            return match self {
                Self::Age => Ok(key.to_bech32()),
                _ => {
                    Err(Error::wrong_use("this is a post-quantum key, whose only form is age1pq1…"))
                }
            };
        }

        Ok(match self {
            Self::Kex => signing_key(key)?.to_bech32(),
            Self::Kbx => box_key(key)?.to_bech32(),
            Self::Age => {
                bech32::encode::<Bech32>(Hrp::parse_unchecked(AGE), box_key(key)?.as_bytes())
                    .expect("a key is short")
            }
            Self::Hex => key.to_hex(),
            Self::Keybase if signing_key(key).is_ok() => {
                format!("{KEYBASE_SIGNING}{}{KEYBASE_SUFFIX}", key.to_hex())
            }
            Self::Keybase => format!("{KEYBASE_ENCRYPTION}{}{KEYBASE_SUFFIX}", key.to_hex()),
            Self::Ssh => {
                format!(
                    "{ED25519} {}",
                    Base64::encode_string(&ssh_blob::encode(&signing_key(key)?))
                )
            }
        })
    }
}

fn box_key(key: &PublicKey) -> Result<BoxPublicKey, Error> {
    key.to_box_key().map_err(Error::malformed)
}

fn signing_key(key: &PublicKey) -> Result<SigningPublicKey, Error> {
    match key {
        PublicKey::Signing(key) => Ok(*key),
        _ => Err(Error::wrong_use("this is an X25519 key, which has no Ed25519 form")),
    }
}

/// The line that is read back as the same key.
pub fn secret_line(key: &SecretKey) -> SecretText {
    let (prefix, bytes) = match &key.0 {
        Kind::Identity(key) => (SALTPACK_SECRET, key.expose_seed()),
        Kind::Box(key) => (AGE_SECRET, key.expose_secret()),
        #[cfg(feature = "post-quantum")]
        Kind::PostQuantum(key) => (super::kinds::AGE_POST_QUANTUM_SECRET, key.expose_seed()),
        Kind::Paper(.., phrase) => return phrase.0.clone(),
        Kind::Raw(key, _) => return in_hex(key.expose_seed()),
    };
    let mut line = SecretText::new(String::with_capacity(128));
    let prefix = Hrp::parse_unchecked(prefix);
    wipe_stack_after(|| bech32::encode_upper_to_fmt::<Bech32, _>(&mut *line, prefix, bytes))
        .expect("a key is short");
    line
}

fn in_hex(secret: &[u8; 32]) -> SecretText {
    let mut line = SecretText::new(String::with_capacity(64));
    for byte in secret {
        _ = write!(line, "{byte:02x}");
    }
    line
}

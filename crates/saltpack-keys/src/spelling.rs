use bech32::{Bech32, Hrp};
use saltpack_crypto::{PublicKey, SigningPublicKey};

use crate::Error;

pub(crate) const KEX: &str = "kex";
pub(crate) const KBX: &str = "kbx";
pub(crate) const AGE: &str = "age";
pub(crate) const AGE_SECRET: &str = "age-secret-key-";
pub(crate) const SALTPACK_SECRET: &str = "saltpack-secret-key-";

/// A Keybase key ID is one of these, the key, and the suffix.
pub(crate) const KEYBASE_SIGNING: &str = "0120";
pub(crate) const KEYBASE_ENCRYPTION: &str = "0121";
pub(crate) const KEYBASE_SUFFIX: &str = "0a";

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
    /// `age1…`, an X25519 key.
    Age,
    /// `ssh-ed25519 …`. It needs the `ssh` feature.
    Ssh,
}

impl Spelling {
    /// `kex1…` for an Ed25519 key, and `kbx1…` for an X25519 key.
    pub fn usual(key: impl Into<PublicKey>) -> String {
        key.into().to_bech32()
    }

    /// Formats `key`. For an X25519 format, an Ed25519 key is converted.
    ///
    /// # Errors
    /// If the key cannot be written in this format.
    pub fn spell(self, key: &PublicKey) -> Result<String, Error> {
        let box_key = || key.to_box_key().map_err(Error::malformed);
        let signing_key = || -> Result<SigningPublicKey, Error> {
            let PublicKey::Signing(key) = key else {
                return Err(Error::wrong_use("this is an X25519 key, which has no Ed25519 form"));
            };
            Ok(*key)
        };
        Ok(match self {
            Self::Kex => signing_key()?.to_bech32(),
            Self::Kbx => box_key()?.to_bech32(),
            Self::Age => bech32::encode::<Bech32>(Hrp::parse_unchecked(AGE), box_key()?.as_bytes())
                .expect("a key is short"),
            Self::Hex => key.to_string(),
            Self::Keybase if signing_key().is_ok() => {
                format!("{KEYBASE_SIGNING}{key}{KEYBASE_SUFFIX}")
            }
            Self::Keybase => format!("{KEYBASE_ENCRYPTION}{key}{KEYBASE_SUFFIX}"),
            Self::Ssh => crate::ssh::spell(&signing_key()?)?,
        })
    }
}

//! Public keys as text. Bech32 says which kind a key is, and has a checksum. Hex does neither.

use std::str::FromStr;

use bech32::primitives::decode::CheckedHrpstring;
use bech32::{Bech32, Hrp};

use crate::{BoxPublicKey, ParseKeyError, PublicKey, SigningPublicKey};

const ED25519: Hrp = Hrp::parse_unchecked("kex");
const X25519: Hrp = Hrp::parse_unchecked("kbx");

impl PublicKey {
    /// The key as `kex1…` or `kbx1…`. Store keys in this form, which `parse` reads back.
    ///
    /// ```
    /// use saltpack_crypto::{PublicKey, SigningSecretKey};
    ///
    /// let key = PublicKey::from(SigningSecretKey::generate().public());
    /// assert_eq!(key.to_bech32().parse(), Ok(key.clone()));
    /// // `to_string` gives hex, which does not say what kind of key it is.
    /// assert!(key.to_string().parse::<PublicKey>().is_err());
    /// ```
    pub fn to_bech32(&self) -> String {
        let prefix = match self {
            Self::Signing(_) => ED25519,
            Self::Box(_) => X25519,
        };
        bech32::encode::<Bech32>(prefix, self.as_bytes()).expect("a key is short")
    }
}

/// Reads `kex1…` or `kbx1…`, and refuses hex.
impl FromStr for PublicKey {
    type Err = ParseKeyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if from_hex(text).is_some() {
            return Err(ParseKeyError(
                "hex does not say which kind of key it is: use kex1… or kbx1…",
            ));
        }
        let start = text.trim().get(..4).unwrap_or_default().to_ascii_lowercase();
        if !matches!(start.as_str(), "kex1" | "kbx1") {
            return Err(ParseKeyError("a public key starts with kex1 or kbx1"));
        }
        let mistyped = ParseKeyError("the key is mistyped: its checksum or its length is wrong");
        let checked = CheckedHrpstring::new::<Bech32>(text.trim()).map_err(|_| mistyped)?;
        checked.validate_segwit_padding().map_err(|_| mistyped)?;
        let bytes: Vec<u8> = checked.byte_iter().collect();
        match (checked.hrp(), bytes[..].try_into().ok()) {
            (prefix, Some(bytes)) if prefix == ED25519 => {
                Ok(SigningPublicKey::from_bytes(bytes).into())
            }
            (prefix, Some(bytes)) if prefix == X25519 => Ok(BoxPublicKey::from_bytes(bytes).into()),
            _ => Err(mistyped),
        }
    }
}

fn from_hex(text: &str) -> Option<[u8; 32]> {
    let digits: &[u8; 64] = text.trim().as_bytes().try_into().ok()?;
    let mut bytes = [0; 32];
    for (index, digit) in digits.iter().enumerate() {
        bytes[index / 2] = bytes[index / 2] << 4 | char::from(*digit).to_digit(16)? as u8;
    }
    Some(bytes)
}

macro_rules! one_kind {
    ($name:ident, $variant:ident, $form:literal, $other_kind:literal) => {
        impl $name {
            #[doc = concat!("The key as `", $form, "`. Store keys in this form, and not as hex.")]
            pub fn to_bech32(&self) -> String {
                PublicKey::from(self).to_bech32()
            }
        }

        #[doc = concat!("Reads `", $form, "`, or the 64 hex digits that `Display` writes.")]
        impl FromStr for $name {
            type Err = ParseKeyError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                if let Some(bytes) = from_hex(text) {
                    return Ok(Self::from_bytes(&bytes));
                }
                match text.parse()? {
                    PublicKey::$variant(key) => Ok(key),
                    _ => Err(ParseKeyError($other_kind)),
                }
            }
        }
    };
}

one_kind!(
    SigningPublicKey,
    Signing,
    "kex1…",
    "this is an X25519 key, where an Ed25519 key (kex1…) is needed"
);
one_kind!(
    BoxPublicKey,
    Box,
    "kbx1…",
    "this is an Ed25519 key, where an X25519 key (kbx1…) is needed"
);

#[cfg(feature = "serde")]
macro_rules! as_string {
    ($($name:ty),*) => {$(
        /// Writes Bech32, in every format.
        impl serde_core::Serialize for $name {
            fn serialize<S: serde_core::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.serialize_str(&self.to_bech32())
            }
        }

        impl<'de> serde_core::Deserialize<'de> for $name {
            fn deserialize<D: serde_core::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde_core::de::Error::custom)
            }
        }
    )*};
}

#[cfg(feature = "serde")]
as_string!(PublicKey, SigningPublicKey, BoxPublicKey);

//! Public keys as text. Bech32 says which kind a key is, and has a checksum. Hex does neither.

use std::fmt;
use std::str::FromStr;

use bech32::primitives::decode::CheckedHrpstring;
use bech32::{Bech32, Checksum, Hrp};

#[cfg(feature = "post-quantum")]
use crate::XWingPublicKey;
use crate::{BoxPublicKey, ParseKeyError, PublicKey, SigningPublicKey};

const ED25519: Hrp = Hrp::parse_unchecked("kex");
const X25519: Hrp = Hrp::parse_unchecked("kbx");
#[cfg(feature = "post-quantum")]
const XWING: Hrp = Hrp::parse_unchecked("age1pq");

const MISTYPED: ParseKeyError =
    ParseKeyError("the key is mistyped: its checksum or its length is wrong");

/// Bech32 without its limit of 1,023 characters, as age uses it.
enum LongBech32 {}

impl Checksum for LongBech32 {
    type MidstateRepr = <Bech32 as Checksum>::MidstateRepr;
    type CorrectionField = <Bech32 as Checksum>::CorrectionField;
    const ROOT_GENERATOR: Self::CorrectionField = Bech32::ROOT_GENERATOR;
    const ROOT_EXPONENTS: std::ops::RangeInclusive<usize> = Bech32::ROOT_EXPONENTS;
    const CODE_LENGTH: usize = usize::MAX;
    const CHECKSUM_LENGTH: usize = Bech32::CHECKSUM_LENGTH;
    const GENERATOR_SH: [Self::MidstateRepr; 5] = Bech32::GENERATOR_SH;
    const TARGET_RESIDUE: Self::MidstateRepr = Bech32::TARGET_RESIDUE;
}

impl PublicKey {
    /// The key as `kex1…`, `kbx1…` or `age1pq1…`. `Display` writes the same, and `parse` reads it back.
    ///
    /// ```
    /// use saltpack_crypto::{PublicKey, SigningSecretKey};
    ///
    /// let key = PublicKey::from(SigningSecretKey::generate().public());
    /// assert_eq!(key.to_string().parse(), Ok(key.clone()));
    /// assert!(key.to_hex().parse::<PublicKey>().is_err());
    /// ```
    pub fn to_bech32(&self) -> String {
        let prefix = match self {
            Self::Signing(_) => ED25519,
            Self::Box(_) => X25519,
            #[cfg(feature = "post-quantum")]
            Self::XWing(_) => XWING,
        };
        bech32::encode::<LongBech32>(prefix, self.as_bytes()).expect("any length is allowed")
    }

    /// The key's bytes in hex, for other programs. Hex does not say what kind of key it is.
    pub fn to_hex(&self) -> String {
        self.as_bytes().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

macro_rules! display_as_bech32 {
    ($($name:ty),*) => {$(
        /// Writes Bech32, which `parse` reads back.
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.to_bech32())
            }
        }
    )*};
}

display_as_bech32!(PublicKey, SigningPublicKey, BoxPublicKey);
#[cfg(feature = "post-quantum")]
display_as_bech32!(XWingPublicKey);

/// Reads what `to_bech32` writes, and refuses hex.
impl FromStr for PublicKey {
    type Err = ParseKeyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if from_hex(text).is_some() {
            return Err(ParseKeyError(
                "hex does not say which kind of key it is: use kex1… or kbx1…",
            ));
        }
        #[cfg(feature = "post-quantum")]
        if starts_with(text, XWING) {
            return text.parse().map(Self::XWing);
        }
        if starts_with(text, ED25519) {
            Ok(SigningPublicKey::from_bytes(&decode(text, ED25519)?).into())
        } else if starts_with(text, X25519) {
            Ok(BoxPublicKey::from_bytes(&decode(text, X25519)?).into())
        } else {
            Err(ParseKeyError("a public key starts with kex1 or kbx1"))
        }
    }
}

fn starts_with(text: &str, prefix: Hrp) -> bool {
    let start = format!("{prefix}1");
    text.trim().get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(&start))
}

fn decode<const LEN: usize>(text: &str, prefix: Hrp) -> Result<[u8; LEN], ParseKeyError> {
    let checked = CheckedHrpstring::new::<LongBech32>(text.trim()).map_err(|_| MISTYPED)?;
    if checked.hrp() != prefix || checked.validate_segwit_padding().is_err() {
        return Err(MISTYPED);
    }
    checked.byte_iter().collect::<Vec<u8>>().try_into().map_err(|_| MISTYPED)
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
            #[doc = concat!("The key as `", $form, "`, as `Display` writes it.")]
            pub fn to_bech32(&self) -> String {
                PublicKey::from(self).to_bech32()
            }

            /// The key's bytes in hex, for other programs. Hex does not say what kind of key it is.
            pub fn to_hex(&self) -> String {
                PublicKey::from(self).to_hex()
            }
        }

        #[doc = concat!("Reads `", $form, "`, or 64 hex digits, whose kind this type gives.")]
        impl FromStr for $name {
            type Err = ParseKeyError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                if let Some(bytes) = from_hex(text) {
                    return Ok(Self::from_bytes(&bytes));
                }
                match text.parse()? {
                    PublicKey::$variant(key) => Ok(key),
                    key if key.is_post_quantum() => Err(ParseKeyError(
                        "this is a post-quantum key, which can only be a recipient",
                    )),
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

#[cfg(feature = "post-quantum")]
impl XWingPublicKey {
    /// The key as `age1pq1…`, which has 1,959 characters.
    pub fn to_bech32(&self) -> String {
        PublicKey::from(self).to_bech32()
    }
}

/// Reads `age1pq1…`.
#[cfg(feature = "post-quantum")]
impl FromStr for XWingPublicKey {
    type Err = ParseKeyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if !starts_with(text, XWING) {
            return Err(ParseKeyError("a post-quantum public key starts with age1pq1"));
        }
        decode(text, XWING).map(|bytes| Self::from_bytes(&bytes))
    }
}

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
#[cfg(all(feature = "serde", feature = "post-quantum"))]
as_string!(XWingPublicKey);

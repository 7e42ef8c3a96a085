//! The one route from text to a key, whatever the key is wanted for.

use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, PublicKey, SharedKey, SigningPublicKey, SigningSecretKey,
};

use super::bech32;
use super::hex::{self, Bytes, KEYBASE_ENCRYPTION, KEYBASE_SIGNING};
use super::kinds::{self, Curve, Extent, Format, Kind, Secrecy};
use super::ssh_line::{self, SshLine};
use crate::keys::paper_key;
use crate::text::{self, SecretText};
use crate::{Error, SecretKey};

/// In base64, with the name of its algorithm and its ID.
const MINISIGN_PUBLIC_LEN: usize = 56;

pub enum Key {
    Public(PublicKey),
    /// A public key in labelled hex, or a Keybase encryption key. Neither has a checksum.
    Unchecked(PublicKey),
    /// It has no checksum either, and its owner cannot decrypt with it.
    KeybaseSigning(SigningPublicKey),
    Ssh(SshLine),
    /// 64 hex digits without a label: public or secret, Ed25519 or X25519.
    Hex(Bytes),
    Secret(SecretKey),
    Shared(Vec<u8>, SharedKey),
    /// The words of a paper key, which are not yet checked.
    Paper(SecretText),
    /// It may take a password hash to open, so it is opened only when it is wanted.
    Block(Format, SecretText),
}

impl Key {
    /// The public keys that this may be.
    pub fn meanings(&self) -> Vec<PublicKey> {
        match self {
            Self::Public(key) | Self::Unchecked(key) => vec![key.clone()],
            Self::KeybaseSigning(key) | Self::Ssh(SshLine { key, .. }) => vec![key.into()],
            Self::Hex(bytes) => vec![
                SigningPublicKey::from_bytes(bytes).into(),
                BoxPublicKey::from_bytes(bytes).into(),
            ],
            _ => Vec::new(),
        }
    }

    /// Whether loading it may take a password hash.
    pub fn is_slow(&self) -> bool {
        match self {
            Self::Paper(words) => paper_key::count_words(words) >= paper_key::MIN_WORDS,
            Self::Block(format, _) => *format != Format::Spki,
            _ => false,
        }
    }
}

/// Reads one key. The error is `Unsupported` for a key of a kind that saltpack cannot use, and any
/// other error is a mistake.
pub fn parse(saved: &str) -> Result<Key, Error> {
    let tidy = text::tidy(saved);
    let squeezed = text::squeeze(&tidy);
    let kind = kinds::of(&squeezed);
    // The principals of an SSH line may start as any other key does.
    if kind.as_ref().is_none_or(|kind| kind.extent == Extent::Line)
        && let Some(line) = ssh_line::parse(saved, &tidy)
    {
        return line.map(Key::Ssh);
    }
    match kind {
        Some(kind) => parse_kind(&kind, tidy, &squeezed),
        None => parse_unmarked(&tidy, &squeezed),
    }
}

/// Whether a line starts a secret key, even a damaged one, or one that saltpack cannot use.
pub fn is_secret(saved: &str) -> bool {
    let squeezed = text::squeeze(&text::tidy(saved));

    kinds::starts_secret(&squeezed)
        || bech32::valid_prefix(&squeezed).is_some_and(is_secret_prefix)
        || matches!(parse(saved), Ok(Key::Secret(_) | Key::Shared(..)))
}

fn is_secret_prefix(prefix: &str) -> bool {
    prefix.starts_with("age-") || prefix.contains("sec") || prefix.contains("priv")
}

fn parse_kind(kind: &Kind, tidy: SecretText, squeezed: &str) -> Result<Key, Error> {
    let bytes = || bech32::decode(squeezed, kind.start);
    let data = &squeezed[kind.start.len()..];
    // A plugin's name comes between two `1`s, and so is part of the prefix.
    let is_plugin = kind.start == "age1"
        && bech32::valid_prefix(squeezed).is_some_and(|name| name != kinds::AGE);
    Ok(match kind.format {
        Format::Foreign(what) => return Err(Error::unsupported(what)),
        _ if kind.extent == Extent::Line && kinds::has_secret_mark(data) => {
            return Err(Error::malformed(
                "this line has more than one key: give each its own line",
            ));
        }
        _ if is_plugin => return Err(Error::unsupported(kinds::AGE_PLUGIN)),
        Format::Ed25519Public => Key::Public(SigningPublicKey::from_bytes(&*bytes()?).into()),
        Format::X25519Public => Key::Public(BoxPublicKey::from_bytes(&*bytes()?).into()),
        Format::Ed25519Seed => Key::Secret(SigningSecretKey::from_seed(&*bytes()?).into()),
        Format::X25519Secret => Key::Secret(BoxSecretKey::from_bytes(&*bytes()?).into()),
        Format::Hex(curve, secrecy) => parse_labelled(data, curve, secrecy)?,
        #[cfg(feature = "post-quantum")]
        Format::XWingPublic => Key::Public(squeezed.parse().map_err(Error::malformed)?),
        #[cfg(feature = "post-quantum")]
        Format::XWingSeed => Key::Secret(crate::XWingSecretKey::from_seed(&*bytes()?).into()),
        #[cfg(not(feature = "post-quantum"))]
        Format::XWingPublic | Format::XWingSeed => {
            return Err(Error::unsupported("a post-quantum key of age"));
        }
        block => Key::Block(block, tidy),
    })
}

fn parse_labelled(digits: &str, curve: Curve, secrecy: Secrecy) -> Result<Key, Error> {
    let bytes = hex::decode(digits).ok_or_else(|| {
        Error::malformed("the key is mistyped: 64 hex digits must follow its label")
    })?;
    Ok(match (curve, secrecy) {
        (Curve::Ed25519, Secrecy::Public) => {
            Key::Unchecked(SigningPublicKey::from_bytes(&bytes).into())
        }
        (Curve::X25519, Secrecy::Public) => Key::Unchecked(BoxPublicKey::from_bytes(&bytes).into()),
        (Curve::Ed25519, Secrecy::Secret) => {
            Key::Secret(SigningSecretKey::from_seed(&bytes).into())
        }
        (Curve::X25519, Secrecy::Secret) => Key::Secret(BoxSecretKey::from_bytes(&bytes).into()),
    })
}

fn parse_unmarked(tidy: &str, squeezed: &str) -> Result<Key, Error> {
    let digits = squeezed.strip_prefix("0x").unwrap_or(squeezed);
    if !digits.is_empty() && hex::is_hex(digits) {
        parse_hex(digits)
    } else if let Some((identifier, key)) = squeezed.split_once(':')
        && (hex::is_hex(identifier) || hex::decode(key).is_some())
    {
        parse_shared(identifier, key)
    } else if let Some(words) = paper_key::words_in(tidy) {
        Ok(Key::Paper(words))
    } else if bech32::valid_prefix(squeezed).is_some() {
        Err(Error::unsupported("a Bech32 key of another program"))
    } else if tidy.starts_with("RW") && tidy.len() == MINISIGN_PUBLIC_LEN {
        Err(Error::unsupported(kinds::MINISIGN))
    } else if tidy.contains('\x1b') {
        Err(Error::malformed("this has a terminal's colour codes in it: save it as plain text"))
    } else {
        Err(Error::not_a_key())
    }
}

fn parse_hex(digits: &str) -> Result<Key, Error> {
    if let Some(bytes) = hex::decode(digits) {
        Ok(Key::Hex(bytes))
    } else if let Some(bytes) = hex::keybase_id(digits, KEYBASE_SIGNING) {
        Ok(Key::KeybaseSigning(SigningPublicKey::from_bytes(&bytes)))
    } else if let Some(bytes) = hex::keybase_id(digits, KEYBASE_ENCRYPTION) {
        Ok(Key::Unchecked(BoxPublicKey::from_bytes(&bytes).into()))
    } else if let Some((seed, public)) = digits.split_at_checked(64)
        && let (Some(seed), Some(public)) = (hex::decode(seed), hex::decode(public))
    {
        let key = SigningSecretKey::from_seed(&seed);
        if *key.public().as_bytes() != **public {
            let cause = "the secret key is mistyped, or is two keys on one line: its two halves do not belong together";
            return Err(Error::malformed(cause));
        }
        Ok(Key::Secret(key.into()))
    } else if digits.len() == 70 {
        Err(Error::malformed(
            "the Keybase key ID is mistyped, or is of a PGP key: it should be 0120…0a or 0121…0a",
        ))
    } else {
        let count = digits.len();
        Err(Error::malformed(format!("the key is mistyped: it has {count} hex digits, not 64")))
    }
}

fn parse_shared(identifier: &str, key: &str) -> Result<Key, Error> {
    let identifier = ::hex::decode(identifier)
        .map_err(|_| Error::malformed("a shared key's identifier must be pairs of hex digits"))?;
    let key =
        hex::decode(key).ok_or_else(|| Error::malformed("the shared key is not 64 hex digits"))?;
    Ok(Key::Shared(identifier, SharedKey::from_bytes(&key)))
}

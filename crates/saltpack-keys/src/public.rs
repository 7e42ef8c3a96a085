//! Public keys, by what they are to be used for. That decides what raw hex means.

use saltpack_crypto::{BoxPublicKey, PublicKey, SigningPublicKey};

use crate::token::{self, Token};
use crate::{Error, ErrorKind, text};

/// A key to encrypt to, in any spelling. Raw hex is X25519.
///
/// # Errors
/// If `text` is no such key. A Keybase signing key is none, since its owner could not decrypt.
pub fn parse_recipient(text: &str) -> Result<PublicKey, Error> {
    match parse(text)? {
        Token::Signing(key) => Ok(key.into()),
        Token::Box(key) => Ok(key.into()),
        Token::Raw(bytes) => Ok(BoxPublicKey::from_bytes(&bytes).into()),
        Token::KeybaseSigning(_) => Err(Error::wrong_use(
            "this is a Keybase signing key, and its owner could not decrypt: use their encryption key, whose ID starts with 0121",
        )),
        _ => Err(not_public()),
    }
}

/// A key to verify with, in any spelling. Raw hex is Ed25519.
///
/// # Errors
/// If `text` is no such key.
pub fn parse_signer(text: &str) -> Result<SigningPublicKey, Error> {
    match parse(text)? {
        Token::Signing(key) | Token::KeybaseSigning(key) => Ok(key),
        Token::Raw(bytes) => Ok(SigningPublicKey::from_bytes(&bytes)),
        Token::Box(_) => Err(Error::wrong_use(
            "this is an X25519 key, which cannot sign: use the Ed25519 key, such as kex1…",
        )),
        _ => Err(not_public()),
    }
}

/// The keys that a sender's key, in any spelling, may stand for. Raw hex is of either kind.
///
/// # Errors
/// If `text` is no public key.
pub fn parse_sender(text: &str) -> Result<Vec<PublicKey>, Error> {
    match parse(text)? {
        Token::Signing(key) | Token::KeybaseSigning(key) => Ok(vec![key.into()]),
        Token::Box(key) => Ok(vec![key.into()]),
        Token::Raw(bytes) => Ok(vec![
            SigningPublicKey::from_bytes(&bytes).into(),
            BoxPublicKey::from_bytes(&bytes).into(),
        ]),
        _ => Err(not_public()),
    }
}

/// Whether `text`, which was meant to be a name, may be a secret key, even a mistyped one. If so,
/// an error should not repeat it.
pub fn looks_secret(text: &str) -> bool {
    let squeezed = text::squeeze(text);
    let longest_hex = squeezed.split(|c: char| !c.is_ascii_hexdigit()).map(str::len).max();
    ["secret-key-1", "privatekey-----"].iter().any(|sign| squeezed.contains(sign))
        || (longest_hex >= Some(48) && !text.contains(['/', '\\', '.']))
        || matches!(parse(text), Ok(Token::PaperKey))
}

fn parse(text: &str) -> Result<Token, Error> {
    if text.contains("PRIVATE KEY-----") && text.contains("OPENSSH") {
        return Err(not_public());
    }
    // Only the first of several would be seen, if that is an SSH key with its comment.
    if text.trim().contains(['\n', '\r']) {
        return Err(Error::malformed("this is several lines, where one key is needed"));
    }
    token::parse(&text::tidy(text))
}

pub(crate) fn not_public() -> Error {
    Error::new(
        ErrorKind::SecretForPublic,
        "this is a secret key, where a public one is needed: keep it to yourself",
    )
}

//! Parses public keys. Their intended use decides whether raw hex is Ed25519 or X25519.

use saltpack_crypto::{BoxPublicKey, BoxSecretKey, KeyAgreement, PublicKey, SigningPublicKey};

use crate::ssh_options::{self, SshLine};
use crate::token::{self, Token};
use crate::{Error, ErrorKind, pem, second_key, text};

/// 5L - 1 in little-endian order, where L is the order of the prime-order group. Of the scalars
/// that are -1 modulo L, it is one that X25519's clamping leaves as it is.
const MINUS_ONE: [u8; 32] = [
    0xa0, 0x23, 0xcd, 0xd0, 0x83, 0xef, 0x5b, 0xb8, 0x2f, 0x10, 0xd6, 0x2e, 0x59, 0xe1, 0x5a, 0x68,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x50,
];

/// Parses a key to encrypt to, in any supported format. Raw hex is read as X25519.
///
/// # Errors
/// If `text` is not exactly one such key. A Keybase signing key is rejected, since its owner could not
/// decrypt. So is hex that can only be an Ed25519 key, but about 3% of Ed25519 keys are also valid
/// X25519 keys and cannot be detected.
pub fn parse_recipient(text: &str) -> Result<PublicKey, Error> {
    match parse(text)? {
        Token::Signing(key) => Ok(key.into()),
        Token::Box(key) => Ok(key.into()),
        Token::Raw(bytes) => {
            let key = BoxPublicKey::from_bytes(&bytes);
            if SigningPublicKey::from_bytes(&bytes).to_box_key().is_ok() && !has_secret_key(&key) {
                return Err(Error::wrong_use(
                    "this is the hex of an Ed25519 key, but hex is read as X25519 and nobody could decrypt: use the key's kex1… form",
                ));
            }
            Ok(key.into())
        }
        Token::KeybaseSigning(_) => Err(Error::wrong_use(
            "this is a Keybase signing key, and its owner could not decrypt: use their encryption key, whose ID starts with 0121",
        )),
        _ => Err(Error::not_public()),
    }
}

/// Parses a key to verify with, in any supported format. Raw hex is read as Ed25519.
///
/// # Errors
/// If `text` is not exactly one such key.
pub fn parse_signer(text: &str) -> Result<SigningPublicKey, Error> {
    match parse(text)? {
        Token::Signing(key) | Token::KeybaseSigning(key) => Ok(key),
        Token::Raw(bytes) => Ok(SigningPublicKey::from_bytes(&bytes)),
        Token::Box(_) => Err(Error::wrong_use(
            "this is an X25519 key, which cannot sign: use the Ed25519 key, such as kex1…",
        )),
        _ => Err(Error::not_public()),
    }
}

/// Parses a sender's key, in any supported format. Raw hex could be Ed25519 or X25519, so it returns
/// both.
///
/// # Errors
/// If `text` is not exactly one public key.
pub fn parse_sender(text: &str) -> Result<Vec<PublicKey>, Error> {
    meanings(&parse(text)?)
}

fn meanings(token: &Token) -> Result<Vec<PublicKey>, Error> {
    match token {
        Token::Signing(key) | Token::KeybaseSigning(key) => Ok(vec![key.into()]),
        Token::Box(key) => Ok(vec![key.into()]),
        Token::Raw(bytes) => Ok(vec![
            SigningPublicKey::from_bytes(bytes).into(),
            BoxPublicKey::from_bytes(bytes).into(),
        ]),
        _ => Err(Error::not_public()),
    }
}

/// Whether some secret key has this public key. Such a point is in the prime-order group, where
/// multiplying by -1 keeps its u-coordinate.
pub(crate) fn has_secret_key(key: &BoxPublicKey) -> bool {
    let product = BoxSecretKey::from_bytes(&MINUS_ONE).agree(key);
    product.is_ok_and(|product| product.expose_secret() == key.as_bytes())
}

pub(crate) fn parse(text: &str) -> Result<Token, Error> {
    if text.contains("PRIVATE KEY-----") && text.contains("OPENSSH") {
        return Err(Error::not_public());
    }
    if let Some(label) = pem::label(text) {
        return Ok(match pem::public_key(label, text)? {
            PublicKey::Signing(key) => Token::Signing(key),
            other => Token::Box(other.to_box_key().map_err(Error::malformed)?),
        });
    }
    if text::tidy(text).starts_with("@cert-authority")
        || SshLine::parse(text).is_some_and(|line| line.is_authority())
    {
        let cause = "this is the key of a certificate authority, and not of a person";
        return Err(Error::new(ErrorKind::Unsupported, cause));
    }
    if text.trim().contains(['\n', '\r']) {
        return Err(Error::malformed("this is several lines, where one key is needed"));
    }
    let token = token::parse(&text::tidy(ssh_options::from_key_type(text).unwrap_or(text)))?;
    if second_key::is_on(text, &meanings(&token)?) {
        return Err(second_key::error());
    }
    Ok(token)
}

//! Identifies the format of a line, public or secret, so that an error can say what was given instead.

use bech32::Bech32;
use bech32::primitives::decode::CheckedHrpstring;
use saltpack_crypto::{BoxPublicKey, BoxSecretKey, SharedKey, SigningPublicKey, SigningSecretKey};
use zeroize::Zeroizing;

use crate::spelling::{
    AGE, AGE_SECRET, KBX, KEX, KEYBASE_ENCRYPTION, KEYBASE_SIGNING, KEYBASE_SUFFIX, SALTPACK_SECRET,
};
use crate::{Error, ssh, text};

type Bytes = Zeroizing<[u8; 32]>;

/// Fewer words than this are not taken for a paper key that lacks some.
const MIN_WORDS_OF_A_PHRASE: usize = 6;

const OTHER_PEM: &str = "a PEM file of another kind, such as a certificate";

pub(crate) enum Token {
    Signing(SigningPublicKey),
    KeybaseSigning(SigningPublicKey),
    Box(BoxPublicKey),
    /// 64 hex digits: public or secret, Ed25519 or X25519.
    Raw(Bytes),
    SigningSecret(SigningSecretKey),
    BoxSecret(BoxSecretKey),
    /// Words, which are not yet checked.
    PaperKey,
}

/// `line` is [tidy](text::tidy).
pub(crate) fn parse(line: &str) -> Result<Token, Error> {
    let squeezed = text::squeeze(line);
    let hex_digits = squeezed.strip_prefix("0x").unwrap_or(&squeezed);
    let after =
        |prefix: &str| squeezed.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('1'));
    let bech32 = |prefix| after(prefix).map(|_| parse_bech32(&squeezed, prefix));

    if let Some(what) = foreign_kind(line) {
        Err(Error::unsupported(what))
    } else if line.starts_with('@') {
        Err(Error::wrong_use("this SSH key is marked as revoked or as an authority"))
    } else if let Some(key) = ssh_key_in(line) {
        ssh::parse_public(key).map(Token::Signing)
    } else if after(AGE).is_some_and(|rest| rest.len() > 64 && rest.contains('1'))
        || squeezed.starts_with("age-plugin-")
    {
        Err(Error::unsupported("a key of an age plugin"))
    } else if let Some(key) = bech32(KEX) {
        Ok(Token::Signing(SigningPublicKey::from_bytes(&*key?)))
    } else if let Some(key) = bech32(KBX).or_else(|| bech32(AGE)) {
        Ok(Token::Box(BoxPublicKey::from_bytes(&*key?)))
    } else if let Some(seed) = bech32(SALTPACK_SECRET) {
        Ok(Token::SigningSecret(SigningSecretKey::from_seed(&*seed?)))
    } else if let Some(key) = bech32(AGE_SECRET) {
        Ok(Token::BoxSecret(BoxSecretKey::from_bytes(&*key?)))
    } else if !hex_digits.is_empty() && hex_digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        parse_hex(hex_digits)
    } else if line.split(' ').count() >= MIN_WORDS_OF_A_PHRASE
        && squeezed.chars().all(char::is_alphabetic)
    {
        Ok(Token::PaperKey)
    } else if squeezed.split_once(':').is_some_and(|(_, key)| key_from_hex(key).is_some()) {
        Err(Error::wrong_use(
            "this is a shared key, which only signcryption can use, and only as such",
        ))
    } else if line.contains('\x1b') {
        Err(Error::malformed("this has a terminal's colour codes in it: save it as plain text"))
    } else {
        Err(Error::malformed("this is not a key in any known spelling, or it is mistyped"))
    }
}

/// The word after `ssh-ed25519`. Options may come before it, and may quote anything.
fn ssh_key_in(line: &str) -> Option<&str> {
    let (mut is_quoted, mut previous) = (false, ' ');
    let words = line.split(|character| {
        is_quoted ^= character == '"' && previous != '\\';
        previous = character;
        character == ' ' && !is_quoted
    });
    words.skip_while(|word| !word.eq_ignore_ascii_case("ssh-ed25519")).nth(1)
}

/// The error for a block of PEM that cannot be a key of ours.
pub(crate) fn foreign(block: &str) -> Error {
    Error::unsupported(foreign_kind(block).unwrap_or(OTHER_PEM))
}

/// What a line is, or starts, that has a key of another algorithm or program.
fn foreign_kind(line: &str) -> Option<&'static str> {
    const SIGNS: [(&str, &str); 12] = [
        ("ssh-rsa", "an RSA key"),
        ("-----begin rsa ", "an RSA key"),
        ("ssh-dss", "a DSA key"),
        ("-----begin dsa ", "a DSA key"),
        ("ecdsa-sha2-", "an ECDSA key"),
        ("-----begin ec ", "an ECDSA key"),
        ("sk-", "an SSH key that lives in a security token"),
        ("ssh-ed25519-cert", "an SSH certificate"),
        ("-----begin pgp ", "a PGP key"),
        ("putty-user-key-file", "a PuTTY key (export it in OpenSSH's format)"),
        ("---- begin ssh2 ", "a key in SSH2 format (convert it with `ssh-keygen -i`)"),
        ("-----begin ", OTHER_PEM),
    ];
    // What follows the type of an SSH key is the key and its comment.
    let word_starts = [0].into_iter().chain(line.match_indices(' ').map(|(index, _)| index + 1));
    let starts_with = |index: usize, sign: &str| {
        line.as_bytes()[index..]
            .get(..sign.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(sign.as_bytes()))
    };
    let mut starts = word_starts.take_while(|index| !starts_with(*index, "ssh-ed25519 "));
    starts
        .find_map(|index| SIGNS.iter().find(|(sign, _)| starts_with(index, sign)))
        .map(|(_, what)| *what)
}

fn parse_bech32(text: &str, prefix: &str) -> Result<Bytes, Error> {
    let expected_len = prefix.len() + 1 + 52 + 6;
    if text.len() != expected_len {
        let (len, hint) = (
            text.chars().count(),
            if text.len() > expected_len { "; a comment needs a #" } else { "" },
        );
        return Err(Error::malformed(format!(
            "the key is mistyped: it has {len} characters, not {expected_len}{hint}"
        )));
    }
    let checked = CheckedHrpstring::new::<Bech32>(text).ok();
    let checked = checked
        .filter(|text| text.hrp().len() == prefix.len() && text.validate_segwit_padding().is_ok());
    let checked =
        checked.ok_or_else(|| Error::malformed("the key is mistyped: its checksum is wrong"))?;
    let mut key = Bytes::default();
    key.iter_mut().zip(checked.byte_iter()).for_each(|(place, byte)| *place = byte);
    Ok(key)
}

fn parse_hex(digits: &str) -> Result<Token, Error> {
    let key_id =
        |prefix| digits.strip_prefix(prefix)?.strip_suffix(KEYBASE_SUFFIX).and_then(key_from_hex);
    if let Some(key) = key_from_hex(digits) {
        Ok(Token::Raw(key))
    } else if let Some(key) = key_id(KEYBASE_SIGNING) {
        Ok(Token::KeybaseSigning(SigningPublicKey::from_bytes(&key)))
    } else if let Some(key) = key_id(KEYBASE_ENCRYPTION) {
        Ok(Token::Box(BoxPublicKey::from_bytes(&key)))
    } else if let (Some(seed), Some(public)) =
        (digits.get(..64).and_then(key_from_hex), digits.get(64..).and_then(key_from_hex))
    {
        let key = Some(SigningSecretKey::from_seed(&seed))
            .filter(|key| key.public().as_bytes() == &*public);
        key.map(Token::SigningSecret).ok_or_else(|| {
            Error::malformed("the secret key is mistyped: its two halves do not belong together")
        })
    } else if digits.len() == 70 {
        Err(Error::malformed(
            "the Keybase key ID is mistyped, or is of a PGP key: it should be 0120…0a or 0121…0a",
        ))
    } else {
        Err(Error::malformed(format!(
            "the key is mistyped: it has {} hex digits, not 64",
            digits.len()
        )))
    }
}

/// `IDENTIFIER:KEY`, both in hex.
pub(crate) fn shared_key(line: &str) -> Result<(Vec<u8>, SharedKey), Error> {
    let line = text::squeeze(line);
    let (identifier, key) = line
        .split_once(':')
        .ok_or_else(|| Error::malformed("a shared key is IDENTIFIER:KEY, both in hex"))?;
    let identifier = hex::decode(identifier)
        .map_err(|_| Error::malformed("the identifier is not pairs of hex digits"))?;
    let key =
        key_from_hex(key).ok_or_else(|| Error::malformed("the shared key is not 64 hex digits"))?;
    Ok((identifier, SharedKey::from_bytes(&key)))
}

pub(crate) fn key_from_hex(digits: &str) -> Option<Bytes> {
    let mut key = Bytes::default();
    hex::decode_to_slice(digits, &mut *key).ok().map(|()| key)
}

//! PEM, whatever has happened to its line ends.

use saltpack_crypto::PublicKey;

use crate::text::{self, SecretText};
use crate::{Error, Passphrase, SecretKey, ssh};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Label {
    OpenSsh,
    Private,
    EncryptedPrivate,
    Public,
}

const LABELS: [(&str, Label); 4] = [
    ("opensshprivatekey", Label::OpenSsh),
    ("privatekey", Label::Private),
    ("encryptedprivatekey", Label::EncryptedPrivate),
    ("publickey", Label::Public),
];

/// What the block that starts with `text` holds, if that can be a key of ours.
pub(crate) fn label(text: &str) -> Option<Label> {
    let start = text::squeeze(text.trim_start().strip_prefix("-----")?.split_once("-----")?.0);
    LABELS
        .iter()
        .find(|(name, _)| start.strip_prefix("begin") == Some(name))
        .map(|(_, label)| *label)
}

/// The base64 between the first line and the last, without white space.
fn body(pem: &str) -> Result<SecretText, Error> {
    let parts: Vec<_> = pem.trim().splitn(6, "-----").collect();
    let ["", _, body, end, ""] = parts[..] else {
        return Err(Error::malformed(
            "the PEM key is damaged: it is cut short, or has more on its last line",
        ));
    };
    if !text::squeeze(end).starts_with("end") {
        return Err(Error::malformed("the PEM key is damaged: its last line is missing"));
    }
    Ok(text::collect(body.len(), body.chars().filter(|character| !character.is_whitespace())))
}

#[cfg(any(feature = "ssh", feature = "pem"))]
pub(crate) fn decode(base64: &str) -> Option<zeroize::Zeroizing<Vec<u8>>> {
    use base64ct::{Base64, Encoding};

    let mut bytes = zeroize::Zeroizing::new(vec![0; base64.len()]);
    let len = Base64::decode(base64, &mut bytes).ok()?.len();
    bytes.truncate(len);
    Some(bytes)
}

pub(crate) fn secret_key(
    label: Label,
    pem: &str,
    passphrase: Option<&Passphrase>,
) -> Result<SecretKey, Error> {
    match label {
        Label::Public => Err(Error::not_secret()),
        Label::OpenSsh => Ok(ssh::parse_private(&body(pem)?, passphrase)?.into()),
        #[cfg(feature = "pem")]
        Label::Private => crate::pkcs8::private_key(&body(pem)?),
        #[cfg(feature = "pem")]
        Label::EncryptedPrivate => crate::pkcs8::encrypted_key(&body(pem)?, passphrase),
        #[cfg(not(feature = "pem"))]
        _ => Err(Error::needs_feature("PEM keys", "pem")),
    }
}

#[cfg_attr(not(feature = "pem"), expect(unused_variables))]
pub(crate) fn public_key(label: Label, pem: &str) -> Result<PublicKey, Error> {
    match label {
        #[cfg(feature = "pem")]
        Label::Public => crate::pkcs8::public_key(&body(pem)?),
        #[cfg(not(feature = "pem"))]
        Label::Public => Err(Error::needs_feature("PEM keys", "pem")),
        _ => Err(Error::not_public()),
    }
}

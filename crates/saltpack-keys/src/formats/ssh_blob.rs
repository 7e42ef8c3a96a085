//! An Ed25519 public key in SSH's wire format, by RFC 8709.

use base64ct::{Base64, Encoding};
use saltpack_crypto::SigningPublicKey;

pub const ED25519: &str = "ssh-ed25519";
/// Every SSH key starts with the length of its type, whose high bytes are zero.
pub const BASE64_START: &str = "AAAA";
const CERTIFICATE: &str = "ssh-ed25519-cert-v01@openssh.com";

pub fn encode(key: &SigningPublicKey) -> Vec<u8> {
    [string(ED25519.as_bytes()), string(key.as_bytes())].concat()
}

pub fn from_base64(base64: &str) -> Option<SigningPublicKey> {
    let blob = Base64::decode_vec(base64).ok()?;
    let key = SigningPublicKey::from_bytes(blob.last_chunk()?);
    (blob == encode(&key)).then_some(key)
}

pub fn is_certificate_of(blob: &[u8], key: &SigningPublicKey) -> bool {
    let Some(mut fields) = blob.strip_prefix(&*string(CERTIFICATE.as_bytes())) else {
        return false;
    };
    let _nonce = take_string(&mut fields);
    take_string(&mut fields) == Some(key.as_bytes())
}

pub fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

pub fn take_string<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let len = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?);
    rest.split_off(..len as usize)
}

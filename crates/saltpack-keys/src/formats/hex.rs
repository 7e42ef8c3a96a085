//! Keys in hex, which does not say what they are.

use saltpack_crypto::{BoxPublicKey, BoxSecretKey, KeyAgreement, PublicKey};
use zeroize::Zeroizing;

/// They may be secret, so they stay on the heap, where a move leaves no copy.
pub type Bytes = Box<Zeroizing<[u8; 32]>>;

/// A Keybase key ID is one of these, the key, and the suffix.
pub const KEYBASE_SIGNING: &str = "0120";
pub const KEYBASE_ENCRYPTION: &str = "0121";
pub const KEYBASE_SUFFIX: &str = "0a";

/// 5L - 1 in little-endian order, where L is the order of the prime-order group. Of the scalars
/// that are -1 modulo L, it is one that X25519's clamping leaves as it is.
const MINUS_ONE: [u8; 32] = [
    0xa0, 0x23, 0xcd, 0xd0, 0x83, 0xef, 0x5b, 0xb8, 0x2f, 0x10, 0xd6, 0x2e, 0x59, 0xe1, 0x5a, 0x68,
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x50,
];

pub fn is_hex(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

pub fn decode(digits: &str) -> Option<Bytes> {
    let mut key = Bytes::default();
    hex::decode_to_slice(digits, &mut **key).ok()?;
    Some(key)
}

pub fn keybase_id(digits: &str, prefix: &str) -> Option<Bytes> {
    decode(digits.strip_prefix(prefix)?.strip_suffix(KEYBASE_SUFFIX)?)
}

/// Whether some secret key has this public key. Most typos give one that none has.
pub fn can_be_real(key: &PublicKey) -> bool {
    match key {
        PublicKey::Signing(key) => key.to_box_key().is_ok(),
        PublicKey::Box(key) => can_be_x25519(key),
        _ => true,
    }
}

/// A real key is in the prime-order group, where multiplying by -1 keeps its u-coordinate.
fn can_be_x25519(key: &BoxPublicKey) -> bool {
    let product = BoxSecretKey::from_bytes(&MINUS_ONE).agree(key);
    product.is_ok_and(|product| product.expose_secret() == key.as_bytes())
}

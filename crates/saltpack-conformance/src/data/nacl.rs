//! NaCl's calls, as the specifications name them. A key or a nonce of the wrong size is a bug in the caller.

use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, MacKey, SecretboxKey, SigningPublicKey, SigningSecretKey,
    XWingSecretKey, sha512,
};

pub fn sized<const N: usize>(bytes: &[u8]) -> &[u8; N] {
    bytes.as_array().expect("a key or a nonce has its size")
}

/// A counter in 8 big-endian bytes.
pub fn be(number: usize) -> [u8; 8] {
    (number as u64).to_be_bytes()
}

pub fn hash(parts: &[&[u8]]) -> Vec<u8> {
    sha512(parts).to_vec()
}

pub fn auth(key: &[u8], message: &[u8]) -> Vec<u8> {
    MacKey::from_bytes(key).authenticate(&[message]).to_vec()
}

pub fn secretbox(key: &[u8], nonce: &[u8], message: &[u8]) -> Vec<u8> {
    let mut data = message.to_vec();
    let tag = SecretboxKey::from_bytes(sized(key)).seal(sized(nonce), &mut data);
    [&tag[..], &data].concat()
}

pub fn secretbox_open(key: &[u8], nonce: &[u8], secretbox: &[u8]) -> Option<Vec<u8>> {
    let (tag, ciphertext) = secretbox.split_first_chunk()?;
    let mut data = ciphertext.to_vec();
    SecretboxKey::from_bytes(sized(key)).open(sized(nonce), tag, &mut data).ok()?;
    Some(data)
}

/// The key under which a box is a secretbox. `None` if `public` has a low order.
pub fn box_beforenm(public: &[u8], secret: &[u8]) -> Option<Vec<u8>> {
    let secret = BoxSecretKey::from_bytes(sized(secret));
    let key = SecretboxKey::between(&secret, &BoxPublicKey::from_bytes(sized(public))).ok()?;
    Some(key.expose_secret().to_vec())
}

pub fn box_public_key(secret: &[u8]) -> Vec<u8> {
    BoxSecretKey::from_bytes(sized(secret)).public().as_bytes().to_vec()
}

pub fn signing_public_key(seed: &[u8]) -> Vec<u8> {
    SigningSecretKey::from_seed(sized(seed)).public().as_bytes().to_vec()
}

pub fn xwing_public_key(seed: &[u8]) -> Vec<u8> {
    XWingSecretKey::from_seed(sized(seed)).public().as_bytes().to_vec()
}

/// `None` if the X25519 result is all zeros.
pub fn xwing_decapsulate(seed: &[u8], ciphertext: &[u8]) -> Option<Vec<u8>> {
    let secret = XWingSecretKey::from_seed(sized(seed)).decapsulate(sized(ciphertext)).ok()?;
    Some(secret.expose_secret().to_vec())
}

pub fn verify(public: &[u8], message: &[u8], signature: &[u8]) -> bool {
    let key = SigningPublicKey::from_bytes(sized(public));
    signature.as_array().is_some_and(|signature| key.verify(message, signature).is_ok())
}

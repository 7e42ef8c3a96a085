//! NaCl's calls, as the specifications name them.

use saltpack::crypto::{BoxPublicKey, BoxSecretKey, MacKey, SecretboxKey, Sign, SigningSecretKey};

fn sized<const N: usize>(bytes: &[u8]) -> &[u8; N] {
    bytes.as_array().expect("a key or a nonce has its size")
}

pub fn hash(parts: &[&[u8]]) -> Vec<u8> {
    saltpack::crypto::sha512(parts).to_vec()
}

pub fn auth(key: &[u8], message: &[u8]) -> Vec<u8> {
    MacKey::from_bytes(key).authenticate(&[message]).to_vec()
}

pub fn secretbox(key: &[u8], nonce: &[u8], message: &[u8]) -> Vec<u8> {
    let mut data = message.to_vec();
    let tag = SecretboxKey::from_bytes(sized(key)).seal(sized(nonce), &mut data);
    [&tag[..], &data].concat()
}

pub fn public_box(public: &[u8], secret: &[u8], nonce: &[u8], message: &[u8]) -> Vec<u8> {
    let key = SecretboxKey::between(
        &BoxSecretKey::from_bytes(sized(secret)),
        &BoxPublicKey::from_bytes(sized(public)),
    );
    secretbox(key.expect("the key is sound").expose_secret(), nonce, message)
}

/// The last 32 bytes of a box of 32 zeros.
pub fn derive(public: &[u8], secret: &[u8], nonce: &[u8]) -> Vec<u8> {
    public_box(public, secret, nonce, &[0; 32])[16..].to_vec()
}

pub fn box_public_key(secret: &[u8]) -> Vec<u8> {
    BoxSecretKey::from_bytes(sized(secret)).public().as_bytes().to_vec()
}

pub fn sign(seed: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    SigningSecretKey::from_seed(sized(seed))
        .sign(&parts.concat())
        .expect("the key is here")
        .to_vec()
}

//! The calls of NaCl that only a writer makes.

use saltpack::crypto::{Sign, SigningSecretKey};

use crate::data::nacl::{box_beforenm, secretbox, sized};

pub fn public_box(public: &[u8], secret: &[u8], nonce: &[u8], message: &[u8]) -> Vec<u8> {
    secretbox(&box_beforenm(public, secret).expect("the key is sound"), nonce, message)
}

/// The last 32 bytes of a box of 32 zeros.
pub fn derive(public: &[u8], secret: &[u8], nonce: &[u8]) -> Vec<u8> {
    public_box(public, secret, nonce, &[0; 32])[16..].to_vec()
}

pub fn sign(seed: &[u8], parts: &[&[u8]]) -> Vec<u8> {
    SigningSecretKey::from_seed(sized(seed))
        .sign(&parts.concat())
        .expect("the key is here")
        .to_vec()
}

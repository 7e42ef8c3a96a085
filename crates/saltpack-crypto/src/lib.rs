#![doc = include_str!("../README.md")]

mod box_key;
mod error;
mod key_holder;
mod mac;
mod password;
mod public_key;
mod random;
mod secret;
mod secretbox;
mod sha512;
mod signing_key;
mod sodium;

pub use box_key::{BoxPublicKey, BoxSecretKey, SharedSecret};
pub use error::{Forged, KeyError};
pub use key_holder::{KeyAgreement, Sign};
pub use mac::MacKey;
pub use password::{Argon2Cost, argon2id, scrypt};
pub use public_key::PublicKey;
pub use random::{random_bytes, shuffle};
pub use secret::{SharedKey, wipe};
pub use secretbox::SecretboxKey;
pub use sha512::{Sha512, sha512, sha512_batch};
pub use signing_key::{SigningPublicKey, SigningSecretKey};

/// The nonce of a box or secretbox. It must never be used twice with one key.
pub type Nonce = [u8; 24];
/// The Poly1305 tag at the start of a box or secretbox.
pub type Tag = [u8; 16];
/// An Ed25519 signature.
pub type Signature = [u8; 64];
/// A SHA-512 hash.
pub type Digest = [u8; 64];

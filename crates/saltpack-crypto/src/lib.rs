#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod backend;
mod box_key;
mod error;
#[cfg(feature = "fast-secretbox")]
mod fast_secretbox;
mod key_holder;
mod key_text;
mod mac;
mod password;
mod public_key;
mod random;
mod secret;
mod secretbox;
mod sha512;
mod signing_key;
mod stack;
mod types;
#[cfg(feature = "post-quantum")]
mod xwing;

/// Where the primitives come from in this build: `"libsodium"` or `"pure Rust"`.
pub const BACKEND: &str = backend::NAME;
/// Whether the feature `fast-secretbox` is on. Any crate in a build can turn it on for all the others.
pub const HAS_FAST_SECRETBOX: bool = cfg!(feature = "fast-secretbox");

pub use box_key::BoxSecretKey;
pub use error::{Forged, KeyError, ParseKeyError};
pub use key_holder::{KeyAgreement, Sign};
pub use mac::MacKey;
#[cfg(feature = "argon2-lanes")]
pub use password::argon2id_on_lanes;
pub use password::{Argon2Cost, argon2id, scrypt};
pub use public_key::{BoxPublicKey, PublicKey, SigningPublicKey};
pub use random::{random_bytes, shuffle};
pub use secret::{SharedKey, SharedSecret, wipe};
pub use secretbox::SecretboxKey;
pub use sha512::{Sha512, sha512, sha512_batch, sha512_lanes};
pub use signing_key::SigningSecretKey;
pub use stack::wipe_stack_after;
pub use types::{Digest, Nonce, Signature, Tag};
#[cfg(feature = "post-quantum")]
pub use xwing::{XWingPublicKey, XWingSecretKey};

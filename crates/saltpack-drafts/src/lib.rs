#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod draft_2016;
mod message_keys;
mod sillybox;

pub use draft_2016::Draft2016;
pub use sillybox::{Sillybox, SillyboxEncryption};

// So that this crate is the only dependency that its interface needs.
pub use saltpack_crypto as crypto;
pub use saltpack_format as format;
pub use saltpack_stream as stream;

use saltpack_crypto::{BoxPublicKey, Nonce, sha512};

/// An application's own name for a draft, which keeps its messages apart from all others.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Application {
    format_name: String,
    context: Vec<u8>,
}

impl Application {
    fn new(format_name: &str, context: &[u8]) -> Self {
        Self { format_name: format_name.to_owned(), context: context.to_vec() }
    }

    /// The start of the hash of the context, `label` and the ephemeral key, and then `suffix`.
    fn box_nonce(&self, label: &[u8], ephemeral_key: &BoxPublicKey, suffix: &[u8]) -> Nonce {
        let hash = sha512(&[&self.context, label, ephemeral_key.as_bytes()]);
        ending_with(*hash.first_chunk().expect("64 bytes hold 24"), suffix)
    }
}

/// The nonce of a secretbox in both drafts: `number`, in 24 big-endian bytes.
fn counter_nonce(number: u64) -> Nonce {
    ending_with([0; 24], &number.to_be_bytes())
}

fn ending_with(mut nonce: Nonce, suffix: &[u8]) -> Nonce {
    nonce[24 - suffix.len()..].copy_from_slice(suffix);
    nonce
}

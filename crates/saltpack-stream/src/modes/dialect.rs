//! All that differs between the versions of the encryption mode.

use saltpack_crypto::{BoxPublicKey, Digest, MacKey, Nonce, SecretboxKey, sha512};
use zeroize::Zeroizing;

use super::labels;
use crate::{Mode, Version};

/// What one recipient's MAC key is made from.
#[derive(Debug)]
#[non_exhaustive]
pub struct MacKeyInputs<'a> {
    /// The header hash.
    pub header_hash: &'a Digest,
    /// The ephemeral public key.
    pub ephemeral_key: &'a BoxPublicKey,
    /// The recipient index.
    pub index: usize,
    /// The key of boxes between the sender's long-term key and the recipient.
    pub from_sender: &'a SecretboxKey,
    /// The key of boxes between the ephemeral key and the recipient.
    pub from_ephemeral: &'a SecretboxKey,
}

/// A version of the encryption mode. [`Version`] is one, and so is the January 2016 draft.
pub trait Dialect: Clone + Send + Sync + 'static {
    /// The format name, the mode and the version in the header.
    fn format(&self) -> (&str, Mode, Version);

    /// The nonce of the sender secretbox.
    fn sender_box_nonce(&self) -> Nonce;

    /// The nonce of the payload key box of the recipient `index`.
    fn payload_key_box_nonce(&self, ephemeral_key: &BoxPublicKey, index: usize) -> Nonce;

    /// One recipient's MAC key.
    fn mac_key(&self, inputs: &MacKeyInputs<'_>) -> MacKey;

    /// The nonce of the payload secretbox in the packet `number`, counted from 0.
    fn payload_nonce(&self, number: u64) -> Nonce;
}

impl Dialect for Version {
    fn format(&self) -> (&str, Mode, Version) {
        ("saltpack", Mode::Encryption, *self)
    }

    fn sender_box_nonce(&self) -> Nonce {
        *labels::SENDER_BOX_NONCE
    }

    fn payload_key_box_nonce(&self, _: &BoxPublicKey, index: usize) -> Nonce {
        match self {
            Self::V1 => *labels::V1_PAYLOAD_KEY_BOX_NONCE,
            _ => labels::recipient_nonce(index),
        }
    }

    fn mac_key(&self, inputs: &MacKeyInputs<'_>) -> MacKey {
        let MacKeyInputs { header_hash, index, from_sender, from_ephemeral, .. } = inputs;
        if *self == Self::V1 {
            let nonce = header_hash.first_chunk().expect("64 bytes hold 24");
            return MacKey::from_bytes(&*from_sender.derive(nonce));
        }
        // Steps 9 to 14 of "Generating a Header Packet".
        let long_term =
            from_sender.derive(&labels::marked_nonce(header_hash, false, *index as u64));
        let ephemeral =
            from_ephemeral.derive(&labels::marked_nonce(header_hash, true, *index as u64));
        MacKey::from_bytes(&Zeroizing::new(sha512(&[&*long_term, &*ephemeral]))[..32])
    }

    fn payload_nonce(&self, number: u64) -> Nonce {
        labels::payload_nonce(number)
    }
}

//! All that differs between the versions of the encryption mode.

use saltpack_crypto::{BoxPublicKey, MacKey, Nonce};

use super::labels;
use crate::engine::{Dialect, MacKeyInputs};
use crate::{Mode, Version};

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
            return MacKey::from_bytes(from_sender.derive(nonce).expose_secret());
        }
        // Steps 9 to 14 of "Generating a Header Packet".
        let long_term =
            from_sender.derive(&labels::marked_nonce(header_hash, false, *index as u64));
        let ephemeral =
            from_ephemeral.derive(&labels::marked_nonce(header_hash, true, *index as u64));
        MacKey::from_hash_of(&[long_term.expose_secret(), ephemeral.expose_secret()])
    }

    fn payload_nonce(&self, number: u64) -> Nonce {
        labels::payload_nonce(number)
    }
}

use saltpack_crypto::{BoxPublicKey, MacKey, Nonce};
use saltpack_stream::engine::{Dialect, MacKeyInputs};
use saltpack_stream::{Mode, Version};

use crate::{Application, counter_nonce};

const NONCE_PREFIX_LABEL: &[u8] = b"encryption nonce prefix\0";
const FOR_PAYLOAD_KEY_BOX: u8 = 0;
const FOR_MAC_KEY: u8 = 1;

/// The draft of January 2016: version 1 with other nonces, and another frame around the header.
///
/// To write it, pass it to an encryptor's `version`. To read it, pass it to a decryptor's `accept`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Draft2016(Application);

impl Default for Draft2016 {
    fn default() -> Self {
        Self::for_application("saltpack", b"saltpack\0")
    }
}

impl Draft2016 {
    /// The draft under an application's own format name and context string, which should end with
    /// a zero byte.
    pub fn for_application(format_name: &str, context: &[u8]) -> Self {
        Self(Application::new(format_name, context))
    }
}

impl Dialect for Draft2016 {
    fn format(&self) -> (&str, Mode, Version) {
        (&self.0.format_name, Mode::Draft2016, Version::V1)
    }

    fn sender_box_nonce(&self) -> Nonce {
        counter_nonce(0)
    }

    fn payload_key_box_nonce(&self, ephemeral_key: &BoxPublicKey, _: usize) -> Nonce {
        self.0.box_nonce(NONCE_PREFIX_LABEL, ephemeral_key, &[FOR_PAYLOAD_KEY_BOX])
    }

    fn mac_key(&self, inputs: &MacKeyInputs<'_>) -> MacKey {
        let nonce = self.0.box_nonce(NONCE_PREFIX_LABEL, inputs.ephemeral_key, &[FOR_MAC_KEY]);
        MacKey::from_bytes(inputs.from_sender.derive(&nonce).expose_secret())
    }

    fn payload_nonce(&self, number: u64) -> Nonce {
        // The sender secretbox has taken 0.
        counter_nonce(number + 1)
    }
}

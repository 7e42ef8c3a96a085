use saltpack_crypto::{BoxPublicKey, Digest, MacKey, Nonce, SecretboxKey};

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
#[doc(alias = "version")]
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

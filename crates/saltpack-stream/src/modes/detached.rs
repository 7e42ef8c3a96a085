//! Mode 2: one signature over the hash of all the data, which is kept elsewhere.

use std::io::{self, Write};
use std::sync::Arc;

use saltpack_crypto::{Digest, Sha512, Sign, Signature, SigningPublicKey};
use saltpack_format::Layout;

use super::common::sign;
use super::labels;
use crate::engine::mode::SignDetached;
use crate::{Error, ErrorKind, Mode, Version};

/// One call hashes no more, so that one poll of an asynchronous driver stays short.
const MAX_WRITE: usize = 1 << 20;

/// The hash of the header hash and the data so far. `K` is the signer's secret or public key.
#[derive(Debug, Clone)]
pub(crate) struct SignedData<K> {
    hash: Sha512,
    key: K,
}

pub(crate) type DetachedSigner<'k> = SignedData<Arc<dyn Sign + 'k>>;

impl<K> SignedData<K> {
    pub fn new(header_hash: &Digest, key: K) -> Self {
        let mut hash = Sha512::default();
        hash.update(header_hash);
        Self { hash, key }
    }

    fn signature_input(&self) -> Vec<u8> {
        [labels::DETACHED_SIGNATURE, &self.hash.clone().finish()].concat()
    }
}

impl<K> Write for SignedData<K> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let count = data.len().min(MAX_WRITE);
        self.hash.update(&data[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl SignDetached for DetachedSigner<'_> {
    fn packet(&self) -> Result<Vec<u8>, Error> {
        let signature = sign(&self.key, &[&self.signature_input()])?;
        let mut packet = Vec::new();
        // It is the same in both versions.
        let layout = Layout::of(Mode::DetachedSignature, Version::V2);
        layout.write_frame(true, &signature, 0, &mut packet);
        Ok(packet)
    }
}

impl SignedData<SigningPublicKey> {
    pub fn verify(&self, signature: &Signature) -> Result<(), Error> {
        let message = "the signature is not of this data: one of them was damaged or changed";
        let verdict = self.key.verify(&self.signature_input(), signature);
        verdict.map_err(|_| Error::new(ErrorKind::Forged, message))
    }
}

//! Mode 1: each chunk comes with its signature. Also the header that mode 2 shares.

use std::fmt;
use std::sync::Arc;

use saltpack_crypto::{Digest, PublicKey, Sign, SigningPublicKey, sha512};
use saltpack_format::{Header, HeaderPacket, Layout};

use super::common::{hash_batch, sign, signer_key, wrong_mode};
use super::detached::DetachedSigner;
use super::labels;
use crate::engine::mode::Payload;
use crate::engine::{Chunk, Context, Open, OpenMode, Opened, Seal, SealMode, Start};
use crate::{Error, Mode, Sender, SenderList, Version};

/// The signer and the settings of a signature.
#[derive(Clone)]
#[must_use]
pub struct Signing<'k> {
    key: Arc<dyn Sign + 'k>,
    mode: Mode,
    version: Version,
}

impl<'k> Signing<'k> {
    /// A version 2 signed message, which includes the data.
    pub fn new(key: impl Sign + 'k) -> Self {
        Self { key: Arc::new(key), mode: Mode::AttachedSignature, version: Version::V2 }
    }

    /// Writes a detached signature, without the data.
    pub fn detached(self) -> Self {
        Self { mode: Mode::DetachedSignature, ..self }
    }

    /// Sets the version of the format to write.
    pub fn version(self, version: Version) -> Self {
        Self { version, ..self }
    }
}

impl<'k> SealMode<'k> for Signing<'k> {
    fn start(&self, context: &Context<'_>) -> Result<Start<'k>, Error> {
        let signer = signer_key(&self.key)?;
        let nonce = context.random();
        let header = context.seal_header(&Header::signature(
            self.mode,
            self.version,
            signer.as_bytes(),
            nonce.expose_secret(),
        ))?;
        let header_hash = header.hash;
        let key = self.key.clone();
        Ok(match self.mode {
            Mode::DetachedSignature => {
                let signer = DetachedSigner::new(&header_hash, key);
                Start { header, payload: Payload::Detached(Box::new(signer)) }
            }
            _ => Start::new(header, 0, Keys { header_hash, version: self.version, key }),
        })
    }
}

impl fmt::Debug for Signing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signing")
            .field("signer", &self.key.signing_public_key())
            .field("mode", &self.mode)
            .field("version", &self.version)
            .finish()
    }
}

/// The signers to accept. Signatures of any version are read.
#[derive(Debug, Clone)]
#[must_use]
pub struct Verification {
    signers: Option<SenderList>,
}

impl Verification {
    /// Accepts only `signers`. An empty list rejects every message, and the error names the claimed
    /// signer.
    pub fn new(signers: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Self { signers: Some(SenderList::new(signers)) }
    }

    /// Accepts every signer. Anyone can make a valid signature, so check the sender afterwards.
    pub fn any_signer() -> Self {
        Self { signers: None }
    }

    /// The signer of a message that must be of `mode`.
    pub(crate) fn signer(
        &self,
        header: &Header<'_>,
        mode: Mode,
    ) -> Result<SigningPublicKey, Error> {
        if header.mode() != mode {
            return Err(wrong_mode(header.mode(), mode.description()));
        }
        let signer = SigningPublicKey::from_bytes(header.key());
        if let Some(signers) = &self.signers {
            signers.check(&Sender::Signed(signer))?;
        }
        Ok(signer)
    }
}

impl OpenMode for Verification {
    fn open_header(&self, packet: &HeaderPacket<'_>) -> Result<Opened, Error> {
        let key = self.signer(packet.header(), Mode::AttachedSignature)?;
        let keys = Keys {
            header_hash: sha512(&[packet.bytes()]),
            version: packet.header().version(),
            key,
        };
        Ok(Opened::new(keys, Sender::Signed(key)))
    }
}

/// `K` is the signer's secret key for the writer, and the public key for a reader.
struct Keys<K> {
    header_hash: Digest,
    version: Version,
    key: K,
}

impl<K> Keys<K> {
    /// The hash of the header hash, the packet number, any final flag, and the chunk.
    fn hashes(&self, batch: &[Chunk<'_>]) -> Vec<Digest> {
        let has_final_flag = Layout::of(Mode::AttachedSignature, self.version).has_final_flag();
        hash_batch(batch, 0, |chunk| {
            let mut prefix = [&self.header_hash[..], &chunk.number.to_be_bytes()].concat();
            if has_final_flag {
                prefix.push(u8::from(chunk.is_final));
            }
            prefix
        })
    }
}

impl Seal for Keys<Arc<dyn Sign + '_>> {
    fn seal(&self, batch: &mut [Chunk<'_>]) -> Result<(), Error> {
        for (hash, chunk) in self.hashes(batch).iter().zip(batch) {
            chunk.proof.copy_from_slice(&sign(&self.key, &[labels::ATTACHED_SIGNATURE, hash])?);
        }
        Ok(())
    }
}

impl Open for Keys<SigningPublicKey> {
    fn open(&self, batch: &mut [Chunk<'_>]) -> Vec<Result<(), Error>> {
        let mut verdicts = Vec::with_capacity(batch.len());
        for (hash, chunk) in self.hashes(batch).iter().zip(&*batch) {
            let signature = (&*chunk.proof).try_into().expect("the parser has checked its length");
            let verdict = self.key.verify(&[labels::ATTACHED_SIGNATURE, hash].concat(), signature);
            verdicts.push(verdict.map_err(|_| Error::forged("the signature")));
        }
        verdicts
    }
}

//! Mode 3: each chunk is signed, and then encrypted together with its signature.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use saltpack_crypto::{
    BoxPublicKey, Digest, KeyAgreement, MacKey, Nonce, PublicKey, SecretboxKey, SharedKey, Sign,
    Signature, SigningPublicKey, Tag, sha512,
};
use saltpack_format::{Header, HeaderPacket, Recipient};
use zeroize::Zeroizing;

use super::common::{ephemeral_box_key, hash_batch, open_sender_box, sign, signer_key};
use super::labels;
#[cfg(feature = "post-quantum")]
use super::post_quantum;
use super::recipients::Recipients;
use crate::engine::{Chunk, Context, Open, Opened, Scheme, Seal, SealMode, Start};
use crate::{Error, Mode, Sender, Version, xwing_identifier};

const ANONYMOUS: [u8; 32] = [0; 32];
const BOX_KEY_IDENTIFIER_LEN: usize = 32;
/// A body is the tag, the signature, and the chunk.
const SIGNATURE_START: usize = size_of::<Tag>();
const CHUNK_START: usize = SIGNATURE_START + size_of::<Signature>();

/// The recipients and sender of a signcrypted message. The recipients can prove who signed it.
#[derive(Clone, Default)]
#[must_use]
pub struct Signcryption<'k> {
    recipients: Recipients,
    post_quantum_recipients: Vec<PublicKey>,
    shared_keys: Vec<(Vec<u8>, SharedKey)>,
    sender: Option<Arc<dyn Sign + 'k>>,
}

enum Addressee {
    Box(BoxPublicKey),
    Shared(Vec<u8>, SharedKey),
}

impl<'k> Signcryption<'k> {
    /// A message to `recipients`, from an anonymous sender. `default` starts with no recipient.
    ///
    /// If one of them is a post-quantum key, all must be.
    pub fn new(recipients: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        let (post_quantum_recipients, others): (Vec<_>, Vec<_>) =
            recipients.into_iter().map(Into::into).partition(PublicKey::is_post_quantum);
        let mut mode = Self { post_quantum_recipients, ..Self::default() };
        mode.recipients.add_hidden(others);
        mode
    }

    /// Adds a recipient who has the shared `key`. Its `identifier` is visible in the header.
    pub fn shared_key(mut self, identifier: impl Into<Vec<u8>>, key: SharedKey) -> Self {
        self.shared_keys.push((identifier.into(), key));
        self
    }

    /// Signs the message. Without a sender, any recipient can change the plaintext undetected.
    pub fn sender(self, key: impl Sign + 'k) -> Self {
        Self { sender: Some(Arc::new(key)), ..self }
    }

    /// The identifiers of the shared keys so far.
    pub fn identifiers(&self) -> impl Iterator<Item = &[u8]> {
        self.shared_keys.iter().map(|(identifier, _)| &identifier[..])
    }

    fn arranged_recipients(&self, context: &Context<'_>) -> Result<Vec<Addressee>, Error> {
        if self.recipients.len() > 0 && !self.post_quantum_recipients.is_empty() {
            return Err(Error::invalid(
                "post-quantum recipients cannot be mixed with X25519 or Ed25519 ones: a message is only \
                 as strong as its weakest recipient",
            ));
        }
        let box_keys = self.recipients.box_keys(context)?;
        let mut recipients: Vec<_> =
            box_keys.into_iter().map(|(key, _)| Addressee::Box(key)).collect();
        let mut seen = HashMap::new();
        for (identifier, key) in &self.shared_keys {
            match seen.insert(identifier, key) {
                None => recipients.push(Addressee::Shared(identifier.clone(), key.clone())),
                Some(earlier) if earlier == key => {}
                Some(_) => {
                    return Err(Error::invalid("two different shared keys have one identifier"));
                }
            }
        }
        recipients.extend(self.encapsulate(context)?);
        context.arrange(&mut recipients)?;
        Ok(recipients)
    }

    /// Each distinct post-quantum key becomes a shared key, which serves for one message only.
    #[cfg(feature = "post-quantum")]
    fn encapsulate(&self, context: &Context<'_>) -> Result<Vec<Addressee>, Error> {
        let mut seen = std::collections::HashSet::new();
        let mut keys = Vec::new();
        for key in &self.post_quantum_recipients {
            if let PublicKey::XWing(key) = key
                && seen.insert(key)
            {
                keys.push(key);
            }
        }
        // This comes before the work, and again for the whole header.
        xwing_identifier::check_count(keys.len())?;
        context.map(&keys, |index, key| {
            let (identifier, shared_key) = post_quantum::encapsulate(key, index, context)?;
            Ok(Addressee::Shared(identifier, shared_key))
        })
    }

    /// Another crate may have given `saltpack-crypto` such keys, and none must be left out in silence.
    #[cfg(not(feature = "post-quantum"))]
    fn encapsulate(&self, _: &Context<'_>) -> Result<Vec<Addressee>, Error> {
        if self.post_quantum_recipients.is_empty() {
            return Ok(Vec::new());
        }
        Err(Error::invalid("a post-quantum recipient needs the feature `post-quantum`"))
    }
}

impl<'k> SealMode<'k> for Signcryption<'k> {
    fn start(&self, context: &Context<'_>) -> Result<Start<'k>, Error> {
        let recipients = self.arranged_recipients(context)?;
        let payload_key = context.payload_key();
        let ephemeral = context.ephemeral_key();
        let ephemeral_key = ephemeral.public();

        let sender_key = match &self.sender {
            Some(key) => *signer_key(key)?.as_bytes(),
            None => ANONYMOUS,
        };
        let sender_box = payload_key.seal_key(labels::SENDER_BOX_NONCE, &sender_key);
        let identifiers = MacKey::from_bytes(labels::BOX_KEY_IDENTIFIER);
        let entries = context.map(&recipients, |index, recipient| {
            let nonce = labels::recipient_nonce(index);
            let (identifier, derived) = match recipient {
                Addressee::Box(key) => {
                    let derived = derive_for_box_key(&context.box_key(&ephemeral, key)?);
                    (identifiers.authenticate(&[derived.expose_secret(), &nonce]).to_vec(), derived)
                }
                Addressee::Shared(identifier, key) => {
                    (identifier.to_vec(), derive_for_shared_key(ephemeral_key.as_bytes(), key))
                }
            };
            Ok((identifier, derived.seal_key(&nonce, payload_key.expose_secret())))
        })?;
        let entries =
            entries.iter().map(|(identifier, key_box)| Recipient::new(Some(identifier), key_box));
        let header = Header::encrypted(
            Mode::Signcryption,
            Version::V2,
            ephemeral_key.as_bytes(),
            &sender_box,
            entries.collect(),
        );
        xwing_identifier::check_count(xwing_identifier::count_in(&header))?;
        let header = context.seal_header(&header)?;
        let keys = Keys { header_hash: header.hash, payload_key, sender: self.sender.clone() };
        Ok(Start::new(header, 0, keys))
    }
}

fn derive_for_box_key(from_ephemeral: &SecretboxKey) -> SecretboxKey {
    from_ephemeral.derive(labels::DERIVED_KEY_NONCE)
}

fn derive_for_shared_key(ephemeral_key: &[u8; 32], key: &SharedKey) -> SecretboxKey {
    MacKey::from_bytes(labels::DERIVED_SYMMETRIC_KEY).derive(&[ephemeral_key, key.expose_secret()])
}

/// Opens signcrypted messages with an X25519 key.
pub(super) struct ToBoxKeys;

impl Scheme for ToBoxKeys {
    fn format(&self) -> (&str, Mode, Version) {
        ("saltpack", Mode::Signcryption, Version::V2)
    }

    fn open_header(
        &self,
        packet: &HeaderPacket<'_>,
        key: &dyn KeyAgreement,
    ) -> Result<Option<Opened>, Error> {
        // A token is not asked for a key agreement that cannot help.
        let mut identifiers = packet.header().recipients().iter().filter_map(Recipient::identifier);
        if !identifiers.any(|identifier| identifier.len() == BOX_KEY_IDENTIFIER_LEN) {
            return Ok(None);
        }
        let derived = derive_for_box_key(&ephemeral_box_key(key, packet.header())?);
        let Some(index) = find_box_recipient(packet.header(), &derived) else {
            return Ok(None);
        };
        let opened = open_entry(packet, index, &derived)?
            .ok_or_else(|| Error::forged("the payload key box"))?;
        Ok(Some(opened))
    }
}

/// The index of the recipient whose identifier was made with the `derived` key.
fn find_box_recipient(header: &Header<'_>, derived: &SecretboxKey) -> Option<usize> {
    let identifiers = MacKey::from_bytes(labels::BOX_KEY_IDENTIFIER);
    for (index, entry) in header.recipients().iter().enumerate() {
        let parts = [&derived.expose_secret()[..], &labels::recipient_nonce(index)];
        if identifiers.verify(&parts, entry.identifier().unwrap_or_default()).is_ok() {
            return Some(index);
        }
    }
    None
}

/// `None` if `key` is not the key of the recipient `index`.
pub(super) fn open_with_shared_key(
    packet: &HeaderPacket<'_>,
    index: usize,
    key: &SharedKey,
) -> Result<Option<Opened>, Error> {
    open_entry(packet, index, &derive_for_shared_key(packet.header().key(), key))
}

/// `None` if `key` is not a recipient.
#[cfg(feature = "post-quantum")]
pub(super) fn open_with_post_quantum_key(
    packet: &HeaderPacket<'_>,
    key: &saltpack_crypto::XWingSecretKey,
) -> Result<Option<Opened>, Error> {
    let Some((index, shared_key)) = post_quantum::find_recipient(packet.header(), key)? else {
        return Ok(None);
    };
    // The tag has shown that this entry is the reader's.
    let opened = open_with_shared_key(packet, index, &shared_key)?;
    Ok(Some(opened.ok_or_else(|| Error::forged("the payload key box"))?))
}

fn open_entry(
    packet: &HeaderPacket<'_>,
    index: usize,
    derived: &SecretboxKey,
) -> Result<Option<Opened>, Error> {
    let key_box = packet.header().recipients()[index].key_box();
    let Ok(payload_key) = derived.open_key(&labels::recipient_nonce(index), key_box) else {
        return Ok(None);
    };
    let sender_key = open_sender_box(&payload_key, labels::SENDER_BOX_NONCE, packet.header())?;
    let sender = (sender_key != ANONYMOUS).then(|| SigningPublicKey::from_bytes(&sender_key));
    let keys = Keys { header_hash: sha512(&[packet.bytes()]), payload_key, sender };
    Ok(Some(Opened::new(keys, sender.map_or(Sender::Anonymous, Sender::Signed))))
}

/// `K` is the sender's secret key for the writer, and the public key for a reader.
struct Keys<K> {
    header_hash: Digest,
    payload_key: SecretboxKey,
    sender: Option<K>,
}

impl<K> Keys<K> {
    fn nonce(&self, chunk: &Chunk<'_>) -> Nonce {
        labels::marked_nonce(&self.header_hash, chunk.is_final, chunk.number)
    }

    /// What is signed for each chunk of plaintext.
    fn signature_inputs(&self, batch: &[Chunk<'_>]) -> Vec<Zeroizing<Vec<u8>>> {
        // A hash would confirm a guess of its chunk, so these are wiped.
        let hashes = Zeroizing::new(hash_batch(batch, CHUNK_START, |_| Vec::new()));
        let mut inputs = Vec::with_capacity(batch.len());
        for (chunk, hash) in batch.iter().zip(&*hashes) {
            let nonce = self.nonce(chunk);
            let final_flag = [u8::from(chunk.is_final)];
            let parts = [labels::ENCRYPTED_SIGNATURE, &self.header_hash, &nonce, &final_flag, hash];
            inputs.push(Zeroizing::new(parts.concat()));
        }
        inputs
    }
}

impl Seal for Keys<Arc<dyn Sign + '_>> {
    fn seal(&self, batch: &mut [Chunk<'_>]) -> Result<(), Error> {
        // A signature would confirm a guess of its chunk. An anonymous sender's is all zeros.
        let mut signatures = Zeroizing::new(vec![[0; 64]; batch.len()]);
        if let Some(key) = &self.sender {
            for (signature, input) in signatures.iter_mut().zip(self.signature_inputs(batch)) {
                *signature = sign(key, &[&input])?;
            }
        }
        for (chunk, signature) in batch.iter_mut().zip(&*signatures) {
            chunk.body[SIGNATURE_START..CHUNK_START].copy_from_slice(signature);
            self.payload_key.seal_combined(&self.nonce(chunk), chunk.body);
        }
        Ok(())
    }
}

impl Open for Keys<SigningPublicKey> {
    fn open(&self, batch: &mut [Chunk<'_>]) -> Vec<Result<(), Error>> {
        let mut verdicts = Vec::with_capacity(batch.len());
        for chunk in &mut *batch {
            verdicts.push(match self.payload_key.open_combined(&self.nonce(chunk), chunk.body) {
                Ok(_) => Ok(()),
                Err(_) => Err(Error::forged("the payload secretbox")),
            });
        }
        // An anonymous message has no signature to check.
        let Some(sender) = &self.sender else { return verdicts };
        // Every recipient has the payload key, so only the signature proves the sender.
        let inputs = self.signature_inputs(batch);
        for ((verdict, chunk), input) in verdicts.iter_mut().zip(&*batch).zip(inputs) {
            let signature =
                chunk.body[SIGNATURE_START..].first_chunk().expect("the overhead is there");
            if verdict.is_ok() && sender.verify(&input, signature).is_err() {
                *verdict = Err(Error::forged("the signature"));
            }
        }
        verdicts
    }
}

impl fmt::Debug for Signcryption<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signcryption")
            .field("recipients", &(self.recipients.len() + self.shared_keys.len()))
            .field("post_quantum_recipients", &self.post_quantum_recipients.len())
            .field("sender", &self.sender.as_ref().map(Sign::signing_public_key))
            .finish_non_exhaustive()
    }
}

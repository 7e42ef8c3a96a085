//! Mode 0: one payload key for all, and an authenticator for each recipient.

use std::fmt;
use std::sync::Arc;

use saltpack_crypto::{
    BoxPublicKey, Digest, KeyAgreement, MacKey, PublicKey, SecretboxKey, sha512,
};
use saltpack_format::{Header, HeaderPacket, Layout, Recipient};

use super::common::{ephemeral_box_key, hash_batch, open_sender_box, sender_box_key};
use super::recipients::Recipients;
use crate::engine::{
    Chunk, Context, Dialect, MacKeyInputs, Open, Opened, Outline, Scheme, Seal, SealMode, Start,
};
use crate::{Error, Mode, Sender, Version};

/// The recipients and sender of an encrypted message. The sender can deny having written it.
#[derive(Clone)]
#[must_use]
pub struct Encryption<'k, D = Version> {
    recipients: Recipients,
    sender: Option<Arc<dyn KeyAgreement + 'k>>,
    dialect: D,
}

impl Encryption<'_> {
    /// A version 2 message from an anonymous sender to hidden `recipients`.
    pub fn new(recipients: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        Self { recipients: Recipients::default(), sender: None, dialect: Version::V2 }
            .hidden_recipients(recipients)
    }
}

impl<'k, D: Dialect> Encryption<'k, D> {
    /// Adds recipients whose keys are visible in the header. A key that is also hidden stays hidden.
    pub fn shown_recipients(mut self, keys: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        self.recipients.add_shown(keys);
        self
    }

    /// Adds hidden recipients.
    pub fn hidden_recipients(mut self, keys: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        self.recipients.add_hidden(keys);
        self
    }

    /// Makes the keys of all the recipients added so far visible in the header.
    pub fn show_recipients(mut self) -> Self {
        self.recipients.show_all();
        self
    }

    /// Identifies the sender to the recipients, who cannot prove it to others.
    pub fn sender(self, key: impl KeyAgreement + 'k) -> Self {
        Self { sender: Some(Arc::new(key)), ..self }
    }

    /// Writes another [`Version`], or a draft.
    pub fn version<Other: Dialect>(self, version: Other) -> Encryption<'k, Other> {
        Encryption { recipients: self.recipients, sender: self.sender, dialect: version }
    }
}

impl<'k, D: Dialect> SealMode<'k> for Encryption<'_, D> {
    /// "Generating a Header Packet", in the specification.
    fn start(&self, context: &Context<'_>) -> Result<Start<'k>, Error> {
        let dialect = self.dialect.clone();
        let mut recipients = self.recipients.box_keys(context)?;
        context.arrange(&mut recipients)?;
        let payload_key = context.payload_key();
        let ephemeral = context.ephemeral_key();
        let ephemeral_key = &ephemeral.public();

        // An anonymous sender uses the ephemeral key as their own.
        let sender_key = match &self.sender {
            Some(key) => key.box_public_key(),
            None => *ephemeral_key,
        };
        let sender_box = payload_key.seal_key(&dialect.sender_box_nonce(), sender_key.as_bytes());
        let boxes = context.map(&recipients, |index, (recipient, _)| {
            let from_ephemeral = context.box_key(&ephemeral, recipient)?;
            let nonce = dialect.payload_key_box_nonce(ephemeral_key, index);
            Ok((from_ephemeral.seal_key(&nonce, payload_key.expose_secret()), from_ephemeral))
        })?;
        let entries = recipients.iter().zip(&boxes).map(|((key, is_shown), (key_box, _))| {
            Recipient::new(is_shown.then_some(key.as_bytes()), key_box)
        });
        let (name, mode, version) = dialect.format();
        let header = Header::encrypted(
            mode,
            version,
            ephemeral_key.as_bytes(),
            &sender_box,
            entries.collect(),
        );
        let header = context.seal_header(&header.with_format_name(name))?;

        let header_hash = &header.hash;
        let mac_keys = context.map(&boxes, |index, (_, from_ephemeral)| {
            let (recipient, _) = &recipients[index];
            let from_sender = match &self.sender {
                Some(key) => &context.box_key(key, recipient)?,
                None => from_ephemeral,
            };
            Ok(dialect.mac_key(&MacKeyInputs {
                header_hash,
                ephemeral_key,
                index,
                from_sender,
                from_ephemeral,
            }))
        })?;
        let keys = Keys { dialect, header_hash: header.hash, payload_key, mac_keys };
        Ok(Start::new(header, recipients.len(), keys))
    }

    /// An anonymous message is just as long, and needs nothing from a token that holds the sender's key.
    fn outline(&self, context: &Context<'_>) -> Result<Outline, Error> {
        Encryption { sender: None, ..self.clone() }.start(context).map(Outline::from)
    }
}

impl<D: Dialect> Scheme for D {
    fn format(&self) -> (&str, Mode, Version) {
        Dialect::format(self)
    }

    /// "Parsing a Header Packet", in the specification.
    fn open_header(
        &self,
        packet: &HeaderPacket<'_>,
        key: &dyn KeyAgreement,
    ) -> Result<Option<Opened>, Error> {
        let header = packet.header();
        let own_key = key.box_public_key();
        let ephemeral_key = &BoxPublicKey::from_bytes(header.key());
        // A token is not asked for a key agreement that cannot help.
        if !header.recipients().iter().any(|entry| may_be_for(entry, &own_key)) {
            return Ok(None);
        }

        let from_ephemeral = &ephemeral_box_key(key, header)?;
        let Some((index, payload_key)) = find_payload_key(self, header, &own_key, from_ephemeral)?
        else {
            return Ok(None);
        };

        let sender_key = open_sender_box(&payload_key, &self.sender_box_nonce(), header)?;
        let sender_key = BoxPublicKey::from_bytes(&sender_key);
        let is_anonymous = sender_key == *ephemeral_key;
        let sender = if is_anonymous { Sender::Anonymous } else { Sender::Deniable(sender_key) };
        let from_sender =
            if is_anonymous { from_ephemeral } else { &sender_box_key(key, &sender_key)? };
        let header_hash = &sha512(&[packet.bytes()]);
        let mac_key = self.mac_key(&MacKeyInputs {
            header_hash,
            ephemeral_key,
            index,
            from_sender,
            from_ephemeral,
        });
        let keys = Keys {
            dialect: self.clone(),
            header_hash: *header_hash,
            payload_key,
            mac_keys: vec![mac_key],
        };
        Ok(Some(Opened::new(keys, sender).with_own_authenticator(index)))
    }
}

/// Whether `entry` names `key`, or is hidden.
fn may_be_for(entry: &Recipient<'_>, key: &BoxPublicKey) -> bool {
    entry.identifier().is_none_or(|identifier| identifier == key.as_bytes())
}

/// The reader's index among the recipients, and the payload key. `None` if it is not one of them.
fn find_payload_key(
    dialect: &impl Dialect,
    header: &Header<'_>,
    own_key: &BoxPublicKey,
    from_ephemeral: &SecretboxKey,
) -> Result<Option<(usize, SecretboxKey)>, Error> {
    let ephemeral_key = BoxPublicKey::from_bytes(header.key());
    let entries = header.recipients().iter().enumerate();
    let mut candidates = entries.filter(|(_, entry)| may_be_for(entry, own_key));
    let found = from_ephemeral.open_first_key(candidates.clone().map(|(index, entry)| {
        (index, dialect.payload_key_box_nonce(&ephemeral_key, index), entry.key_box())
    }));
    // A hidden entry that does not open is someone else's. One that names the reader is damaged.
    if found.is_none() && candidates.any(|(_, entry)| entry.identifier().is_some()) {
        return Err(Error::forged("the payload key box"));
    }
    Ok(found)
}

struct Keys<D> {
    dialect: D,
    header_hash: Digest,
    payload_key: SecretboxKey,
    /// Every recipient's for the writer, and its own for a reader.
    mac_keys: Vec<MacKey>,
}

impl<D: Dialect> Keys<D> {
    /// What the authenticators cover: the header hash, the nonce, any final flag, and the secretbox.
    fn hashes(&self, batch: &[Chunk<'_>]) -> Vec<Digest> {
        let (_, mode, version) = Dialect::format(&self.dialect);
        let has_final_flag = Layout::of(mode, version).has_final_flag();
        hash_batch(batch, 0, |chunk| {
            let mut prefix =
                [&self.header_hash[..], &self.dialect.payload_nonce(chunk.number)].concat();
            if has_final_flag {
                prefix.push(u8::from(chunk.is_final));
            }
            prefix
        })
    }

    fn open_chunk(&self, hash: &Digest, chunk: &mut Chunk<'_>) -> Result<(), Error> {
        // Every recipient has the payload key, so only the authenticator proves the sender.
        if self.mac_keys[0].verify(&[hash], chunk.proof).is_err() {
            return Err(Error::forged("the authenticator"));
        }
        let nonce = self.dialect.payload_nonce(chunk.number);
        if self.payload_key.open_combined(&nonce, chunk.body).is_err() {
            return Err(Error::forged("the payload secretbox"));
        }
        Ok(())
    }
}

impl<D: Dialect> Seal for Keys<D> {
    fn seal(&self, batch: &mut [Chunk<'_>]) -> Result<(), Error> {
        for chunk in &mut *batch {
            self.payload_key.seal_combined(&self.dialect.payload_nonce(chunk.number), chunk.body);
        }
        for (hash, chunk) in self.hashes(batch).iter().zip(batch) {
            let (authenticators, _) = chunk.proof.as_chunks_mut();
            for (authenticator, mac_key) in authenticators.iter_mut().zip(&self.mac_keys) {
                *authenticator = mac_key.authenticate(&[hash]);
            }
        }
        Ok(())
    }
}

impl<D: Dialect> Open for Keys<D> {
    fn open(&self, batch: &mut [Chunk<'_>]) -> Vec<Result<(), Error>> {
        let mut verdicts = Vec::with_capacity(batch.len());
        for (hash, chunk) in self.hashes(batch).iter().zip(batch) {
            verdicts.push(self.open_chunk(hash, chunk));
        }
        verdicts
    }
}

impl<D> fmt::Debug for Encryption<'_, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encryption")
            .field("recipients", &self.recipients.len())
            .field("sender", &self.sender.as_ref().map(KeyAgreement::box_public_key))
            .finish_non_exhaustive()
    }
}

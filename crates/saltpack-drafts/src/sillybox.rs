use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

use saltpack_crypto::{BoxPublicKey, KeyAgreement, MacKey, Nonce, PublicKey, SecretboxKey, Tag};
use saltpack_format::{Header, HeaderPacket, Recipient};
use saltpack_stream::engine::{
    Chunk, Context, Open, Opened, Outline, Scheme, Seal, SealMode, Start,
};
use saltpack_stream::{Error, ErrorKind, Mode, Sender, Version};
use zeroize::Zeroizing;

use crate::{Application, counter_nonce, message_keys};

/// Sillybox, the first draft. To read it, pass it to a decryptor's `accept`.
///
/// One recipient can forge a chunk for another, so the sender is never authenticated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sillybox(Application);

impl Default for Sillybox {
    fn default() -> Self {
        Self::for_application("sillybox", b"sillybox\0")
    }
}

impl Sillybox {
    /// The draft under an application's own format name and context string, which should end with
    /// a zero byte.
    pub fn for_application(format_name: &str, context: &[u8]) -> Self {
        Self(Application::new(format_name, context))
    }

    /// A message to `recipients`, who are hidden and each have a MAC, from an anonymous sender.
    pub fn encryption<'k>(
        &self,
        recipients: impl IntoIterator<Item: Into<PublicKey>>,
    ) -> SillyboxEncryption<'k> {
        let recipients = recipients.into_iter().map(Into::into).zip(0..).collect();
        SillyboxEncryption {
            draft: self.clone(),
            recipients,
            converted: OnceLock::new(),
            are_shown: false,
            sender: None,
        }
    }

    /// The nonces of the sender key box and of the message keys box of the recipient `index`.
    fn nonces(&self, ephemeral_key: &BoxPublicKey, index: usize) -> [Nonce; 2] {
        [2 * index, 2 * index + 1]
            .map(|count| self.0.box_nonce(b"NONCE\0", ephemeral_key, &(count as u32).to_be_bytes()))
    }

    /// The reader's index, and the sender's key. A shown key is only a hint, so every box is tried.
    fn find_recipient(
        &self,
        header: &Header<'_>,
        from_ephemeral: &SecretboxKey,
    ) -> Option<(usize, BoxPublicKey)> {
        let ephemeral_key = BoxPublicKey::from_bytes(header.key());
        for (index, entry) in header.recipients().iter().enumerate() {
            let [sender_nonce, _] = self.nonces(&ephemeral_key, index);
            if let Ok(sender_key) = from_ephemeral.open_key(&sender_nonce, entry.sender_box()) {
                return Some((index, BoxPublicKey::from_bytes(sender_key.expose_secret())));
            }
        }
        None
    }
}

/// The recipients and sender of a Sillybox message. Made by [`Sillybox::encryption`].
#[derive(Clone)]
#[must_use]
pub struct SillyboxEncryption<'k> {
    draft: Sillybox,
    /// Each key, and a number that it shares with the others of its MAC group.
    recipients: Vec<(PublicKey, usize)>,
    /// Their X25519 forms, once a message has needed them.
    converted: OnceLock<Result<Vec<(BoxPublicKey, usize)>, Error>>,
    are_shown: bool,
    sender: Option<Arc<dyn KeyAgreement + 'k>>,
}

impl<'k> SillyboxEncryption<'k> {
    /// Adds recipients who share one MAC, such as the devices of one person.
    pub fn mac_group(mut self, keys: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        let group = self.recipients.len();
        self.recipients.extend(keys.into_iter().map(|key| (key.into(), group)));
        self.converted.take();
        self
    }

    /// Shows the keys of all recipients in the header.
    pub fn show_recipients(self) -> Self {
        Self { are_shown: true, ..self }
    }

    /// Names the sender to the recipients. Sillybox does not authenticate that the plaintext is theirs.
    pub fn sender(self, key: impl KeyAgreement + 'k) -> Self {
        Self { sender: Some(Arc::new(key)), ..self }
    }
}

impl<'k> SealMode<'k> for SillyboxEncryption<'_> {
    fn start(&self, context: &Context<'_>) -> Result<Start<'k>, Error> {
        let mut recipients =
            self.converted.get_or_init(|| context.box_keys(&self.recipients)).clone()?;
        context.arrange(&mut recipients)?;
        let mut groups = HashMap::new();
        for (_, group) in &mut recipients {
            let next = groups.len();
            *group = *groups.entry(*group).or_insert(next);
        }
        let mac_keys: Vec<_> = (0..groups.len()).map(|_| context.random()).collect();
        let payload_key = context.payload_key();
        let ephemeral = context.ephemeral_key();
        let ephemeral_key = ephemeral.public();
        let sender_key = self.sender.as_ref().map_or(ephemeral_key, KeyAgreement::box_public_key);

        let boxes = context.map(&recipients, |index, (recipient, group)| {
            let [sender_nonce, keys_nonce] = self.draft.nonces(&ephemeral_key, index);
            let from_ephemeral = context.box_key(&ephemeral, recipient)?;
            let from_sender = match &self.sender {
                Some(key) => &context.box_key(key, recipient)?,
                None => &from_ephemeral,
            };
            let mut keys_box =
                message_keys::write(&payload_key, *group, mac_keys[*group].expose_secret());
            from_sender.seal_combined(&keys_nonce, &mut keys_box);
            Ok((from_ephemeral.seal_key(&sender_nonce, sender_key.as_bytes()), keys_box))
        })?;
        let entries = recipients.iter().zip(&boxes).map(|((key, _), (sender_box, keys_box))| {
            Recipient::new(self.are_shown.then_some(key.as_bytes()), keys_box)
                .with_sender_box(sender_box)
        });
        let header = Header::encrypted(
            Mode::Sillybox,
            Version::V1,
            ephemeral_key.as_bytes(),
            &[],
            entries.collect(),
        );
        let header = context.seal_header(&header.with_format_name(&self.draft.0.format_name))?;
        let mac_keys = mac_keys.iter().map(|key| MacKey::from_bytes(key.expose_secret())).collect();
        Ok(Start::new(header, groups.len(), Keys { payload_key, mac_keys }))
    }

    /// An anonymous message is just as long, and needs nothing from the holder of the sender's key.
    fn outline(&self, context: &Context<'_>) -> Result<Outline, Error> {
        SillyboxEncryption { sender: None, ..self.clone() }.start(context).map(Outline::from)
    }
}

impl Scheme for Sillybox {
    fn format(&self) -> (&str, Mode, Version) {
        (&self.0.format_name, Mode::Sillybox, Version::V1)
    }

    fn open_header(
        &self,
        packet: &HeaderPacket<'_>,
        key: &dyn KeyAgreement,
    ) -> Result<Option<Opened>, Error> {
        let ephemeral_key = BoxPublicKey::from_bytes(packet.header().key());
        let from_ephemeral = box_key(key, &ephemeral_key, "the message's ephemeral key")?;
        let Some((index, sender_key)) = self.find_recipient(packet.header(), &from_ephemeral)
        else {
            return Ok(None);
        };

        let is_anonymous = sender_key == ephemeral_key;
        let sender = if is_anonymous { Sender::Anonymous } else { Sender::Unproved(sender_key) };
        let from_sender = if is_anonymous {
            from_ephemeral
        } else {
            box_key(key, &sender_key, "the sender's key")?
        };
        let [_, keys_nonce] = self.nonces(&ephemeral_key, index);
        let keys_box = packet.header().recipients()[index].key_box();
        let mut keys = Zeroizing::new(keys_box.to_vec());
        from_sender
            .open_combined(&keys_nonce, &mut keys)
            .map_err(|_| Error::forged("the message keys box"))?;
        let (payload_key, group, mac_key) = message_keys::read(&keys).ok_or_else(|| {
            Error::new(ErrorKind::Malformed, "the message keys are not two keys and a MAC group")
        })?;
        let opened = Opened::new(Keys { payload_key, mac_keys: vec![mac_key] }, sender);
        Ok(Some(opened.with_own_authenticator(group)))
    }
}

fn box_key(
    own: &dyn KeyAgreement,
    peer: &BoxPublicKey,
    whose: &str,
) -> Result<SecretboxKey, Error> {
    SecretboxKey::between(own, peer)
        .map_err(|error| Error::from_key(error, ErrorKind::Malformed, whose))
}

struct Keys {
    payload_key: SecretboxKey,
    /// Every MAC group's for the writer, and its own for a reader.
    mac_keys: Vec<MacKey>,
}

/// All of the secretbox that the MACs cover.
fn tag(secretbox: &[u8]) -> &[u8] {
    &secretbox[..size_of::<Tag>()]
}

impl Seal for Keys {
    fn seal(&self, batch: &mut [Chunk<'_>]) -> Result<(), Error> {
        for chunk in batch {
            let nonce = counter_nonce(chunk.number);
            self.payload_key.seal_combined(&nonce, chunk.body);
            for (mac, key) in chunk.proof.as_chunks_mut().0.iter_mut().zip(&self.mac_keys) {
                *mac = key.authenticate(&[tag(chunk.body), &nonce]);
            }
        }
        Ok(())
    }
}

impl Keys {
    fn open_chunk(&self, chunk: &mut Chunk<'_>) -> Result<(), Error> {
        let nonce = counter_nonce(chunk.number);
        if self.mac_keys[0].verify(&[tag(chunk.body), &nonce], chunk.proof).is_err() {
            return Err(Error::forged("the MAC"));
        }
        if self.payload_key.open_combined(&nonce, chunk.body).is_err() {
            return Err(Error::forged("the payload box"));
        }
        Ok(())
    }
}

impl Open for Keys {
    fn open(&self, batch: &mut [Chunk<'_>]) -> Vec<Result<(), Error>> {
        let mut verdicts = Vec::with_capacity(batch.len());
        for chunk in batch {
            verdicts.push(self.open_chunk(chunk));
        }
        verdicts
    }
}

impl fmt::Debug for SillyboxEncryption<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SillyboxEncryption")
            .field("recipients", &self.recipients.len())
            .finish_non_exhaustive()
    }
}

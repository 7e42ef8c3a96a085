use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use saltpack_crypto::{BoxPublicKey, PublicKey};

use crate::{Error, Sender};

/// A list of keys in which to look up the senders of many messages.
///
/// An encrypted message names only the X25519 form of an Ed25519 key, and converting a key costs about
/// as much as a key agreement. This list converts each key at most once, when a search first reaches
/// it. After that, its length does not matter. Its clones share that work.
///
/// ```
/// # use saltpack_crypto::SigningSecretKey;
/// # use saltpack_stream::{Sender, SenderList};
/// let [alice, bob] = [(); 2].map(|()| SigningSecretKey::generate());
/// let names = ["Alice", "Bob"];
/// let contacts = SenderList::new([alice.public(), bob.public()]);
///
/// // The sender of a message that Bob has encrypted:
/// let sender = Sender::Deniable(bob.box_key().public());
/// assert_eq!(contacts.position(&sender).map(|index| names[index]), Some("Bob"));
/// ```
#[derive(Clone, Default)]
pub struct SenderList(Arc<Keys>);

#[derive(Default)]
struct Keys {
    listed: Vec<PublicKey>,
    /// The first position of each key.
    positions: HashMap<PublicKey, usize>,
    converted: Mutex<Converted>,
}

/// The X25519 forms of the first `count` keys.
#[derive(Default)]
struct Converted {
    positions: HashMap<BoxPublicKey, usize>,
    count: usize,
}

impl Clone for Keys {
    fn clone(&self) -> Self {
        let converted = Mutex::default();
        Self { listed: self.listed.clone(), positions: self.positions.clone(), converted }
    }
}

impl SenderList {
    /// A list of `keys`, in order.
    pub fn new(keys: impl IntoIterator<Item: Into<PublicKey>>) -> Self {
        let mut list = Self::default();
        list.extend(keys);
        list
    }

    /// The keys, as they were given.
    pub fn keys(&self) -> &[PublicKey] {
        &self.0.listed
    }

    /// The position of the first key that `sender` [is](Sender::is).
    pub fn position(&self, sender: &Sender) -> Option<usize> {
        let positions = &self.0.positions;
        match sender {
            Sender::Deniable(key) => self.position_of_box_key(key),
            Sender::Signed(key) => {
                // Two Ed25519 keys have each X25519 form, so `converted` would match the wrong one too.
                let as_given = positions.get(&key.into());
                let as_box_key = key.to_box_key().ok().and_then(|key| positions.get(&key.into()));
                as_given.into_iter().chain(as_box_key).min().copied()
            }
            Sender::Anonymous | Sender::Unproved(_) => None,
        }
    }

    fn position_of_box_key(&self, wanted: &BoxPublicKey) -> Option<usize> {
        let mut converted = self.0.converted.lock().unwrap_or_else(PoisonError::into_inner);
        while !converted.positions.contains_key(wanted) {
            let position = converted.count;
            // An Ed25519 key that is not valid is nobody's.
            if let Ok(key) = self.keys().get(position)?.to_box_key() {
                converted.positions.entry(key).or_insert(position);
            }
            converted.count += 1;
        }
        converted.positions.get(wanted).copied()
    }

    /// Refuses a claim to be anyone else.
    pub(crate) fn check(&self, sender: &Sender) -> Result<(), Error> {
        let Some(claim) = sender.proved_key() else {
            let message = match sender {
                Sender::Anonymous => "the sender is anonymous, but a named one is required",
                _ => "a sender is required, but this format cannot prove one",
            };
            return Err(Error::wrong_sender(None, message));
        };
        // The first test needs no conversion.
        if self.0.positions.contains_key(&claim) || self.position(sender).is_some() {
            return Ok(());
        }
        let message =
            format!("the message claims to be from {claim}, which is not an expected sender");
        Err(Error::wrong_sender(Some(claim), message))
    }
}

impl<K: Into<PublicKey>> Extend<K> for SenderList {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        let Keys { listed, positions, .. } = Arc::make_mut(&mut self.0);
        for key in keys {
            let key = key.into();
            positions.entry(key.clone()).or_insert(listed.len());
            listed.push(key);
        }
    }
}

impl fmt::Debug for SenderList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.keys()).finish()
    }
}

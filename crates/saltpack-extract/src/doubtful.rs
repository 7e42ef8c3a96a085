//! Signatures that do not decode as they stand, and have what looks like escapes.
//!
//! Such a one is either in an encoding, or damaged. Only the end of the search tells which: an encoded
//! one has been found in another layer.

use std::collections::{BTreeMap, BTreeSet};

use saltpack_armor::MessageType;

use crate::Message;
use crate::armored::{SHARED_START_LEN, armor_words};

/// So many digits in a row are not in two signatures by chance.
const SAMPLE_LEN: usize = 8;
/// Several times the digits of a signature, since markup has long words too.
const MAX_DIGITS: usize = 1024;
/// Whole blocks that hold a signature.
const MAX_SIGNATURE_LEN: usize = 160;

#[derive(Default)]
pub struct Doubtful {
    /// By the digits of their long words.
    signatures: BTreeMap<Vec<u8>, Message>,
}

impl Doubtful {
    /// `signature` stands for `text`, if that proves to be damaged.
    pub fn add(&mut self, text: &[u8], signature: Message) {
        let digits = armor_words(text).flatten().copied().take(MAX_DIGITS).collect();
        self.signatures.entry(digits).or_insert(signature);
    }

    pub fn count(&self) -> usize {
        self.signatures.len()
    }

    /// The first that is no copy of one of `messages`.
    pub fn first_damaged(self, messages: &[Message]) -> Option<Message> {
        // One that already counts as damaged may be the same one, and has too few digits to tell.
        if self.signatures.is_empty() || messages.iter().any(is_damaged_signature) {
            return None;
        }
        let known = samples_of(messages);
        self.signatures
            .into_iter()
            .filter(|(digits, _)| !digits.windows(SAMPLE_LEN).any(|sample| known.contains(sample)))
            .map(|(_, signature)| signature)
            .min_by(|a, b| a.order.cmp(&b.order))
    }
}

fn is_damaged_signature(message: &Message) -> bool {
    // Of messages with a fault, only a signature can have lost its header.
    let message_type = message.frame().map_or(MessageType::Detached, |frame| frame.message_type());
    message.fault.is_some() && message_type == MessageType::Detached
}

/// Runs of the digits in which one signer's signatures differ.
fn samples_of(messages: &[Message]) -> BTreeSet<Vec<u8>> {
    let mut samples = BTreeSet::new();
    for message in messages {
        let end = message.bytes.len().min(MAX_SIGNATURE_LEN);
        let Some(own_bytes) = message.bytes.get(SHARED_START_LEN..end) else { continue };
        let digits = basex::BASE62.encode_to_string(own_bytes);
        samples.extend(digits.as_bytes().windows(SAMPLE_LEN).map(<[u8]>::to_vec));
    }
    samples
}

//! Signatures that do not decode as they stand, and have what looks like escapes.
//!
//! Such a one is either in an encoding, or damaged. Only the end of the search tells which: an encoded
//! one has been found in another layer.

use std::collections::{BTreeMap, BTreeSet};

use saltpack_armor::MessageType;

use crate::Message;
use crate::armored::words;

/// So many digits in a row are not in two signatures by chance.
const SAMPLE_LEN: usize = 8;
/// Several times the digits of a signature, since markup has long words too.
const MAX_DIGITS: usize = 1024;
/// Whole blocks that hold a signature.
const MAX_SIGNATURE_LEN: usize = 160;
/// The digits that come before any of the nonce, which starts at byte 52.
const SHARED_DIGITS: usize = 70;

#[derive(Default)]
pub struct Doubtful {
    /// By the digits of their long words.
    signatures: BTreeMap<Vec<u8>, Message>,
}

impl Doubtful {
    /// `signature` stands for `text`, if that proves to be damaged.
    pub fn add(&mut self, text: &[u8], signature: Message) {
        let long_words = words(text).filter(|word| word.len() >= SAMPLE_LEN);
        let digits = long_words.flatten().copied().take(MAX_DIGITS).collect();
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
fn samples_of(messages: &[Message]) -> BTreeSet<[u8; SAMPLE_LEN]> {
    let mut samples = BTreeSet::new();
    for message in messages {
        let end = message.bytes.len().min(MAX_SIGNATURE_LEN);
        let digits = basex::BASE62.encode_to_string(&message.bytes[..end]);
        let own_digits = digits.as_bytes().get(SHARED_DIGITS..).unwrap_or_default();
        samples
            .extend(own_digits.windows(SAMPLE_LEN).filter_map(<[u8]>::first_chunk::<SAMPLE_LEN>));
    }
    samples
}

//! Keeps one copy of each message. A damaged message that starts as another does is a copy of that one.

use std::collections::{BTreeMap, BTreeSet};

use basex::BASE62;
use saltpack_format::is_well_formed;

use crate::Message;
use crate::limits::{Error, MAX_MESSAGES};

/// Two blocks of armor. They have the ephemeral key of a message, or the start of its nonce.
const START_LEN: usize = 64;
pub const START_DIGITS: usize = 86;

#[derive(Default)]
pub struct Distinct {
    /// By their bytes, which are left out of the values.
    whole: BTreeMap<Vec<u8>, Message>,
    /// By their first digits.
    damaged: BTreeMap<Vec<u8>, Message>,
}

impl Distinct {
    /// `digits` are those that `message` starts with.
    pub fn add(&mut self, digits: Vec<u8>, mut message: Message) -> Result<(), Error> {
        if message.fault.is_some() || !is_well_formed(&message.bytes) {
            return self.add_damaged(digits, message);
        }
        let bytes = std::mem::take(&mut message.bytes);
        // The layers of a document are not searched in its order.
        let is_first = |known: &Message| message.order.first() < known.order.first();
        if self.whole.get(&bytes).is_none_or(is_first) {
            self.whole.insert(bytes, message);
        }
        check_count(self.whole.len())
    }

    fn add_damaged(&mut self, mut digits: Vec<u8>, message: Message) -> Result<(), Error> {
        digits.truncate(START_DIGITS);
        let is_longer = |known: &Message| message.bytes.len() > known.bytes.len();
        if self.damaged.get(&digits).is_none_or(is_longer) {
            self.damaged.insert(digits, message);
        }
        // Markup can make each message look truncated in two ways before it is decoded.
        check_count(self.damaged.len() / 3)
    }

    pub fn into_messages(self) -> Result<Vec<Message>, Error> {
        let mut starts = BTreeSet::new();
        let mut messages = Vec::new();
        for (bytes, message) in self.whole {
            starts.insert(first_digits(&bytes));
            messages.push(Message { bytes, ..message });
        }
        // In this order, digits come after all those that they are the start of.
        for (digits, message) in self.damaged.into_iter().rev() {
            let next = starts.range::<Vec<u8>, _>(&digits..).next();
            if !next.is_some_and(|start| start.starts_with(&digits)) {
                starts.insert(digits);
                messages.push(message);
            }
        }
        check_count(messages.len())?;
        messages.sort_by(|a, b| a.order.cmp(&b.order));
        Ok(messages)
    }
}

pub fn first_digits(bytes: &[u8]) -> Vec<u8> {
    BASE62.encode_to_string(&bytes[..bytes.len().min(START_LEN)]).into()
}

pub fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_MESSAGES { Err(Error::TooManyMessages) } else { Ok(()) }
}

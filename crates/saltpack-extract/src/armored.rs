//! Decides which armor headers in a text start a message.

use memchr::memmem;
use saltpack_armor::{MessageType, Occurrence, find_all};
use saltpack_format::{is_binary, is_well_formed};

use crate::limits::MIN_MESSAGE_LEN;

/// The length of the words that writers put in armor.
const WORD_LEN: usize = 15;
/// More than the text of a signature, however it is quoted.
const MAX_SIGNATURE_TEXT_LEN: usize = 2048;

/// The armored messages of `text`, whole or damaged, in order.
pub fn messages(text: &[u8]) -> impl Iterator<Item = Occurrence> {
    let mut all = find_all(if has_format_name(text) { text } else { &[] }).peekable();
    std::iter::from_fn(move || {
        loop {
            let armor = all.next()?;
            let next_header = all.peek().map_or(text.len(), |next| next.offset);
            let own_text = &text[armor.offset..armor.end.unwrap_or(next_header)];
            let armor = end_at_comment(armor, own_text);
            if is_more_than_a_mention(&armor, own_text) {
                return Some(armor);
            }
        }
    })
}

/// A quick test for the format name, whose letters anything but other letters may separate.
pub fn has_format_name(text: &[u8]) -> bool {
    let mut recent = 0u64;
    text.iter().filter(|byte| byte.is_ascii_alphanumeric()).any(|byte| {
        recent = recent << 8 | u64::from(byte | 0x20);
        recent == u64::from_be_bytes(*b"saltpack")
    })
}

/// The marks of an HTML comment pass for margins, so its words would be read as digits, and give a
/// second, garbled message. Up to the comment, it is a truncated copy of the one that the page shows.
fn end_at_comment(armor: Occurrence, own_text: &[u8]) -> Occurrence {
    if armor.fault.is_none() && is_well_formed(&armor.bytes) {
        return armor;
    }
    let Some(comment) = memmem::find(own_text, b"<!--") else { return armor };
    let before = &own_text[..comment];
    // Otherwise the header is in a comment too, and no page shows it.
    let is_shown = memmem::find(before, b"-->").is_none();
    match find_all(before).next() {
        Some(mut start) if is_shown => {
            start.offset = armor.offset;
            start.end = start.end.map(|end| armor.offset + end);
            start
        }
        _ => armor,
    }
}

/// Prose may name a header, or even a header and a footer.
fn is_more_than_a_mention(armor: &Occurrence, own_text: &[u8]) -> bool {
    let is_long_and_whole = armor.fault.is_none() && armor.bytes.len() >= MIN_MESSAGE_LEN;
    is_long_and_whole
        || is_binary(&armor.bytes) == Some(true)
        || (armor.frame.message_type() == MessageType::Detached && has_armor_words(own_text))
}

/// A signature is so short that one lost line can leave nothing that decodes. It must still count, so
/// that a damaged one is not overlooked beside a good one.
fn has_armor_words(own_text: &[u8]) -> bool {
    let start = &own_text[..own_text.len().min(MAX_SIGNATURE_TEXT_LEN)];
    let Some(body) = start.split(|byte| *byte == b'.').nth(1) else { return false };
    // With escapes, it is for another layer to read.
    if body.iter().any(|byte| b"<&\\=%".contains(byte)) {
        return false;
    }
    let words = body.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.take(3).any(|word| word.len() >= WORD_LEN && word[1..].iter().any(u8::is_ascii_uppercase))
}

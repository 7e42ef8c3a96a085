//! Tells the armor of messages, whole or damaged, from prose that only mentions a header or a footer.

use memchr::memmem;
use saltpack_armor::{Occurrence, find_all};
use saltpack_format::is_binary;

/// The length of the words that writers put in armor.
const WORD_LEN: usize = 15;
/// So many words beside a header or a footer are looked at, within so many bytes.
const SAMPLE_WORDS: usize = 3;
const SAMPLE_REACH: usize = 1024;

/// Armor that counts as a message.
pub struct Armored {
    pub armor: Occurrence,
    /// If the armor has no readable start of a message, some of its digits.
    pub remains: Option<Vec<u8>>,
}

/// The messages in `text`, in order.
pub fn all(text: &[u8]) -> impl Iterator<Item = Armored> {
    let mut occurrences = find_all(if has_format_name(text) { text } else { &[] }).peekable();
    std::iter::from_fn(move || {
        loop {
            let armor = occurrences.next()?;
            let end = occurrences.peek().map_or(text.len(), |next| next.offset);
            let has_footer = armor.has_footer;
            let Some(armored) = as_message(armor, &text[..end]) else { continue };
            if !has_footer {
                // That footer is this message's own, and does not show another one.
                occurrences.next_if(|next| next.frame.is_none());
            }
            return Some(armored);
        }
    })
}

/// `text` ends where the next header or footer starts.
fn as_message(armor: Occurrence, text: &[u8]) -> Option<Armored> {
    let (before, own_text) = text.split_at(armor.offset);
    let armor = end_at_comment(armor, own_text);
    if is_binary(&armor.bytes) == Some(true) {
        return Some(Armored { armor, remains: None });
    }
    let digits = if armor.frame.is_some() {
        let start = &own_text[..own_text.len().min(SAMPLE_REACH)];
        armor_digits(words(start.split(|byte| *byte == b'.').nth(1)?))
    } else {
        armor_digits(words(&before[before.len().saturating_sub(SAMPLE_REACH)..]).rev())
    };
    (!digits.is_empty()).then_some(Armored { armor, remains: Some(digits) })
}

/// A quick test for the format name, whose letters anything but other letters may separate.
fn has_format_name(text: &[u8]) -> bool {
    let mut recent = 0u64;
    text.iter().filter(|byte| byte.is_ascii_alphanumeric()).any(|byte| {
        recent = recent << 8 | u64::from(byte | 0x20);
        recent == u64::from_be_bytes(*b"saltpack")
    })
}

/// The marks of an HTML comment pass for margins, so its words would be read as digits, and give a
/// second, garbled message. Up to the comment, it is a truncated copy of the one that the page shows.
fn end_at_comment(armor: Occurrence, own_text: &[u8]) -> Occurrence {
    let Some(comment) = memmem::find(own_text, b"<!--") else { return armor };
    let before = &own_text[..comment];
    // Then the header is in a comment too, and the marks really are margins.
    if memmem::find(before, b"-->").is_some() {
        return armor;
    }
    find_all(before).next().unwrap_or(armor)
}

fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

fn armor_digits<'a>(words: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    words.take(SAMPLE_WORDS).filter(|word| is_armor_word(word)).flatten().copied().collect()
}

/// Prose has no word that is so long, and has capitals in the middle.
fn is_armor_word(word: &[u8]) -> bool {
    word.len() >= WORD_LEN && word[1..].iter().any(u8::is_ascii_uppercase)
}

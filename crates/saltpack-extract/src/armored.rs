//! Tells the armor of messages, whole or damaged, from prose that only mentions a header or a footer.

use memchr::memmem;
use saltpack_armor::{Occurrence, find_all};
use saltpack_format::is_binary;

use crate::distinct::{START_DIGITS, first_digits};

/// The digits beside a header or a footer are looked for within so many bytes.
const SAMPLE_REACH: usize = 1024;
/// Prose does not have so many letters there in words that look random.
const MIN_RANDOM_LETTERS: usize = 25;

/// Armor that counts as a message.
pub struct Armored {
    pub armor: Occurrence,
    /// Whether its bytes start as a message does.
    pub is_readable: bool,
    /// Its first digits, or without a header its last.
    pub digits: Vec<u8>,
}

/// The messages in `text`, in order.
pub fn all(text: &[u8]) -> impl Iterator<Item = Armored> {
    let mut occurrences = find_all(text).peekable();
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
    let sample = if armor.frame.is_some() {
        let start = &own_text[..own_text.len().min(SAMPLE_REACH)];
        sample(words(start.split(is_period).nth(1).unwrap_or_default()))
    } else {
        let end = &before[before.len().saturating_sub(SAMPLE_REACH)..];
        sample(words(end.rsplit(is_period).nth(1).unwrap_or_default()).rev())
    };
    let mut digits = sample.concat();
    if is_binary(&armor.bytes) == Some(true) {
        // The sample may have the words of markup, and the bytes those of prose after a cut.
        digits = first_digits(&armor.bytes).into_iter().take(digits.len()).collect();
        return Some(Armored { armor, is_readable: true, digits });
    }
    let random_letters = sample.into_iter().filter(|word| looks_random(word)).flatten().count();
    (random_letters >= MIN_RANDOM_LETTERS).then_some(Armored { armor, is_readable: false, digits })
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

fn is_period(byte: &u8) -> bool {
    *byte == b'.'
}

/// Enough of `words` to identify a message, without any prose at their end.
fn sample<'a>(words: impl Iterator<Item = &'a [u8]>) -> Vec<&'a [u8]> {
    let mut sample = Vec::new();
    let mut len = 0;
    for word in words {
        if len >= START_DIGITS {
            break;
        }
        len += word.len();
        sample.push(word);
    }
    while sample.pop_if(|word| !looks_random(word)).is_some() {}
    sample
}

/// Few words of prose have a capital after a small letter or a digit, and nearly all of armor do.
fn looks_random(word: &[u8]) -> bool {
    word.windows(2).any(|pair| !pair[0].is_ascii_uppercase() && pair[1].is_ascii_uppercase())
}

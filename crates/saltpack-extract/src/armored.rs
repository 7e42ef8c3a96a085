//! Decides which armor headers in a text start a message.

use std::ops::Range;

use memchr::memmem;
use saltpack_armor::{Dearmor, Error, MessageType, Occurrence, find_all};
use saltpack_format::{is_binary, is_well_formed};

use crate::limits::MIN_MESSAGE_LEN;

/// The length of the words that writers put in armor.
const WORD_LEN: usize = 15;
/// More than the text of a signature, however it is quoted.
const MAX_SIGNATURE_TEXT_LEN: usize = 2048;
/// The bytes of a signature before its nonce are the same in all of one signer's signatures.
const SHARED_START_LEN: usize = 64;

/// An armored message, whole or damaged.
pub struct Armored {
    /// Its offsets are not to be used.
    pub armor: Occurrence,
    /// Its text: up to its footer, or else up to the next header.
    pub range: Range<usize>,
    /// Whether it is a signature of which too little decodes to tell whose copy it might be.
    pub is_unidentified: bool,
}

/// The armored messages of `text`, in order.
pub fn messages(text: &[u8]) -> impl Iterator<Item = Armored> {
    let mut all = find_all(if has_format_name(text) { text } else { &[] }).peekable();
    std::iter::from_fn(move || {
        loop {
            let armor = all.next()?;
            let next_header = all.peek().map_or(text.len(), |next| next.offset);
            let range = armor.offset..armor.end.unwrap_or(next_header);
            let own_text = &text[range.clone()];
            let armor = end_at_comment(armor, own_text);
            let is_signature = looks_like_signature(&armor, own_text);
            if is_signature || is_more_than_a_mention(&armor) {
                let is_unidentified = is_signature && armor.bytes.len() < SHARED_START_LEN;
                return Some(Armored { armor, range, is_unidentified });
            }
        }
    })
}

/// The offset of a detached signature in `text` that has lost its header, and the error that says so.
/// `messages` are the ranges of those that have one, in order.
pub fn headless_signature(text: &[u8], messages: &[Range<usize>]) -> Option<(usize, Error)> {
    memmem::find(text, b"DETACHED")?;
    let mut body = 0..0;
    for sentence in text.split_inclusive(|byte| *byte == b'.') {
        let footer = body.end..body.end + sentence.len();
        let next = messages.partition_point(|message| message.end <= body.end);
        let has_header = messages.get(next).is_some_and(|message| message.start < body.end);
        if !has_header
            && is_signature_footer(sentence)
            && words(&text[body.clone()]).rev().take(3).any(is_armor_word)
        {
            // With escapes, another layer may find the header.
            if has_escapes(&text[body.end.saturating_sub(MAX_SIGNATURE_TEXT_LEN)..body.end]) {
                return None;
            }
            return Some((body.start, Dearmor::forgiving().decode(sentence).err()?));
        }
        body = footer;
    }
    None
}

fn is_signature_footer(sentence: &[u8]) -> bool {
    let mut words = words(sentence).take(5);
    words.next() == Some(b"END") && words.any(|word| word == b"DETACHED")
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
        Some(start) if is_shown => start,
        _ => armor,
    }
}

/// Prose may name a header, or even a header and a footer.
fn is_more_than_a_mention(armor: &Occurrence) -> bool {
    let is_long_and_whole = armor.fault.is_none() && armor.bytes.len() >= MIN_MESSAGE_LEN;
    is_long_and_whole || is_binary(&armor.bytes) == Some(true)
}

/// A signature is so short that one lost line can leave nothing that decodes. It must still count, so
/// that a damaged one is not overlooked beside a good one.
fn looks_like_signature(armor: &Occurrence, own_text: &[u8]) -> bool {
    let start = &own_text[..own_text.len().min(MAX_SIGNATURE_TEXT_LEN)];
    let body = start.split(|byte| *byte == b'.').nth(1).unwrap_or_default();
    armor.frame.message_type() == MessageType::Detached
        // With escapes, it is for another layer to read.
        && !has_escapes(body)
        && words(body).take(3).any(is_armor_word)
}

/// Whether `text` may be in an encoding, such as HTML or that of a URL.
fn has_escapes(text: &[u8]) -> bool {
    text.split_inclusive(|byte| *byte == b'\n').any(line_has_escapes)
}

fn line_has_escapes(line: &[u8]) -> bool {
    let first = line.iter().position(u8::is_ascii_alphanumeric).unwrap_or(0);
    let last = line.iter().rposition(u8::is_ascii_alphanumeric).unwrap_or(0);
    if line[first..last].iter().any(|byte| b"<&\\=%".contains(byte)) {
        return true;
    }
    // In a margin, the same marks may only quote the line.
    (0..line.len()).any(|index| starts_with_escape(&line[index..]))
}

fn starts_with_escape(text: &[u8]) -> bool {
    match text {
        // HTML
        [b'<', next, ..] => next.is_ascii_alphabetic() || b"/!?".contains(next),
        [b'&', next, ..] => next.is_ascii_alphabetic() || *next == b'#',
        // JSON
        [b'\\', next, ..] => b"bfnrtu/\"".contains(next),
        // Quoted-printable. Armor is read across its soft line breaks without decoding.
        [b'=', first, second, ..] => first.is_ascii_hexdigit() && second.is_ascii_hexdigit(),
        _ => false,
    }
}

fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

/// Prose has no word that is so long, and has capitals in the middle.
fn is_armor_word(word: &[u8]) -> bool {
    word.len() >= WORD_LEN && word[1..].iter().any(u8::is_ascii_uppercase)
}

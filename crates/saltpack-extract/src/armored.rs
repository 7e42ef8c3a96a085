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
/// Armor decodes in blocks of 32 bytes, and the first is the same in all of one signer's signatures.
const MIN_IDENTIFYING_LEN: usize = 64;
/// Markup may have a word or two like those of armor, but hardly so much.
const MIN_DOUBTFUL_DIGITS: usize = 3 * WORD_LEN;

/// The text after an armor header.
pub struct Armored {
    /// Its offsets are not to be used.
    pub armor: Occurrence,
    /// Its text: up to its footer, or after a fault up to the next thing like a footer or a header.
    pub range: Range<usize>,
    /// Whether it counts as a message, whole or damaged.
    pub is_message: bool,
    /// Whether it is a signature of which too little decodes to tell whose copy it might be.
    pub is_unidentified: bool,
    /// Whether it looks like a damaged signature, but has escapes that another layer may decode.
    pub is_doubtful: bool,
}

/// A detached signature that has lost its header.
pub struct Headless {
    /// The text before its footer.
    pub range: Range<usize>,
    pub fault: Error,
    /// Whether it has escapes, so that another layer may find the header.
    pub is_doubtful: bool,
}

/// The armor headers of `text`, in order.
pub fn all(text: &[u8]) -> impl Iterator<Item = Armored> {
    let mut all = find_all(if has_format_name(text) { text } else { &[] }).peekable();
    std::iter::from_fn(move || {
        let armor = all.next()?;
        let next_header = all.peek().map_or(text.len(), |next| next.offset);
        let start = armor.offset;
        let end =
            armor.end.unwrap_or_else(|| start + len_before_next_frame(&text[start..next_header]));
        Some(judge(armor, text, start..end))
    })
}

/// `text` starts with a header. The format name is in every header and footer, and few encodings hide it.
fn len_before_next_frame(text: &[u8]) -> usize {
    let body = memchr::memchr(b'.', text).unwrap_or(text.len());
    memmem::find(&text[body..], b"SALTPACK").map_or(text.len(), |name| body + name)
}

fn judge(armor: Occurrence, text: &[u8], range: Range<usize>) -> Armored {
    let own_text = &text[range.clone()];
    let armor = end_at_comment(armor, own_text);
    let (is_signature, may_be_signature) = match signature_body(&armor, own_text) {
        Some(body) if has_escapes(body) => (false, has_many_armor_digits(body)),
        Some(_) => (true, false),
        None => (false, false),
    };
    let is_short = armor.bytes.len() < MIN_IDENTIFYING_LEN;
    let is_message = is_signature || is_more_than_a_mention(&armor);
    Armored {
        is_message,
        is_unidentified: is_signature && is_short,
        is_doubtful: may_be_signature && (is_short || !is_message),
        armor,
        range,
    }
}

/// The signatures in `text` that have lost their headers. `messages` are the ranges of those that have
/// one, in order.
pub fn headless_signatures<'a>(
    text: &'a [u8],
    messages: &'a [Range<usize>],
) -> impl Iterator<Item = Headless> + 'a {
    let mut last_end = 0;
    bodies_before_footers(text).filter_map(move |(range, footer)| {
        let next = messages.partition_point(|message| message.end <= range.end);
        let has_header = messages.get(next).is_some_and(|message| message.start < range.end);
        if has_header || !words(&text[range.clone()]).rev().take(3).any(is_armor_word) {
            return None;
        }
        // Markup may have periods, so the signature may start in an earlier sentence.
        let start = range.end.saturating_sub(MAX_SIGNATURE_TEXT_LEN).max(last_end);
        last_end = range.end;
        let is_doubtful = has_escapes(&text[start..range.end]);
        if is_doubtful && !has_many_armor_digits(&text[range.clone()]) {
            return None;
        }
        let fault = Dearmor::forgiving().decode(footer).err()?;
        Some(Headless { range, fault, is_doubtful })
    })
}

/// Each footer of a detached signature, with the range of the sentence before it.
fn bodies_before_footers(text: &[u8]) -> impl Iterator<Item = (Range<usize>, &[u8])> {
    let text = if memmem::find(text, b"DETACHED").is_some() { text } else { &[] };
    let mut previous = 0..0;
    text.split_inclusive(|byte| *byte == b'.').filter_map(move |sentence| {
        let range = previous.end..previous.end + sentence.len();
        let body = std::mem::replace(&mut previous, range);
        is_signature_footer(sentence).then_some((body, sentence))
    })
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

/// The body, if it looks like that of a signature. A signature is so short that one lost line can leave
/// nothing that decodes. It must still count, so that a damaged one is not overlooked beside a good one.
fn signature_body<'a>(armor: &Occurrence, own_text: &'a [u8]) -> Option<&'a [u8]> {
    let start = &own_text[..own_text.len().min(MAX_SIGNATURE_TEXT_LEN)];
    let body = start.split(|byte| *byte == b'.').nth(1)?;
    let is_detached = armor.frame.message_type() == MessageType::Detached;
    (is_detached && words(body).take(3).any(is_armor_word)).then_some(body)
}

/// Whether `text` may be in an encoding, such as HTML or that of a URL.
fn has_escapes(text: &[u8]) -> bool {
    text.split_inclusive(|byte| *byte == b'\n').any(line_has_escapes)
}

fn line_has_escapes(line: &[u8]) -> bool {
    let first = line.iter().position(u8::is_ascii_alphanumeric).unwrap_or(0);
    let last = line.iter().rposition(u8::is_ascii_alphanumeric).unwrap_or(0);
    if line[first..last].iter().any(|byte| b"<&\\=%+".contains(byte)) {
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

pub fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

fn has_many_armor_digits(text: &[u8]) -> bool {
    let digits: usize = words(text).filter(|word| is_armor_word(word)).map(<[u8]>::len).sum();
    digits >= MIN_DOUBTFUL_DIGITS
}

/// Prose has no word that is so long, and has capitals in the middle.
fn is_armor_word(word: &[u8]) -> bool {
    word.len() >= WORD_LEN && word[1..].iter().any(u8::is_ascii_uppercase)
}

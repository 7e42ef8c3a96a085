//! Hex, base64 and quoted-printable, as leniently as mail programs read them.

use std::ops::Range;

use mail_parser::decoders::base64::base64_decode;
use memchr::{memchr, memchr_iter};
use quoted_printable::ParseMode;
use saltpack_format::is_binary;

use crate::limits::MIN_MESSAGE_LEN;

/// Enough to show the format name of a message, in hex or in base64.
const SAMPLE_LEN: usize = 48;

/// Stricter than `is_binary`, which one in a hundred random strings would pass.
pub fn is_message(bytes: &[u8]) -> bool {
    let has_name = bytes.windows(8).take(16).any(|name| name == b"saltpack" || name == b"sillybox");
    has_name && is_binary(bytes) == Some(true)
}

fn is_base64(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/' | b'-' | b'_' | b'=')
}

/// Either alphabet, with or without padding. Other characters are skipped.
fn base64(text: &[u8]) -> Vec<u8> {
    let digits: Vec<_> = text
        .iter()
        .filter(|byte| is_base64(byte))
        .map(in_standard_alphabet)
        .chain([b'='])
        .collect();
    base64_decode(&digits).unwrap_or_default()
}

fn in_standard_alphabet(symbol: &u8) -> u8 {
    match symbol {
        b'-' => b'+',
        b'_' => b'/',
        _ => *symbol,
    }
}

fn decode(text: &[u8]) -> (&'static str, Vec<u8>) {
    let digits = text.strip_prefix(b"0x").unwrap_or(text);
    if !digits
        .iter()
        .all(|byte| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace() || *byte == b':')
    {
        return ("base64", base64(text));
    }
    let digits: Vec<_> = digits.iter().copied().filter(u8::is_ascii_hexdigit).collect();
    ("hex", hex::decode(&digits[..digits.len() / 2 * 2]).unwrap_or_default())
}

/// The name of the encoding and the bytes, if all of `text` is hex or is base64 without spaces.
pub fn whole(text: &[u8]) -> Option<(&'static str, Vec<u8>)> {
    let text = text.trim_ascii();
    if text.len() < MIN_MESSAGE_LEN {
        return None;
    }
    let is_hex = text.iter().all(|byte| byte.is_ascii_hexdigit() || b" \t\r\n:".contains(byte));
    if !is_hex && !is_unspaced_base64(text) {
        return None;
    }
    // Lines of other lengths, or blank ones, are prose or several items.
    let mut lines = text.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
    let first = lines.next()?;
    // The last line may be shorter.
    lines.next_back();
    let is_one_item = lines.all(|line| line.len() == first.len());

    let is_padded_last = memchr(b'=', text).is_none_or(|index| text.len() - index <= 4);
    (is_one_item && is_padded_last && runs(text).nth(1).is_none()).then(|| decode(text))
}

fn is_unspaced_base64(text: &[u8]) -> bool {
    text.split(|byte| *byte == b'\n').all(|line| line.trim_ascii().iter().all(is_base64))
}

/// Each run of hex or base64 inside `text` that starts as a message or its armor does, with its offset.
pub fn runs(text: &[u8]) -> impl Iterator<Item = (usize, &'static str, Vec<u8>)> {
    let places = std::iter::successors(find_run(text, 0), |run| find_run(text, run.end));
    places.map(|run| {
        let digits: Vec<_> = text[run.clone()].iter().copied().filter(is_base64).collect();
        let (name, bytes) = decode(&digits);
        (run.start, name, bytes)
    })
}

/// The first run at or after `from`.
fn find_run(text: &[u8], mut from: usize) -> Option<Range<usize>> {
    loop {
        // A word that is shorter than a sample starts no message, so most of prose need not be looked at.
        while let Some(gap) =
            text.get(from..from + SAMPLE_LEN)?.iter().rposition(|byte| !is_base64(byte))
        {
            from += gap + 1;
        }
        let mut start = from + text[from..].iter().position(u8::is_ascii_alphanumeric)?;
        let end = start + word_len(&text[start..]);
        // The run may be the value in `NAME=value`.
        if let Some(name_len) = memchr(b'=', &text[start..end])
            && name_len + SAMPLE_LEN < end - start
        {
            start += name_len + 1;
        }
        if starts_message(&text[start..end]) {
            return Some(start..end_of_run(text, start..end));
        }
        from = end;
    }
}

/// A run goes on while its lines are full, and hold nothing else but marks of quotation.
fn end_of_run(text: &[u8], first_line: Range<usize>) -> usize {
    let width = first_line.len();
    let mut end = first_line.end;
    let mut len = width;
    while len == width && width <= 128 && text[end - 1] != b'=' {
        let gap = text[end..].iter().take_while(|byte| b" \t\r\n>".contains(byte)).count();
        let next = &text[end + gap..];
        len = word_len(next);
        let is_next_line = memchr_iter(b'\n', &text[end..end + gap]).count() == 1;
        let is_alone = next[len..]
            .iter()
            .find(|byte| **byte != b' ')
            .is_none_or(|byte| !byte.is_ascii_alphanumeric());
        if !is_next_line || len > width || !is_alone || starts_message(&next[..len]) {
            break;
        }
        end += gap + len;
    }
    end
}

fn word_len(text: &[u8]) -> usize {
    text.iter().take_while(|byte| is_base64(byte)).count()
}

fn starts_message(word: &[u8]) -> bool {
    let Some(sample) = word.get(..SAMPLE_LEN) else { return false };
    let (_, bytes) = decode(sample);
    is_message(&bytes) || bytes.starts_with(b"BEGIN ")
}

/// Decodes `text`, if it has a soft line break or an escape that is common in mail.
pub fn without_quoted_printable(text: &[u8]) -> Option<Vec<u8>> {
    let signs: [&[u8]; 7] = [b"\n", b"\r\n", b"20", b"3D", b"0A", b"0D", b"C2="];
    // No encoder writes `==`. That is an underline, and each decoding would take off one character.
    let has_sign = memchr_iter(b'=', text)
        .filter(|index| !text[..*index].ends_with(b"="))
        .any(|index| signs.iter().any(|sign| text[index + 1..].starts_with(sign)));
    has_sign.then(|| quoted_printable(text)).filter(|decoded| decoded != text)
}

pub fn quoted_printable(text: &[u8]) -> Vec<u8> {
    quoted_printable::decode(text, ParseMode::Robust).unwrap_or_default()
}

//! The strings of JSON. Its structure does not matter here, so depth costs nothing.

use memchr::{memchr, memchr3};

pub fn starts(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start().first(), Some(b'{' | b'[' | b'"'))
}

/// Whether all that is outside of strings is punctuation, numbers and literals. Several values may
/// follow each other.
pub fn is_json(text: &[u8]) -> bool {
    if !starts(text) {
        return false;
    }
    let mut end = 0;
    for (start, string) in strings(text) {
        if !may_be_between_strings(&text[end..start]) {
            return false;
        }
        end = start + string.len() + 2;
    }
    may_be_between_strings(&text[end..])
}

fn may_be_between_strings(text: &[u8]) -> bool {
    text.iter().all(|byte| b"{}[]:, \t\r\n0123456789+-.Eaeflnrstu".contains(byte))
}

/// The offset of each opening quotation mark, and the text up to the closing one on the same line.
pub fn strings(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let mut next = 0;
    std::iter::from_fn(move || {
        'opening: loop {
            let start = next + memchr(b'"', text.get(next..)?)?;
            next = start + 1;
            loop {
                let index = next + memchr3(b'"', b'\\', b'\n', text.get(next..)?)?;
                next = index + 1;
                match text[index] {
                    b'"' => return Some((start, &text[start + 1..index])),
                    b'\n' => continue 'opening,
                    _ => next += usize::from(text.get(next) != Some(&b'\n')),
                }
            }
        }
    })
}

pub fn unescape(mut string: &[u8]) -> Vec<u8> {
    let mut text = Vec::with_capacity(string.len());
    while let Some(index) = memchr(b'\\', string) {
        text.extend_from_slice(&string[..index]);
        let (character, len) = escape(&string[index + 1..]).unwrap_or(('\\', 0));
        text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        string = &string[index + 1 + len..];
    }
    text.extend_from_slice(string);
    text
}

/// The character of the escape after a backslash, and its length. Armor has no use for characters
/// that take two of them, so each half becomes U+FFFD.
fn escape(rest: &[u8]) -> Option<(char, usize)> {
    Some(match rest.first()? {
        b'n' => ('\n', 1),
        b'r' => ('\r', 1),
        b't' => ('\t', 1),
        b'b' => ('\x08', 1),
        b'f' => ('\x0c', 1),
        byte @ (b'"' | b'\\' | b'/') => (char::from(*byte), 1),
        b'u' => {
            let mut unit = [0; 2];
            hex::decode_to_slice(rest.get(1..5)?, &mut unit).ok()?;
            (
                char::from_u32(u16::from_be_bytes(unit).into())
                    .unwrap_or(char::REPLACEMENT_CHARACTER),
                5,
            )
        }
        _ => return None,
    })
}

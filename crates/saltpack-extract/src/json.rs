//! The strings of JSON. Its structure does not matter here, so depth costs nothing.

use memchr::{memchr, memchr3};
use serde_bytes::ByteBuf;

/// Whether all that is outside of strings is punctuation, numbers and literals. Several values may
/// follow each other.
pub fn is_json(text: &[u8]) -> bool {
    if !matches!(text.trim_ascii_start().first(), Some(b'{' | b'[' | b'"')) {
        return false;
    }
    let mut end = 0;
    for (start, string) in strings(text) {
        if !may_be_between_strings(&text[end..start]) {
            return false;
        }
        end = start + string.len();
    }
    may_be_between_strings(&text[end..])
}

fn may_be_between_strings(text: &[u8]) -> bool {
    text.iter().all(|byte| b"{}[]:, \t\r\n0123456789+-.Eaeflnrstu".contains(byte))
}

/// Each string that ends on its line, with its quotation marks and its offset.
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
                    b'"' => return Some((start, &text[start..=index])),
                    b'\n' => continue 'opening,
                    _ => next += usize::from(text.get(next) != Some(&b'\n')),
                }
            }
        }
    })
}

/// `None` for text that only looks like a string of JSON.
pub fn unescape(string: &[u8]) -> Option<ByteBuf> {
    // As bytes, it may have what a `String` may not, such as half of an emoji.
    serde_json::from_slice(string).ok()
}

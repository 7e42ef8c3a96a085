//! Files as editors and shells save them. No copy of their text is left unwiped.

use std::io::{self, Read};

use saltpack_armor::Utf16;
pub(crate) use saltpack_armor::is_invisible;
use zeroize::Zeroizing;

use crate::{Error, ErrorKind};

pub(crate) type SecretText = Zeroizing<String>;

/// Collects characters into `capacity` bytes, which must be enough: a string that grows leaves a copy.
pub(crate) fn collect(capacity: usize, characters: impl Iterator<Item = char>) -> SecretText {
    let mut text = Zeroizing::new(String::with_capacity(capacity));
    characters.for_each(|character| text.push(character));
    text
}

/// All of `source`, as [text](decode).
pub(crate) fn read(source: impl Read, limit: usize) -> Result<SecretText, Error> {
    Ok(decode(&read_all(source, limit)?))
}

/// Like [`read`]. Any characters can be a passphrase, so its zero bytes say nothing of its encoding.
pub(crate) fn read_passphrase(source: impl Read, limit: usize) -> Result<SecretText, Error> {
    let bytes = read_all(source, limit)?;
    Ok(decode_as(&bytes, utf16_by_first_character(&bytes)))
}

fn read_all(source: impl Read, limit: usize) -> Result<Zeroizing<Vec<u8>>, Error> {
    let bytes = read_bytes(source, limit.saturating_add(1))?;
    if bytes.len() > limit {
        let cause = format!("the file is past the limit of {limit} bytes");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(bytes)
}

/// UTF-8 or UTF-16. What is neither becomes U+FFFD.
pub(crate) fn decode(bytes: &[u8]) -> SecretText {
    decode_as(bytes, utf16_by_first_character(bytes).or(Utf16::detect(bytes)))
}

/// Stored passphrase files and key files rely on this rule, so it must come first and must not change.
fn utf16_by_first_character(bytes: &[u8]) -> Option<Utf16> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(Utf16::LittleEndian),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(Utf16::BigEndian),
        _ => None,
    }
}

fn decode_as(bytes: &[u8], utf16: Option<Utf16>) -> SecretText {
    let mut text = match utf16 {
        Some(utf16) => collect(2 * bytes.len(), utf16.decode(bytes)),
        None => {
            let stand_in =
                |bytes: &[u8]| (!bytes.is_empty()).then_some(char::REPLACEMENT_CHARACTER);
            let pieces = bytes
                .utf8_chunks()
                .flat_map(|piece| piece.valid().chars().chain(stand_in(piece.invalid())));
            collect(3 * bytes.len(), pieces)
        }
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    text
}

/// The first `max_len` bytes of `source`, or all of them.
pub(crate) fn read_bytes(source: impl Read, max_len: usize) -> Result<Zeroizing<Vec<u8>>, Error> {
    let mut source = source.take(max_len as u64);
    let (mut bytes, mut len) = (Zeroizing::new(vec![0; 1024]), 0);
    loop {
        if len == bytes.len() {
            let mut larger = Zeroizing::new(vec![0; 2 * len]);
            larger[..len].copy_from_slice(&bytes);
            bytes = larger;
        }
        match source.read(&mut bytes[len..]) {
            Ok(0) => break,
            Ok(count) => len += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::io(error)),
        }
    }
    bytes.truncate(len);
    Ok(bytes)
}

/// The lines, which may end with LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split(['\r', '\u{2028}']))
}

/// A line without its comment, invisible marks and quotation marks, and with single plain spaces.
pub(crate) fn tidy(line: &str) -> SecretText {
    let visible = collect(line.len(), line.chars().filter(|c| !is_invisible(*c)));
    // A byte that is not UTF-8 is, at the edge of a key, a no-break space of some code page.
    let is_edge = |c: char| c.is_whitespace() || "\"'`“”‘’,;\u{fffd}".contains(c);
    let words =
        visible.split('#').next().unwrap_or_default().trim_matches(is_edge).split_whitespace();
    collect(line.len(), words.flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1))
}

/// A line in lower case, without spaces.
pub(crate) fn squeeze(line: &str) -> SecretText {
    collect(line.len(), line.chars().filter(|c| *c != ' ').map(|c| c.to_ascii_lowercase()))
}

//! Files as editors and shells save them.

use std::io::{self, Read};

use saltpack_armor::Utf16;
use zeroize::Zeroizing;

use super::{SecretText, collect};
use crate::{Error, ErrorKind};

/// All of `source`, as [text](decode).
pub fn read(source: impl Read, limit: usize) -> Result<SecretText, Error> {
    let bytes = read_bytes(source, limit.saturating_add(1))?;
    if bytes.len() > limit {
        let cause = format!("the file is past the limit of {limit} bytes");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    let text = decode(&bytes);
    if text.contains('\0') {
        if saltpack_stream::format::is_binary(&bytes) == Some(true) {
            return Err(Error::wrong_use("this is a saltpack message, not a key or a passphrase"));
        }
        return Err(Error::malformed(
            "the file has NUL bytes, so it is binary, or UTF-16 without a byte-order mark: save it as UTF-8 text",
        ));
    }
    Ok(text)
}

/// UTF-8, or UTF-16 with a byte-order mark. What is neither becomes U+FFFD.
pub fn decode(bytes: &[u8]) -> SecretText {
    let mut text = match Utf16::detect(bytes) {
        Some(utf16) => collect(2 * bytes.len(), utf16.decode(bytes)),
        None => decode_utf8(bytes),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    text
}

fn decode_utf8(bytes: &[u8]) -> SecretText {
    let mut text = Zeroizing::new(String::with_capacity(3 * bytes.len()));
    for piece in bytes.utf8_chunks() {
        text.push_str(piece.valid());
        if !piece.invalid().is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
    }
    text
}

/// The first `max_len` bytes of `source`, or all of them.
pub fn read_bytes(source: impl Read, max_len: usize) -> Result<Zeroizing<Vec<u8>>, Error> {
    let mut source = source.take(max_len as u64);
    let mut bytes = Zeroizing::new(vec![0; 1024]);
    let mut len = 0;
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

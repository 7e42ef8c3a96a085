//! Identifies text that is not readable armor, to explain the error.

use super::super::cursor::Cursor;
use super::charset::SAMPLE_LEN;
use crate::{Diagnosis, Error, ErrorKind};

pub(super) const SHORTENED: &str = "the message was shortened with an ellipsis: get the whole text";
pub(super) const NO_HEADER: &str =
    "this is a footer, but the header before it is missing or damaged";

const SIGNS: [(&str, Diagnosis); 18] = [
    ("BEGIN MESSAGE.", Diagnosis::KeysPubStatement),
    ("BEGIN EDX25519 KEY MESSAGE", Diagnosis::KeysPubExport),
    ("BEGIN X25519 KEY MESSAGE", Diagnosis::KeysPubExport),
    ("BEGIN KEY MESSAGE", Diagnosis::KeysPubExport),
    ("BEGIN PGP ", Diagnosis::Pgp),
    ("age-encryption.org/", Diagnosis::Age),
    ("BEGIN AGE ENCRYPTED", Diagnosis::Age),
    ("BEGIN SSH SIGNATURE", Diagnosis::SshSignature),
    ("untrusted comment: ", Diagnosis::Minisign),
    ("PRIVATE KEY-----", Diagnosis::SecretKey),
    ("-SECRET-KEY-1", Diagnosis::SecretKey),
    ("{\\rtf", Diagnosis::RichText),
    ("&nbsp;", Diagnosis::Html),
    ("&gt;", Diagnosis::Html),
    ("<br", Diagnosis::Html),
    ("<div", Diagnosis::Html),
    ("<span", Diagnosis::Html),
    ("<html", Diagnosis::Html),
];

/// A binary message has its format name within so many characters of the start.
const NAME_REACH: usize = 18;
const RECENT_LEN: usize = 32;

#[derive(Default)]
pub(super) struct Signs {
    /// The latest characters, with a stand-in for each that is not ASCII.
    recent: Vec<u8>,
    /// The first bytes of the input: as many as have always arrived before any text is parsed.
    start: Vec<u8>,
    count: usize,
    has_text: bool,
    is_binary: bool,
    /// A file that was converted as text has no bytes that are invalid UTF-8.
    has_raw_bytes: bool,
    first: Option<Error>,
}

impl Signs {
    pub fn read_start(&mut self, bytes: &[u8]) {
        self.start.extend(bytes.iter().take(SAMPLE_LEN - self.start.len()));
    }

    pub fn read(&mut self, character: char, len: usize, place: &Cursor) {
        self.has_raw_bytes |= len != character.len_utf8();
        self.count += 1;
        self.has_text |= !character.is_whitespace() && character != '\u{feff}';
        self.is_binary |=
            character.is_ascii_control() && !character.is_whitespace() && character != '\x1b';
        if self.first.is_some() {
            return;
        }
        if self.recent.len() == 2 * RECENT_LEN {
            self.recent.drain(..RECENT_LEN);
        }
        self.recent.push(if character.is_ascii() { character as u8 } else { b'?' });
        let has_name = self.count <= NAME_REACH
            && [b"?saltpack", b"?sillybox"].iter().any(|name| self.recent.ends_with(*name));
        let sign = SIGNS.iter().find(|(sign, _)| self.recent.ends_with(sign.as_bytes()));
        let (line, column) = place.line_and_column();
        if let Some((sign, diagnosis)) = sign {
            let start = (line, column + 1 - sign.len() as u64);
            self.first = Some(Error::diagnosed(*diagnosis, Some(start)));
        } else if has_name && self.has_raw_bytes {
            self.first = Some(of_whole_input(Diagnosis::BinaryMessage));
        } else if has_name {
            self.first = Some(of_whole_input(Diagnosis::ConvertedBinaryMessage));
        }
    }

    /// An error that says what the text is, if it is recognisable.
    pub fn finding(&self) -> Option<Error> {
        if let Some(container) = Diagnosis::of_container(&self.start) {
            return Some(of_whole_input(container));
        }
        if self.first.is_some() || !self.is_binary {
            return self.first.clone();
        }
        let is_pgp = is_pgp_packet(&self.start);
        Some(of_whole_input(if is_pgp { Diagnosis::BinaryPgp } else { Diagnosis::BinaryData }))
    }

    /// The error for a whole input without a header.
    pub fn no_header(&self) -> Error {
        if self.has_text {
            Error::diagnosed(Diagnosis::PlainText, None)
        } else {
            Error::new(ErrorKind::Truncated, "the input is empty", None)
        }
    }
}

fn of_whole_input(diagnosis: Diagnosis) -> Error {
    Error::diagnosed(diagnosis, Some((1, 1)))
}

/// Whether `start` is that of a packet that can begin a PGP file, by RFC 9580, section 4.
fn is_pgp_packet(start: &[u8]) -> bool {
    let (tag, len_bytes) = match *start {
        [first @ 0xc0..=0xff, 192..=223, ..] => (first & 0x3f, 2),
        [first @ 0xc0..=0xff, 255, ..] => (first & 0x3f, 5),
        [first @ 0xc0..=0xff, ..] => (first & 0x3f, 1),
        [first @ 0x80..=0xbf, ..] => (first >> 2 & 0x0f, [1, 2, 4, 0][usize::from(first & 3)]),
        _ => return false,
    };
    // Session keys, signatures and keys start with a version, and compressed data with a method.
    matches!((tag, start.get(1 + len_bytes)), (1..=6, Some(2..=6)) | (8, Some(0..=3)))
}

/// Whether a letter directly after `mark` would belong to an escape sequence, and not to the message.
pub(super) fn starts_escape(mark: char) -> bool {
    matches!(mark, '<' | '&' | '\\' | '=' | '%')
}

/// The error for a character that is not allowed inside armor.
pub(super) fn foreign(character: char, place: &Cursor) -> Error {
    if matches!(character, '<' | '&') {
        return Error::diagnosed(Diagnosis::Html, Some(place.line_and_column()));
    }
    place.malformed(match character {
        '…' | '⋯' => SHORTENED.into(),
        '\\' => "this is an escaped string, as in JSON: unescape it first".into(),
        '=' => "this is quoted-printable mail: copy the text as a mail program shows it".into(),
        '\x1b' => "this has a terminal's colour codes in it: save it as plain text".into(),
        '%' => "this is URL-encoded: decode it first".into(),
        _ => format!(
            "the character {character:?} (U+{:04X}) does not belong in armor",
            u32::from(character)
        ),
    })
}

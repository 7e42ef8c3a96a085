//! Identifies text that is not readable armor, to explain the error.

use super::super::cursor::Cursor;
use crate::{Error, ErrorKind};

const HTML: &str = "this is HTML: copy the text as a browser shows it, not its source";
const AGE: &str = "this is an age message, not saltpack: open it with age";
const KEY: &str = "this is a secret key, not a message";
const KEYS_PUB: &str = "this is a key that keys.pub has exported, not a message";
const BINARY: &str = "this is a binary message, which has no armor";
const MANGLED: &str = "this is a binary message that was converted as if it were text, as PowerShell's `>` does; \
    it cannot be mended, so write it again straight to a file, or as armor";
pub(super) const SHORTENED: &str = "the message was shortened with an ellipsis: get the whole text";

const SIGNS: [(&str, &str); 16] = [
    ("BEGIN MESSAGE.", "this is a keys.pub statement, not saltpack: check it with keys.pub"),
    ("BEGIN EDX25519 KEY MESSAGE", KEYS_PUB),
    ("BEGIN X25519 KEY MESSAGE", KEYS_PUB),
    ("BEGIN KEY MESSAGE", KEYS_PUB),
    ("BEGIN PGP ", "this is a PGP message or key, not saltpack: open it with gpg"),
    ("age-encryption.org/", AGE),
    ("BEGIN AGE ENCRYPTED", AGE),
    ("PRIVATE KEY-----", KEY),
    ("-SECRET-KEY-1", KEY),
    ("{\\rtf", "this is a rich text file: save it as plain text"),
    ("&nbsp;", HTML),
    ("&gt;", HTML),
    ("<br", HTML),
    ("<div", HTML),
    ("<span", HTML),
    ("<html", HTML),
];

/// A binary message has its format name within so many characters of the start.
const NAME_REACH: usize = 18;
const RECENT_LEN: usize = 32;

#[derive(Default)]
pub(super) struct Diagnosis {
    /// The latest characters, with a stand-in for each that is not ASCII.
    recent: Vec<u8>,
    /// The first bytes of the input.
    start: Vec<u8>,
    count: usize,
    has_text: bool,
    is_binary: bool,
    /// A file that was converted as text has no bytes that are invalid UTF-8.
    has_raw_bytes: bool,
    first: Option<Error>,
}

impl Diagnosis {
    pub fn read_start(&mut self, bytes: &[u8]) {
        self.start.extend(bytes.iter().take(8 - self.start.len()));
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
        self.first = match sign {
            Some((sign, cause)) => Some(Error::new(
                ErrorKind::Malformed,
                *cause,
                Some((line, column + 1 - sign.len() as u64)),
            )),
            None => has_name.then(|| {
                Cursor::default().malformed(if self.has_raw_bytes { BINARY } else { MANGLED })
            }),
        };
    }

    /// An error that says what the text is, if it is recognisable.
    pub fn finding(&self) -> Option<Error> {
        let binary = || {
            Cursor::default().malformed(match is_pgp_packet(&self.start) {
                true => "this is a binary PGP message or key, not saltpack: open it with gpg",
                false => "this is binary data, but not a saltpack message",
            })
        };
        self.first.clone().or_else(|| self.is_binary.then(binary))
    }

    /// The error for a whole input without a header.
    pub fn no_header(&self) -> Error {
        let cause = "there is no saltpack message here: a header such as \"BEGIN SALTPACK ENCRYPTED MESSAGE.\" is missing";
        match self.has_text {
            true => Error::new(ErrorKind::Malformed, cause, None),
            false => Error::new(ErrorKind::Truncated, "the input is empty", None),
        }
    }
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
    place.malformed(match character {
        '…' | '⋯' => SHORTENED.into(),
        '<' | '&' => HTML.into(),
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

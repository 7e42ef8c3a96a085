//! From the bytes of a saved file to characters, and what each means to armor.

use super::super::cursor::is_line_break;

/// So many bytes are looked at to tell UTF-16 without a byte-order mark. Any armor is longer.
const SAMPLE_LEN: usize = 48;

#[derive(Clone, Copy)]
enum Encoding {
    Bytes,
    Utf16(fn([u8; 2]) -> u16),
}

/// Turns UTF-16 into UTF-8, and passes other text on in pieces that end between characters.
#[derive(Default)]
pub(super) struct Transcoder {
    encoding: Option<Encoding>,
    pending: Vec<u8>,
}

impl Transcoder {
    pub fn push<E>(
        &mut self,
        text: &[u8],
        is_end: bool,
        read: impl FnOnce(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut joined = std::mem::take(&mut self.pending);
        let text = if joined.is_empty() {
            text
        } else {
            joined.extend_from_slice(text);
            &joined
        };
        if self.encoding.is_none() && (text.len() >= SAMPLE_LEN || is_end) {
            self.encoding = Some(detect(&text[..text.len().min(SAMPLE_LEN)]));
        }
        let (whole, outcome) = match self.encoding {
            None => (0, Ok(())),
            Some(Encoding::Bytes) => {
                let whole = text.len() - if is_end { 0 } else { unfinished_len(text) };
                (whole, read(&text[..whole]))
            }
            Some(Encoding::Utf16(unit)) => {
                let mut units = text.as_chunks().0;
                if let Some((_, rest)) =
                    units.split_last().filter(|(last, _)| (0xd800..0xdc00).contains(&unit(**last)))
                {
                    units = rest;
                }
                (2 * units.len(), read(to_utf8(units, unit).as_bytes()))
            }
        };
        self.pending = text[whole..].to_vec();
        outcome
    }
}

/// The text of a file that the forgiving reader would take for UTF-16. `None` for any other.
pub fn decode_utf16(file: &[u8]) -> Option<String> {
    match detect(&file[..file.len().min(SAMPLE_LEN)]) {
        Encoding::Bytes => None,
        Encoding::Utf16(unit) => Some(to_utf8(file.as_chunks().0, unit)),
    }
}

fn to_utf8(units: &[[u8; 2]], unit: fn([u8; 2]) -> u16) -> String {
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    characters.map(|one| one.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn detect(sample: &[u8]) -> Encoding {
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    match sample {
        [0xff, 0xfe, ..] => Encoding::Utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Encoding::Utf16(u16::from_be_bytes),
        _ if zeros(1) > 2 * zeros(0) + 1 => Encoding::Utf16(u16::from_le_bytes),
        _ if zeros(0) > 2 * zeros(1) + 1 => Encoding::Utf16(u16::from_be_bytes),
        _ => Encoding::Bytes,
    }
}

/// The length of a character of UTF-8 that `text` ends inside of.
fn unfinished_len(text: &[u8]) -> usize {
    let is_unfinished = |len: &usize| {
        str::from_utf8(&text[text.len() - len..])
            .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
    };
    (1..=text.len().min(3)).find(is_unfinished).unwrap_or(0)
}

/// The first character and its length. A byte that is not UTF-8 is read as Windows-1252, as far as
/// that matters here.
pub(super) fn first_character(text: &[u8]) -> Option<(char, usize)> {
    let start = text[..text.len().min(4)].utf8_chunks().next()?;
    Some(match (start.valid().chars().next(), text[0]) {
        (Some(character), _) => (character, character.len_utf8()),
        (None, 0x85) => ('…', 1),
        (None, 0x91..=0x97) => ('•', 1),
        (None, byte) => (char::from(byte), 1),
    })
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// An ASCII letter or digit.
    Letter,
    Period,
    LineBreak,
    Space,
    /// It takes no room, and so splits no word.
    Invisible,
    /// It may quote a line or make it a comment.
    Mark,
    Other,
}

pub(super) fn classify(character: char) -> Class {
    match character {
        '0'..='9' | 'A'..='Z' | 'a'..='z' => Class::Letter,
        '.' => Class::Period,
        _ if is_line_break(character) => Class::LineBreak,
        // The specification lets `>` stand anywhere.
        _ if character.is_whitespace() || matches!(character, '>' | '\u{2800}' | '\u{3164}') => {
            Class::Space
        }
        '\0'
        | '\u{ad}'
        | '\u{34f}'
        | '\u{61c}'
        | '\u{180e}'
        | '\u{200b}'..='\u{200f}'
        | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}'
        | '\u{fe00}'..='\u{fe0f}'
        | '\u{feff}' => Class::Invisible,
        _ if character.is_ascii_punctuation() => Class::Mark,
        // Dashes, quotation marks and bullets; arrows; the lines and blocks that draw boxes.
        '¦'
        | '«'
        | '¶'
        | '·'
        | '»'
        | '\u{2010}'..='\u{2023}'
        | '‹'
        | '›'
        | '\u{2190}'..='\u{21ff}'
        | '\u{2500}'..='\u{25ff}' => Class::Mark,
        _ => Class::Other,
    }
}

//! Converts the bytes of a saved file to characters, and classifies each for the armor parser.

use super::super::cursor::is_line_break;
use crate::unicode::{Utf16, is_invisible};

/// No text is passed on before so many bytes have arrived, which tell the kind of file. Any armor is longer.
pub(super) const SAMPLE_LEN: usize = 48;

/// Turns UTF-16 into UTF-8, and passes other text on in pieces that end between characters.
#[derive(Default)]
pub(super) struct Transcoder {
    /// `None` until enough has arrived to tell, and then `Some(None)` unless it is UTF-16.
    utf16: Option<Option<Utf16>>,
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
        if self.utf16.is_none() && (text.len() >= SAMPLE_LEN || is_end) {
            self.utf16 = Some(Utf16::detect(text));
        }
        let (whole, outcome) = match self.utf16 {
            None => (0, Ok(())),
            Some(None) => {
                let whole = text.len() - if is_end { 0 } else { unfinished_len(text) };
                (whole, read(&text[..whole]))
            }
            Some(Some(utf16)) => {
                let whole = utf16.whole_len(text);
                (whole, read(utf16.decode(&text[..whole]).collect::<String>().as_bytes()))
            }
        };
        self.pending = text[whole..].to_vec();
        outcome
    }
}

/// The length of a character of UTF-8 that `text` ends inside of.
fn unfinished_len(text: &[u8]) -> usize {
    for len in 1..=text.len().min(3) {
        if let Err(error) = str::from_utf8(&text[text.len() - len..])
            && error.valid_up_to() == 0
            && error.error_len().is_none()
        {
            return len;
        }
    }
    0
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
    /// It has no width, and so does not split a word.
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
        _ if is_invisible(character) => Class::Invisible,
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

//! What a text holds besides the letters of its armor. None of that is authenticated.

use std::ops::Range;

use saltpack_armor::{Utf16, is_invisible};

/// Marks that quote a line or make it a comment. Brackets, `$`, `!`, `+` and the like are left out,
/// since a program can be written in those alone.
const QUOTING_MARKS: &str = ">#/*;%\\|-=_~`\"'¦«»‘’“”";
/// The lines and blocks that draw boxes.
const BOX_DRAWING: Range<char> = '\u{2500}'..'\u{2600}';

/// What a document holds besides its message, from least to most. None of it is authenticated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Surroundings {
    /// At most white space.
    #[default]
    Nothing,
    /// Only marks such as `>` and `#`, or an encoding of the whole document, such as base64.
    Quoting,
    /// Anything else in a text: prose, code, markup, the headers of a mail, or another message.
    OtherContent,
    /// Binary data: the document has NUL bytes, and is neither UTF-16 nor mail.
    BinaryData,
}

impl Surroundings {
    /// Whether there is more than white space and quoting, which a reader might take to be authenticated.
    pub fn has_other_content(self) -> bool {
        self >= Self::OtherContent
    }
}

/// Judges `text`, in which each of `spans` reaches from an armor header to the last word of its footer.
pub(crate) fn around(text: &[u8], spans: &[Range<usize>]) -> Surroundings {
    let mut found = Surroundings::Nothing;
    let mut start = 0;
    for span in spans {
        found = found.max(outside(&text[start..span.start]));
        found = found.max(inside(&text[span.clone()]));
        start = span.end;
        // The footer's period may come after a mark of emphasis or a line break.
        let rest = &text[start..];
        let next = rest.iter().position(|byte| *byte == b'.' || byte.is_ascii_alphanumeric());
        if let Some(period) = next.filter(|index| rest[*index] == b'.') {
            found = found.max(outside(&rest[..period]));
            start += period + 1;
        }
    }
    found.max(outside(&text[start..]))
}

/// Judges text that is not armor.
pub(crate) fn outside(text: &[u8]) -> Surroundings {
    most(text, |_| false)
}

/// Judges armor, for the marks in its margins.
fn inside(text: &[u8]) -> Surroundings {
    if has_only_letters_and(text, *b" \n") || has_only_letters_and(text, *b" \n\r") {
        return Surroundings::Nothing;
    }
    if has_only_letters_and(text, *b" \n\r>") {
        return Surroundings::Quoting;
    }
    most(text, |character| character.is_ascii_alphanumeric() || character == '.')
}

/// Whether `text` has nothing but ASCII letters, digits and `others`. Every byte of a long message comes
/// through here, so this is written without branches, for the compiler to vectorize.
#[cfg(not(target_family = "wasm"))]
#[inline(always)]
fn has_only_letters_and<const N: usize>(text: &[u8], others: [u8; N]) -> bool {
    let mut excess = 0;
    for byte in text {
        // Each of these is zero for a byte of its kind.
        let not_letter = (byte | 0x20).wrapping_sub(b'a').saturating_sub(25);
        let not_digit = byte.wrapping_sub(b'0').saturating_sub(9);
        let mut least = not_letter.min(not_digit);
        for other in others {
            least = least.min(byte ^ other);
        }
        excess |= least;
    }
    excess == 0
}

/// A module that is optimized for size is not vectorized, and a table is then quicker.
#[cfg(target_family = "wasm")]
fn has_only_letters_and<const N: usize>(text: &[u8], others: [u8; N]) -> bool {
    let is_allowed: [bool; 256] = std::array::from_fn(|byte| {
        (byte as u8).is_ascii_alphanumeric() || others.contains(&(byte as u8))
    });
    text.iter().all(|byte| is_allowed[usize::from(*byte)])
}

fn most(text: &[u8], is_ignored: impl Fn(char) -> bool) -> Surroundings {
    let mut found = Surroundings::Nothing;
    for chunk in text.utf8_chunks() {
        // A byte that is not UTF-8 is read as Latin-1, as the armor's reader does.
        let legacy = chunk.invalid().iter().map(|byte| char::from(*byte));
        for character in chunk.valid().chars().chain(legacy) {
            if !is_ignored(character) {
                found = found.max(of_character(character));
            }
            if found.has_other_content() {
                return found;
            }
        }
    }
    found
}

fn of_character(character: char) -> Surroundings {
    if character.is_whitespace() || character == '\u{feff}' {
        Surroundings::Nothing
    } else if QUOTING_MARKS.contains(character)
        || BOX_DRAWING.contains(&character)
        || is_invisible(character)
    {
        Surroundings::Quoting
    } else {
        Surroundings::OtherContent
    }
}

/// Judges armor that arrives in pieces, which may split a character.
pub(crate) struct MarginTally {
    utf16: Option<Utf16>,
    unfinished: Vec<u8>,
    pub found: Surroundings,
}

impl MarginTally {
    pub fn new(utf16: Option<Utf16>) -> Self {
        Self { utf16, unfinished: Vec::new(), found: Surroundings::Nothing }
    }

    pub fn push(&mut self, piece: &[u8]) {
        let mut joined = std::mem::take(&mut self.unfinished);
        let text = if joined.is_empty() {
            piece
        } else {
            joined.extend_from_slice(piece);
            &joined
        };
        let (whole, unfinished) = text.split_at(self.whole_len(text));
        let found = match self.utf16 {
            Some(utf16) => inside(utf16.decode(whole).collect::<String>().as_bytes()),
            None => match inside(whole) {
                Surroundings::Nothing => Surroundings::Nothing,
                _ if whole.contains(&0) => Surroundings::BinaryData,
                found => found,
            },
        };
        self.found = self.found.max(found);
        self.unfinished = unfinished.to_vec();
    }

    /// The result at the end of the text, whose last character may have been held back.
    pub fn total(&self) -> Surroundings {
        self.found.max(outside(&self.unfinished))
    }

    /// The length of `text` without a last character that may go on in the next piece.
    fn whole_len(&self, text: &[u8]) -> usize {
        if self.utf16.is_some() {
            return text.len() / 2 * 2;
        }
        let last_three = text.len().saturating_sub(3)..text.len();
        let lead = last_three.rev().take_while(|index| !text[*index].is_ascii());
        lead.filter(|index| text[*index] >= 0xc0).max().unwrap_or(text.len())
    }
}

#[test]
fn the_quick_test_agrees_with_the_plain_one() {
    for byte in 0..=u8::MAX {
        let expected = byte.is_ascii_alphanumeric() || byte == b' ';
        assert_eq!(has_only_letters_and(&[b'a', byte, b'7'], *b" "), expected, "{byte}");
    }
}

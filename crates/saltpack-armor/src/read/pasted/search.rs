//! Finds headers and footers in any text, however they are wrapped, quoted or cased.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::super::cursor::Cursor;
use super::charset::Class;
use crate::frame::{BEGIN, END, FORMAT_NAME, MAX_BRAND_LEN, UNTYPED};
use crate::{Frame, MessageType};

/// More than the letters of the longest header.
pub(super) const WINDOW: usize = MAX_BRAND_LEN + 32;

/// What separates a letter from the one before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    #[default]
    None,
    Space,
    /// It may be inside a word, since lines are wrapped at any column.
    LineBreak,
}

struct Letter {
    byte: u8,
    gap: Gap,
    place: Cursor,
}

pub(super) enum Found {
    Header(Frame, Cursor),
    Footer(Cursor),
}

#[derive(Default)]
pub(super) struct Search {
    /// The latest letters since a period or a foreign character.
    letters: VecDeque<Letter>,
    gap: Gap,
    /// Whether the line so far has a backslash.
    pub has_backslash: bool,
}

impl Search {
    /// Reads the character at `place`, and returns a frame if the character completes one.
    pub fn read(&mut self, character: char, class: Class, place: Cursor) -> Option<Found> {
        self.has_backslash = character == '\\' || (self.has_backslash && class != Class::LineBreak);
        match class {
            Class::Letter => {
                if self.letters.len() == WINDOW {
                    self.letters.pop_front();
                }
                self.letters.push_back(Letter {
                    byte: character as u8,
                    gap: std::mem::take(&mut self.gap),
                    place,
                });
            }
            Class::Space | Class::Mark => self.gap = self.gap.max(Gap::Space),
            Class::LineBreak => {
                self.gap = Gap::LineBreak;
                return self.end_line();
            }
            // Ctrl-Z ends a file, and another may have been joined to it.
            Class::Invisible if character == '\x1a' => self.letters.clear(),
            Class::Invisible => {}
            Class::Other => self.letters.clear(),
            Class::Period => return self.end_sentence(),
        }
        None
    }

    /// Only a footer may lack its period.
    pub fn end_line(&mut self) -> Option<Found> {
        self.letters.back().filter(|last| last.byte == b'E')?;
        let footer @ Found::Footer(_) = find(self.letters.make_contiguous())? else { return None };
        self.letters.clear();
        Some(footer)
    }

    fn end_sentence(&mut self) -> Option<Found> {
        let found = find(self.letters.make_contiguous());
        self.letters.clear();
        found
    }
}

fn find(letters: &[Letter]) -> Option<Found> {
    let (message_type, start) = without_type(letters)?;
    let Some((begin, brand)) = first_word_and_brand(start, BEGIN) else {
        // Prose may end a sentence with the same words, but not in capitals.
        let (end, _) = first_word_and_brand(start, END).filter(|(end, _)| end[1].byte == b'N')?;
        return Some(Found::Footer(end[0].place));
    };
    let brand =
        (!brand.is_empty()).then(|| brand.iter().map(|letter| char::from(letter.byte)).collect());
    Some(Found::Header(Frame { message_type, brand }, begin[0].place))
}

/// The type that the last words of a frame name, if any, and the letters before those words.
fn without_type(letters: &[Letter]) -> Option<(Option<MessageType>, &[Letter])> {
    for message_type in MessageType::ALL {
        let [first, second] = message_type.words();
        if let Some(rest) = without_words(letters, &[FORMAT_NAME, first, second]) {
            return Some((Some(message_type), rest));
        }
    }
    let rest = without_words(letters, &[FORMAT_NAME, UNTYPED])?;
    // Prose can end in "saltpack message", so a frame without a type must be in capitals.
    let is_in_capitals =
        letters[rest.len()..].iter().all(|letter| letter.byte.is_ascii_uppercase());
    is_in_capitals.then_some((None, rest))
}

fn without_words<'a>(mut letters: &'a [Letter], words: &[&str]) -> Option<&'a [Letter]> {
    for word in words.iter().rev() {
        letters = without_suffix(letters, word)?;
    }
    Some(letters)
}

/// Splits the end of `letters` into `word` and at most one word more.
fn first_word_and_brand<'l>(
    letters: &'l [Letter],
    word: &str,
) -> Option<(&'l [Letter], &'l [Letter])> {
    let splits =
        (0..=letters.len().min(MAX_BRAND_LEN)).map(|len| letters.split_at(letters.len() - len));
    let candidates = splits
        .take_while(|(_, brand)| brand.iter().skip(1).all(|letter| letter.gap != Gap::Space))
        .filter_map(|(before, brand)| {
            Some((&before[without_suffix(before, word)?.len()..], brand))
        });
    // The word may also appear in the brand, or in the line before. The best-formed match is used.
    candidates.max_by_key(|(first, brand)| {
        let gap = brand.first().map_or(Gap::Space, |letter| letter.gap);
        let is_in_capitals = first.iter().map(|letter| letter.byte).eq(word.bytes());
        let starts_line = first[0].gap == Gap::LineBreak && gap != Gap::None;
        // Of several that start a line, the last is the frame's own.
        let nearness = starts_line.then_some(Reverse(brand.len()));
        (is_in_capitals, nearness, gap == Gap::Space)
    })
}

fn without_suffix<'l>(letters: &'l [Letter], word: &str) -> Option<&'l [Letter]> {
    let (rest, suffix) = letters.split_at(letters.len().checked_sub(word.len())?);
    suffix.iter().map(|letter| letter.byte.to_ascii_uppercase()).eq(word.bytes()).then_some(rest)
}

//! Quoting and comment marks are allowed at the start and end of a line. Between two letters of one
//! line, such a mark is an error, unless it puts emphasis on the header or the footer.

use super::super::cursor::Cursor;
use super::charset::Class;
use super::diagnosis::{foreign, starts_escape};
use crate::Error;

/// As in `**BEGIN SALTPACK SIGNED MESSAGE.** kXR7…`.
const EMPHASIS: &str = "*_~`\"'‘’“”";

#[derive(Default)]
pub(super) struct Margins {
    is_at_line_start: bool,
    /// Whether a letter has come since the period that ends the header or the body.
    is_in_sentence: bool,
    /// A mark that is an error unless the line ends before the next letter.
    trailing_mark: Option<(char, Cursor)>,
    /// A mark that is an error if a letter follows it at once.
    escape: Option<(char, Cursor)>,
    /// Whether a backslash that starts a line is known to be a margin, even before an `n`.
    has_backslashes: bool,
}

impl Margins {
    pub fn new(has_backslashes: bool) -> Self {
        Self { has_backslashes, ..Self::default() }
    }

    pub fn read(&mut self, character: char, class: Class, place: Cursor) -> Result<(), Error> {
        if self.is_at_line_start && matches!(self.escape, Some(('\\', _))) {
            self.has_backslashes |= !"nrtu".contains(character);
            self.escape = self.escape.filter(|_| !self.has_backslashes);
        }
        match class {
            Class::Letter => {
                if let Some((mark, place)) = self.escape.or(self.trailing_mark) {
                    return Err(foreign(mark, &place));
                }
                self.is_at_line_start = false;
                self.is_in_sentence = true;
            }
            Class::Period => *self = Self::new(self.has_backslashes),
            Class::LineBreak => {
                self.is_at_line_start = true;
                self.trailing_mark = None;
                self.escape = None;
            }
            Class::Space => self.escape = None,
            Class::Invisible => {}
            Class::Mark => {
                let is_emphasis = !self.is_in_sentence && EMPHASIS.contains(character);
                if !self.is_at_line_start && !is_emphasis {
                    self.trailing_mark.get_or_insert((character, place));
                }
                // In `</p>` and `&#62;` a second mark comes before the letters.
                let goes_on = self.escape.filter(|_| matches!(character, '/' | '#'));
                self.escape = starts_escape(character).then_some((character, place)).or(goes_on);
            }
            Class::Other => return Err(foreign(character, &place)),
        }
        Ok(())
    }

    /// Whether the fast path may go on from here.
    pub fn is_clear(&self) -> bool {
        self.trailing_mark.is_none() && self.escape.is_none()
    }

    /// Takes digits and gaps that the fast path has read.
    pub fn pass_clean(&mut self, text: &[u8]) {
        self.is_in_sentence = self.is_in_sentence || text.iter().any(u8::is_ascii_alphanumeric);
        if let Some(last) = text.iter().rfind(|byte| !matches!(byte, b' ' | b'\t' | b'>')) {
            self.is_at_line_start = !last.is_ascii_alphanumeric();
        }
    }
}

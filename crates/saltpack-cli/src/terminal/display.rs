//! Escapes output for a terminal, so that it contains no control sequences.

use std::fs::File;
use std::io;

use super::SecretBuffer;
use crate::diagnostics::{Failure, while_doing};
use crate::system::write_to_terminal;

/// Escapes control characters, and those that reorder text. Tabs and line ends are kept.
pub fn escape(text: &str) -> String {
    let mut escaped = SecretBuffer::default();
    escape_into(text.as_bytes(), &mut escaped);
    String::from_utf8_lossy(&escaped).into_owned()
}

/// Like [`escape`], and leaves no other copy. What is not UTF-8 becomes U+FFFD.
pub(super) fn escape_into(text: &[u8], escaped: &mut SecretBuffer) {
    for piece in text.utf8_chunks() {
        let mut characters = piece.valid().chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.peek() == Some(&'\n') => {}
                '\n' | '\t' => escaped.push_char(character),
                _ if character.is_control() || reorders(character) => {
                    for part in character.escape_default() {
                        escaped.push_char(part);
                    }
                }
                _ => escaped.push_char(character),
            }
        }
        if !piece.invalid().is_empty() {
            escaped.push_char(char::REPLACEMENT_CHARACTER);
        }
    }
}

fn reorders(character: char) -> bool {
    matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The length of `text` without a character of UTF-8 that it ends inside of.
pub(super) fn complete_len(text: &[u8]) -> usize {
    let last = text.utf8_chunks().last().map_or(&[][..], |piece| piece.invalid());
    let is_unfinished = str::from_utf8(last).is_err_and(|error| error.error_len().is_none());
    text.len() - if is_unfinished { last.len() } else { 0 }
}

/// A terminal that is the output of a command.
pub struct Screen {
    file: File,
    filter: Filter,
}

impl Screen {
    pub fn new(file: File) -> Self {
        Self { file, filter: Filter::default() }
    }

    pub fn show(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Some(text) = self.filter.push(bytes) else {
            let cause = "the output is binary, or not UTF-8, so it is not written to a terminal";
            return Err(Failure::new(cause).hint("send it to a file with -o FILE").into());
        };
        write_to_terminal(&self.file, &text)
            .map_err(|error| while_doing("write to", "the terminal", error))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        _ = write_to_terminal(&self.file, &self.filter.finish());
    }
}

/// Escapes a stream for a terminal. It may be plaintext, so every copy is wiped.
#[derive(Default)]
struct Filter {
    /// The start of a character or of a CRLF, which the next piece completes.
    unfinished: SecretBuffer,
    is_inside_line: bool,
}

impl Filter {
    /// The text to show for the next `bytes`. `None` if they are not text.
    fn push(&mut self, bytes: &[u8]) -> Option<SecretBuffer> {
        let mut joined = std::mem::take(&mut self.unfinished);
        joined.extend(bytes);
        let text = joined.strip_suffix(b"\r").unwrap_or(&joined[..complete_len(&joined)]);
        if str::from_utf8(text).is_err() || text.contains(&0) {
            return None;
        }
        self.unfinished.extend(&joined[text.len()..]);
        self.is_inside_line = text.last().map_or(self.is_inside_line, |last| *last != b'\n');
        let mut shown = SecretBuffer::default();
        escape_into(text, &mut shown);
        Some(shown)
    }

    /// A line break if the last line lacks one.
    fn finish(&self) -> SecretBuffer {
        let mut shown = SecretBuffer::default();
        escape_into(&self.unfinished, &mut shown);
        if self.is_inside_line || !shown.is_empty() {
            shown.push_char('\n');
        }
        shown
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_filtered_alike_wherever_it_is_cut() {
        let text = "é\r\n\t\x1b[2J\u{9b}\r\u{202e}€";
        for cut in 0..=text.len() {
            let mut filter = Filter::default();
            let (first, second) = text.as_bytes().split_at(cut);
            let shown =
                [filter.push(first).unwrap(), filter.push(second).unwrap(), filter.finish()];
            let shown = shown.each_ref().map(|piece| &piece[..]).concat();
            assert_eq!(shown, "é\n\t\\u{1b}[2J\\u{9b}\\r\\u{202e}€\n".as_bytes());
        }
        assert!(Filter::default().push(b"a\0").is_none());
        assert!(Filter::default().push(b"\x9b2J").is_none());
    }

    #[global_allocator]
    static ALLOCATOR: testkit::wiping::Watchful = testkit::wiping::Watchful;

    #[test]
    fn plaintext_that_was_shown_is_wiped() {
        let text = [testkit::wiping::MARK, "é\r\n"].concat().leak().repeat(1000).leak();
        let leaks = testkit::wiping::leaks(|| {
            let mut filter = Filter::default();
            text.as_bytes().chunks(1001).for_each(|piece| drop(filter.push(piece).unwrap()));
            filter.finish();
        });
        assert_eq!(leaks, 0);
    }
}

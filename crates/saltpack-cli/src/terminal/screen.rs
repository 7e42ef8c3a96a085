//! Shows the output of a command on a terminal, if it is text.

use std::fs::File;
use std::io;

use super::SecretBuffer;
use super::escaping::{complete_len, escape_into};
use crate::diagnostics::{Failure, while_doing};
use crate::system::write_to_terminal;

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

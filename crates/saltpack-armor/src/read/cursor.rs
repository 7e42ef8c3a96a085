use crate::{Error, ErrorKind};

/// A position in the text.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cursor {
    pub offset: u64,
    lines_before: u64,
    columns_before: u64,
    follows_carriage_return: bool,
}

pub(super) fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

impl Cursor {
    /// Moves past one character of `len` bytes.
    pub fn pass(&mut self, character: char, len: usize) {
        self.offset += len as u64;
        if !is_line_break(character) {
            self.columns_before += 1;
        } else if !(character == '\n' && self.follows_carriage_return) {
            self.lines_before += 1;
            self.columns_before = 0;
        }
        self.follows_carriage_return = character == '\r';
    }

    /// Moves past digits and gaps.
    pub fn pass_clean(&mut self, text: &[u8]) {
        let mut line_start = 0;
        for line_end in memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]) {
            let len = (line_end - line_start) as u64;
            self.offset += len;
            self.columns_before += len;
            self.follows_carriage_return &= len == 0;
            if let Some(line_break) = text.get(line_end) {
                self.pass(char::from(*line_break), 1);
            }
            line_start = line_end + 1;
        }
    }

    /// Moves past any text that ends with a line break other than a carriage return.
    pub fn pass_lines(&mut self, text: &[u8]) {
        let mut breaks = memchr::memchr_iter(b'\n', text).count();
        breaks -= usize::from(self.follows_carriage_return && text.starts_with(b"\n"));
        let returns = memchr::memchr3_iter(b'\r', b'\x0b', b'\x0c', text);
        breaks += returns.filter(|index| !text[*index..].starts_with(b"\r\n")).count();
        for line_break in ["\u{85}", "\u{2028}", "\u{2029}"] {
            breaks += memchr::memmem::find_iter(text, line_break).count();
        }
        self.offset += text.len() as u64;
        self.lines_before += breaks as u64;
        self.columns_before = 0;
        self.follows_carriage_return = false;
    }

    /// Where [`Cursor::pass_clean`] would lead.
    pub fn after_clean(mut self, text: &[u8]) -> Self {
        self.pass_clean(text);
        self
    }

    pub fn line_and_column(&self) -> (u64, u64) {
        (self.lines_before + 1, self.columns_before + 1)
    }

    pub fn error(&self, kind: ErrorKind, cause: impl Into<String>) -> Error {
        Error::new(kind, cause, Some(self.line_and_column()))
    }

    pub fn malformed(&self, cause: impl Into<String>) -> Error {
        self.error(ErrorKind::Malformed, cause)
    }

    /// Fails if more than `limit` bytes lie between the offset `start` and here.
    pub fn check_distance(&self, start: u64, limit: u64, place: &str) -> Result<(), Error> {
        if self.offset - start > limit {
            return Err(self.error(
                ErrorKind::Limit,
                format!("the text {place} is past the limit of {limit} bytes"),
            ));
        }
        Ok(())
    }
}

//! What may reach a terminal: text, and no character that commands it.

use std::fmt::{self, Display};
use std::io::{self, Write};

/// Writes one line to standard error, which may be closed.
pub fn say(line: impl Display) {
    let line = escape(&format!("saltpack: {line}")).replace('\n', "\\n") + "\n";
    _ = io::stderr().write_all(line.as_bytes());
}

/// Spells out control characters, and those that reorder text. Tabs and line ends stay.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.replace("\r\n", "\n").chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || (character.is_control() && !matches!(character, '\n' | '\t')) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

#[derive(Debug)]
struct NotText;

impl Display for NotText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the output is binary, or not UTF-8, so it is not written to a terminal")
    }
}

impl std::error::Error for NotText {}

pub fn is_refusal(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<NotText>())
}

/// Makes a stream fit for a terminal.
#[derive(Debug, Default)]
pub struct Filter {
    /// The start of a character or of a CRLF, which the next piece completes.
    unfinished: Vec<u8>,
    is_inside_line: bool,
}

impl Filter {
    /// The text to show for the next `bytes`. Fails if they are not text.
    pub fn push(&mut self, bytes: &[u8]) -> io::Result<String> {
        let bytes = [&self.unfinished, bytes].concat();
        let text = match str::from_utf8(&bytes) {
            Ok(text) => text.strip_suffix('\r').unwrap_or(text),
            Err(error) if error.error_len().is_none() => {
                bytes.utf8_chunks().next().map_or("", |start| start.valid())
            }
            Err(_) => return Err(io::Error::other(NotText)),
        };
        if text.contains('\0') {
            return Err(io::Error::other(NotText));
        }
        self.unfinished = bytes[text.len()..].to_vec();
        self.is_inside_line = text.chars().last().map_or(self.is_inside_line, |last| last != '\n');
        Ok(escape(text))
    }

    /// What ends the last line, so that the next words start their own.
    pub fn finish(&mut self) -> String {
        let rest = escape(&String::from_utf8_lossy(&std::mem::take(&mut self.unfinished)));
        if std::mem::take(&mut self.is_inside_line) || !rest.is_empty() {
            rest + "\n"
        } else {
            rest
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_filtered_alike_wherever_it_is_cut() {
        let text = "é\r\n\t\x1b[2J\u{9b}\r\u{202e}€";
        for cut in 0..=text.len() {
            let (mut filter, (first, second)) = (Filter::default(), text.as_bytes().split_at(cut));
            let shown =
                filter.push(first).unwrap() + &filter.push(second).unwrap() + &filter.finish();
            assert_eq!(shown, "é\n\t\\u{1b}[2J\\u{9b}\\r\\u{202e}€\n");
        }
        assert!(is_refusal(&Filter::default().push(b"a\0").unwrap_err()));
        assert!(is_refusal(&Filter::default().push(b"\x9b2J").unwrap_err()));
    }
}

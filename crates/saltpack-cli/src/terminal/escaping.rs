//! Escapes text for a terminal, so that it contains no control sequences.

use super::SecretBuffer;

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

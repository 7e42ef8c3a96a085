//! Line ends that were lost, and ones that other programs would not see.

use crate::Error;
use crate::text::{self, SecretText};

pub const PUBLIC_KEY_COMMENT: &str = "# public key: ";

/// Puts back the line ends of a secret key that a variable has turned into spaces or `\n`.
pub fn restore(file: &str) -> Option<SecretText> {
    let line = file.trim();
    let (before_comment, _) = line.split_once('#').unwrap_or((line, ""));
    let is_all_comment = before_comment.trim_matches(['"', '\'']).is_empty();
    // After a key, `\n` may be part of a comment, such as a path.
    if text::lines(line).nth(1).is_some() || !(is_all_comment || before_comment.contains("\\n")) {
        return None;
    }
    let mut restored = SecretText::new(String::with_capacity(2 * line.len()));
    let mut rest = line;
    while let Some(character) = rest.chars().next() {
        let starts = ["SALTPACK-SECRET-KEY-1", "AGE-SECRET-KEY-", "BEGIN SALTPACK"];
        // A key that someone has put in a comment must stay there.
        if starts.iter().any(|start| rest.starts_with(start)) && ends_with_public_key(&restored) {
            restored.push('\n');
        }
        let is_escape = rest.starts_with("\\n") || rest.starts_with("\\r");
        restored.push(if is_escape { '\n' } else { character });
        rest = &rest[if is_escape { 2 } else { character.len_utf8() }..];
    }
    Some(restored)
}

fn ends_with_public_key(text: &str) -> bool {
    let before = text.trim_end().trim_end_matches(|c: char| c.is_ascii_alphanumeric());
    before.len() < text.trim_end().len()
        && before.trim_end().ends_with(PUBLIC_KEY_COMMENT.trim_end())
}

/// OpenSSH ends a line only at a line feed. Whoever wrote a key's comment could otherwise hide a line in
/// it that only we would trust.
pub fn check_uniform(file: &str) -> Result<(), Error> {
    match file.lines().position(has_several) {
        Some(index) if file.contains('\n') => Err(Error::malformed(
            "this line has a carriage return or a Unicode line separator in the middle: use one kind of line ending",
        )
        .on_line(index + 1)),
        _ => Ok(()),
    }
}

/// Whether `text` has more than one line that is not blank.
pub fn has_several(text: &str) -> bool {
    text::lines(text).filter(|line| !line.trim().is_empty()).nth(1).is_some()
}

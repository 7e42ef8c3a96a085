//! Text that may be secret. No copy of it is left unwiped.

mod decode;

pub use decode::*;
pub use saltpack_armor::is_invisible;
use zeroize::Zeroizing;

pub type SecretText = Zeroizing<String>;

pub struct Line<'f> {
    pub number: usize,
    /// With its comment.
    pub saved: &'f str,
    pub tidy: SecretText,
}

/// Collects characters into `capacity` bytes, which must be enough: a string that grows leaves a copy.
pub fn collect(capacity: usize, characters: impl Iterator<Item = char>) -> SecretText {
    let mut text = Zeroizing::new(String::with_capacity(capacity));
    for character in characters {
        text.push(character);
    }
    text
}

pub fn join<'t>(parts: impl Iterator<Item = &'t str> + Clone, separator: char) -> SecretText {
    let capacity = parts.clone().map(|part| part.len() + 1).sum();
    let mut text = Zeroizing::new(String::with_capacity(capacity));
    for part in parts {
        text.push_str(part);
        text.push(separator);
    }
    text.pop();
    text
}

/// The lines, which may end with LF, CRLF or CR.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split(['\r', '\u{2028}']))
}

/// The lines that have more than a comment, counted from `first`.
pub fn tidy_lines(text: &str, first: usize) -> impl Iterator<Item = Line<'_>> {
    let all =
        (first..).zip(lines(text)).map(|(number, saved)| Line { number, saved, tidy: tidy(saved) });
    all.filter(|line| !line.tidy.is_empty())
}

/// A line without its comment, invisible marks and quotation marks, and with single plain spaces.
pub fn tidy(line: &str) -> SecretText {
    let visible = visible(line);
    let before_comment = visible.split('#').next().unwrap_or_default();
    join(before_comment.trim_matches(is_edge).split_whitespace(), ' ')
}

/// A byte that is not UTF-8 is, at the edge of a key, a no-break space of some code page.
fn is_edge(character: char) -> bool {
    character.is_whitespace() || "\"'`“”‘’,;\u{fffd}".contains(character)
}

pub fn visible(line: &str) -> SecretText {
    if line.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return line.to_owned().into();
    }
    collect(line.len(), line.chars().filter(|c| !is_invisible(*c)))
}

pub fn lowercase(line: &str) -> SecretText {
    if line.is_ascii() {
        return line.to_ascii_lowercase().into();
    }
    collect(3 * line.len(), line.chars().flat_map(char::to_lowercase))
}

/// A line in lower case, without spaces.
pub fn squeeze(line: &str) -> SecretText {
    let mut text = Zeroizing::new(String::with_capacity(line.len()));
    text.extend(line.split(' '));
    text.make_ascii_lowercase();
    text
}

/// The pieces of `line` between the characters that base64 lacks. Hex and Bech32 are such pieces too.
pub fn base64_runs(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_ascii_alphanumeric() && !"+/".contains(c))
}

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub fn nfc(text: &str) -> SecretText {
    // NFC makes a text at most three times as long.
    collect(3 * text.len(), unicode_normalization::UnicodeNormalization::nfc(text))
}

/// JavaScript has the tables already, and they would be a seventh of a module. Its copy cannot be wiped.
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub fn nfc(text: &str) -> SecretText {
    if text.is_ascii() {
        return text.to_owned().into();
    }
    let normal = js_sys::JsString::from(text).normalize("NFC");
    let characters = char::decode_utf16(normal.iter()).map(|unit| unit.expect("it was valid text"));
    collect(3 * text.len(), characters)
}

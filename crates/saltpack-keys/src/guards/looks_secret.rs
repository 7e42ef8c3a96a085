//! Recognises a secret key that was given in place of a name, so that a program does not print it.

use crate::formats::key::{self, Key};
use crate::formats::kinds;
use crate::text;

/// Three quarters of a 32-byte key, in hex and in base64.
const MIN_HEX_LEN: usize = 48;
const MIN_BASE64_LEN: usize = 32;
/// A paper key that has lost a word.
const MIN_WORDS: usize = 12;

/// Whether `text`, which should be a file name, looks like a secret key, even a mistyped or partial
/// one. If so, do not print it in an error.
pub fn looks_secret(text: &str) -> bool {
    let squeezed = text::squeeze(text);
    if kinds::has_secret_mark(&squeezed)
        || squeezed.contains("keymessage.")
        || text.trim().contains(['\n', '\r'])
        || text.split(['/', '\\']).any(key::is_secret)
    {
        return true;
    }
    match key::parse(text) {
        Ok(Key::Public(_) | Key::Unchecked(_) | Key::KeybaseSigning(_) | Key::Ssh(_))
            if !text.contains('#') =>
        {
            false
        }
        Ok(Key::Hex(_) | Key::Paper(_)) => true,
        _ => has_hex(&squeezed) || has_many_words(text) || text.split(' ').any(is_encoded),
    }
}

fn is_path(text: &str) -> bool {
    text.contains(['/', '\\', '.'])
}

/// Files are often named by a hash, so hex in a path does not count.
fn has_hex(text: &str) -> bool {
    let mut runs = text.split(|c: char| !c.is_ascii_hexdigit() && c != ':');
    !is_path(text)
        && runs.any(|run| run.bytes().filter(u8::is_ascii_hexdigit).count() >= MIN_HEX_LEN)
}

fn has_many_words(text: &str) -> bool {
    let words = text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() >= 3);
    !text.contains('/') && words.count() >= MIN_WORDS
}

/// Whether `word` has a long run of hex, Bech32 or base64.
fn is_encoded(word: &str) -> bool {
    for run in text::base64_runs(word) {
        let upper = run.bytes().filter(u8::is_ascii_uppercase).count();
        let lower = run.bytes().filter(u8::is_ascii_lowercase).count();
        // A path has slashes too, but few capitals.
        let is_base64 = 4 * upper > lower && 4 * lower > upper;
        if run.len() >= MIN_BASE64_LEN && (is_base64 || (!is_path(word) && !run.contains('/'))) {
            return true;
        }
    }
    false
}

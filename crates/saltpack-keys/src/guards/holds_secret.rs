//! Recognises a file of secret keys without loading it, so that a program does not replace one.

use std::io::Read;

use zeroize::Zeroizing;

use crate::files::entries::entries;
use crate::formats::key::Key;
use crate::formats::kinds::Format;
use crate::formats::protected;
use crate::keys::paper_key;
use crate::{Error, KeyFile, text};

/// This much of any file is searched. More is searched only if the file could still be a key file.
const SEARCH_LEN: usize = 64 << 10;

/// Whether the file in `source` holds a secret key, and so should not be replaced. It is read as
/// a [`KeyFile`] is, but no passphrase is needed. Damaged keys count too, and so do those that saltpack
/// cannot use: PEM, PGP, PuTTY, age and its plugins, minisign and signify.
///
/// Two key formats can also be ordinary text, so they are treated specially: 64 hex digits never count,
/// and words count as a paper key only if all are on the English BIP-39 list.
///
/// # Errors
/// If `source` cannot be read.
pub fn holds_secret_key(mut source: impl Read) -> Result<bool, Error> {
    let start = text::read_bytes(source.by_ref(), SEARCH_LEN)?;
    let text = text::decode(&start);
    if has_secret_key(&start) {
        return Ok(true);
    }
    let whole_lines = text.rsplit_once(['\n', '\r']).map_or("", |(lines, _)| lines);
    let is_all_hex = entries(whole_lines, 1).all(|entry| matches!(entry.key, Ok(Key::Hex(_))));
    if start.len() < SEARCH_LEN || !is_all_hex {
        return Ok(false);
    }
    Ok(has_secret_key(&text::read_bytes(start.chain(source), KeyFile::DEFAULT_LIMIT)?))
}

fn has_secret_key(bytes: &[u8]) -> bool {
    let file = KeyFile::new(text::decode(bytes)).with_line_ends();
    for entry in file.entries() {
        let is_protected_key = matches!(&entry.key, Ok(Key::Block(Format::Protected, armor))
            if file.has_label() || (entry.lines.len() > 1 && protected::has_layout_of_key(armor)));
        if is_protected_key || entry.has_secret() {
            return true;
        }
    }
    has_paper_key(file.expose_secret())
}

/// The words may be on several lines, and numbered.
fn has_paper_key(file: &str) -> bool {
    let mut run = Zeroizing::new(Vec::with_capacity(paper_key::MIN_WORDS));
    for line in text::lines(file).map(text::tidy) {
        let words = line.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        if words.clone().any(|word| paper_key::index_of(word).is_none()) {
            run.clear();
            continue;
        }
        if words.clone().count() >= paper_key::MIN_WORDS && paper_key::can_end(&line) {
            return true;
        }
        // Repeats are not counted, or many lines of "hello world" would be a key.
        for index in words.filter_map(paper_key::index_of) {
            if !run.contains(&index) {
                run.push(index);
            }
            if run.len() == paper_key::MIN_WORDS {
                return true;
            }
        }
    }
    false
}

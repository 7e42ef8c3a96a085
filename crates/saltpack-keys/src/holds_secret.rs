//! Recognises a file of secret keys without loading it, so that a program does not replace one.

use std::io::Read;

use zeroize::Zeroizing;

use crate::entries::{Form, entries, with_line_ends};
use crate::looks_secret::MARKERS;
use crate::pem::Label;
use crate::token::{self, Token};
use crate::{Error, KeyFile, key_file, paper_key, protected, text};

/// This much of any file is searched. More is searched only if the file could still be a key file.
const SEARCH_LEN: usize = 64 << 10;

/// Whether the file in `source` holds a secret key, and so should not be replaced. It is read as
/// a [`KeyFile`] is, but no passphrase is needed, and damaged keys and the PEM, PGP and PuTTY
/// keys that saltpack cannot use count too.
///
/// Two key formats can also be ordinary text, so they are treated specially: 64 hex digits never count,
/// and words count as a paper key only if all are on the English BIP-39 list.
///
/// # Errors
/// If `source` cannot be read.
pub fn holds_secret_key(mut source: impl Read) -> Result<bool, Error> {
    let start = text::read_bytes(source.by_ref(), SEARCH_LEN)?;
    let text = text::decode(&start);
    if has_secret_key(&text) {
        return Ok(true);
    }
    let whole_lines = text.rsplit_once(['\n', '\r']).map_or("", |(lines, _)| lines);
    let is_raw = |line: &str| matches!(token::parse(line), Ok(Token::Raw(_)));
    if start.len() < SEARCH_LEN || !entries(whole_lines).all(|entry| is_raw(&entry.text)) {
        return Ok(false);
    }
    let all = text::read_bytes(start.chain(source), KeyFile::DEFAULT_LIMIT)?;
    Ok(has_secret_key(&text::decode(&all)))
}

fn has_secret_key(file: &str) -> bool {
    let restored = with_line_ends(file);
    let file = restored.as_ref().map_or(file, |restored| restored);
    let is_labelled = file.contains(key_file::PUBLIC_KEY_COMMENT);
    entries(file).any(|entry| match entry.form {
        Form::Pem(Label::OpenSsh | Label::Private | Label::EncryptedPrivate) | Form::KeysPub => {
            true
        }
        Form::Protected if is_labelled || protected::is_protected_key(&entry.text) => true,
        // Text that only starts like armor can run on into a key.
        _ => entry.text.lines().any(is_secret_line),
    }) || has_paper_key(file)
}

fn is_secret_line(line: &str) -> bool {
    let squeezed = text::squeeze(line);
    let starts = ["saltpack-secret-key-1", "age-secret-key-1", "age-plugin-", "putty-user-key"];
    let is_marked = MARKERS.iter().any(|marker| squeezed.contains(marker));
    let is_pem = squeezed.trim_start_matches('-').starts_with("begin") && is_marked;
    is_pem
        || starts.iter().any(|start| squeezed.starts_with(start))
        || matches!(token::parse(line), Ok(Token::SigningSecret(_)))
        || token::shared_key(line).is_ok()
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
        if words.clone().count() >= paper_key::MIN_WORDS && paper_key::phrase(&line).is_ok() {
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

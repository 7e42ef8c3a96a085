//! RFC 7468 lets text stand around PEM. What may be a mistyped key is never passed over as such text.

use crate::ErrorKind;
use crate::formats::key::{self, Key};
use crate::formats::{hex, kinds, ssh_blob};
use crate::keys::paper_key;
use crate::text::{self, Line};

/// Three quarters of a key in hex.
const MIN_ENCODED_LEN: usize = 48;
const MIN_HEX_PIECE_LEN: usize = 16;

/// Whether `lines`, which were read as `key`, are only prose or what OpenSSL prints about a key.
pub fn is_explanation(lines: &[Line<'_>], key: &Result<Key, crate::Error>) -> bool {
    let is_no_key = match key {
        Ok(Key::Paper(words)) => paper_key::Phrase::new(words).is_err(),
        Ok(_) => false,
        Err(error) => error.kind() == ErrorKind::Malformed,
    };
    let words = lines.iter().flat_map(|line| line.tidy.split([' ', ',']));
    is_no_key && !paper_key::are_mostly_listed(words) && !lines.iter().any(may_have_key)
}

fn may_have_key(line: &Line<'_>) -> bool {
    let squeezed = text::squeeze(&line.tidy);
    // A lone word may be a user's name, a path or an address that was meant to stand for a key.
    let is_label =
        line.saved.starts_with(' ') || line.tidy.ends_with(':') || line.tidy.contains('=');
    let is_title =
        line.tidy.starts_with(char::is_uppercase) && line.tidy.chars().all(char::is_alphabetic);
    let is_lone_word = !line.tidy.contains(' ') && !is_label && !is_title;
    is_lone_word
        || key::is_secret(line.saved)
        || kinds::of(&squeezed).is_some()
        || (squeezed.len() >= MIN_HEX_PIECE_LEN && hex::is_hex(&squeezed))
        || text::base64_runs(&line.tidy).any(may_be_key)
}

fn may_be_key(run: &str) -> bool {
    run.starts_with(ssh_blob::BASE64_START)
        || kinds::of(&text::squeeze(run)).is_some()
        || (run.len() >= MIN_ENCODED_LEN && !run.contains('/'))
}

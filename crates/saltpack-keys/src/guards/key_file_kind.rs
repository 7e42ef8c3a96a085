//! Recognises a key file that was given in place of data, so that a program does not send it.

use std::io::Read;

use crate::files::entries::Entry;
use crate::formats::key::Key;
use crate::formats::kinds::Format;
use crate::formats::protected;
use crate::keys::paper_key;
use crate::{Error, KeyFile, text};

/// A file that has nothing but keys this far is a key file.
const START_LEN: usize = 64 << 10;

/// What a key file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum KeyFileKind {
    /// Only public keys.
    Public,
    /// At least one secret or shared key, which may be protected, or of a kind that saltpack cannot use.
    Secret,
}

impl KeyFileKind {
    /// The kind of the file in `source`, if it holds keys and comments and nothing else. Bare hex does
    /// not count as a key, since it may be a digest. It reads 64 KiB at most.
    ///
    /// # Errors
    /// If `source` cannot be read.
    pub fn of(source: impl Read) -> Result<Option<Self>, Error> {
        let bytes = text::read_bytes(source, START_LEN)?;
        let mut start = text::decode(&bytes);
        if bytes.len() == START_LEN {
            let whole_lines = start.rfind(['\n', '\r']).unwrap_or(0);
            start.truncate(whole_lines);
        }

        let file = KeyFile::new(start).with_line_ends();
        let mut kind = None;
        for entry in file.entries() {
            if is_secret(&entry, &file) {
                kind = Some(Self::Secret);
            } else if is_public(&entry) {
                kind = kind.or(Some(Self::Public));
            } else if !entry.is_foreign() && !matches!(entry.key, Ok(Key::Hex(_))) {
                return Ok(None);
            }
        }
        Ok(kind)
    }
}

fn is_secret(entry: &Entry<'_>, file: &KeyFile) -> bool {
    match &entry.key {
        // Any sentence is read as a paper key.
        Ok(Key::Paper(words)) => {
            paper_key::can_end(words) && paper_key::are_mostly_listed(words.split(' '))
        }
        Ok(Key::Block(Format::Protected, armor)) => {
            file.has_label() || (entry.lines.len() > 1 && protected::has_layout_of_key(armor))
        }
        _ => entry.has_secret(),
    }
}

fn is_public(entry: &Entry<'_>) -> bool {
    match &entry.key {
        Ok(Key::Hex(_)) | Err(_) => false,
        Ok(Key::Block(format, _)) => *format == Format::Spki,
        Ok(key) => !key.meanings().is_empty(),
    }
}

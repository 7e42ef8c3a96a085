//! Reads a file as entries. Most take one line, and some take a block of lines.

use std::iter::Peekable;

use super::explanation::is_explanation;
use crate::formats::key::{self, Key};
use crate::formats::kinds::{self, Extent, Format};
use crate::formats::{hex, protected, ssh_line};
use crate::keys::paper_key;
use crate::text::{self, Line, SecretText};
use crate::{Error, ErrorKind};

/// No key is longer, and an unterminated block must not consume the whole file.
pub const MAX_BLOCK_LINES: usize = 4096;
/// Each paper key or protected key takes a password hash.
pub const MAX_SLOW_KEYS: usize = 16;
/// Each gets a note.
const MAX_FOREIGN_KEYS: usize = 1 << 16;

pub struct Entry<'f> {
    /// There is at least one.
    pub lines: Vec<Line<'f>>,
    /// A key that we can use, `Unsupported` for a kind that we cannot, or another error for a mistake.
    pub key: Result<Key, Error>,
}

impl Entry<'_> {
    pub fn first(&self) -> &Line<'_> {
        &self.lines[0]
    }

    /// The tidy lines.
    pub fn text(&self) -> SecretText {
        join(&self.lines)
    }

    pub fn is_foreign(&self) -> bool {
        self.key.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unsupported)
    }

    /// Whether this is a post-quantum key, or a mistyped one. Without the feature it is only foreign.
    pub fn is_post_quantum(&self) -> bool {
        match &self.key {
            Ok(Key::Public(key)) => key.is_post_quantum(),
            Ok(Key::Secret(key)) => key.public().is_post_quantum(),
            Ok(_) => false,
            Err(error) if error.kind() != ErrorKind::Malformed => false,
            Err(_) => kinds::of(&text::squeeze(&self.first().tidy))
                .is_some_and(|kind| matches!(kind.format, Format::XWingPublic | Format::XWingSeed)),
        }
    }

    /// Every line counts, since a block that lacks its end may run on into a key.
    pub fn has_secret(&self) -> bool {
        self.lines.iter().any(|line| key::is_secret(line.saved))
    }

    /// Whether this is a Keybase user's name, alone or as the address of a profile.
    pub fn is_user_name(&self) -> bool {
        let line = text::lowercase(&self.first().tidy);
        let name = line.rsplit("keybase.io/").next().unwrap_or_default();
        let name = name.trim_start_matches('@').trim_end_matches("@keybase");
        (2..=16).contains(&name.len())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !hex::is_hex(&line)
            && kinds::of(&line).is_none()
    }

    fn is_pem(&self) -> bool {
        self.first().tidy.starts_with("-----BEGIN ")
    }
}

/// The entries of `file`, whose lines are counted from `first_line`. They are made as they are asked for,
/// so that a long file takes little memory.
pub fn entries(file: &str, first_line: usize) -> impl Iterator<Item = Entry<'_>> {
    // Beside keys of one line, stray text may be a piece of one, or its restriction.
    let is_pem_file = file.contains("-----BEGIN ")
        && all_entries(file, first_line).any(|entry| entry.is_pem())
        && all_entries(file, first_line)
            .all(|entry| entry.is_pem() || is_explanation(&entry.lines, &entry.key));
    all_entries(file, first_line).filter(move |entry| !is_pem_file || entry.is_pem())
}

fn all_entries(file: &str, first_line: usize) -> impl Iterator<Item = Entry<'_>> {
    Entries { lines: text::tidy_lines(file, first_line).peekable(), slow_keys: 0, foreign_keys: 0 }
}

struct Entries<I: Iterator> {
    lines: Peekable<I>,
    slow_keys: usize,
    foreign_keys: usize,
}

impl<'f, I: Iterator<Item = Line<'f>>> Iterator for Entries<I> {
    type Item = Entry<'f>;

    fn next(&mut self) -> Option<Entry<'f>> {
        let first = self.lines.next()?;
        let next = self.lines.peek().map_or("", |line| &line.tidy);
        let mut entry = match kinds::of(&text::squeeze(&first.tidy)).map(|kind| kind.extent) {
            Some(extent) if extent != Extent::Line => {
                let lines = self.read_block(first, extent);
                Entry { key: key::parse(&join(&lines)), lines }
            }
            _ if protected::starts_at(&first.tidy, next) => {
                let lines = self.read_block(first, Extent::Armor);
                Entry { key: Ok(Key::Block(Format::Protected, join(&lines))), lines }
            }
            // The keys of minisign and signify.
            _ if first.tidy.starts_with("untrusted comment:")
                && text::squeeze(next).starts_with("rw") =>
            {
                Entry { key: key::parse(next), lines: vec![first, self.lines.next()?] }
            }
            _ if is_part_of_phrase(&first) => self.read_phrase(first),
            _ => Entry { key: key::parse(first.saved), lines: vec![first] },
        };
        if let Err(error) = self.count(&entry) {
            entry.key = Err(error);
        }
        Some(entry)
    }
}

impl<'f, I: Iterator<Item = Line<'f>>> Entries<I> {
    fn count(&mut self, entry: &Entry<'_>) -> Result<(), Error> {
        let (count, max, what) = match &entry.key {
            Ok(key) if key.is_slow() => (
                &mut self.slow_keys,
                MAX_SLOW_KEYS,
                "paper keys, private keys in PEM, exports and protected keys",
            ),
            _ if entry.is_foreign() || entry.is_post_quantum() => {
                (&mut self.foreign_keys, MAX_FOREIGN_KEYS, "keys that saltpack cannot use")
            }
            _ => return Ok(()),
        };
        *count += 1;
        if *count > max {
            return Err(Error::new(ErrorKind::Limit, format!("a file has at most {max} {what}")));
        }
        Ok(())
    }

    fn read_block(&mut self, first: Line<'f>, extent: Extent) -> Vec<Line<'f>> {
        let mut block = Vec::new();
        let mut periods = 0;
        for line in std::iter::once(first).chain(&mut self.lines).take(MAX_BLOCK_LINES) {
            periods += line.tidy.matches('.').count();
            let is_last = match extent {
                Extent::Until(end) => text::squeeze(&line.tidy).contains(end),
                _ => periods >= 3,
            };
            block.push(line);
            if is_last {
                break;
            }
        }
        block
    }

    /// Reads a paper key on several lines. Once it has enough words, it ends at a gap or at a word that can
    /// end one.
    fn read_phrase(&mut self, first: Line<'f>) -> Entry<'f> {
        let mut words = paper_key::count_words(&first.tidy);
        let mut lines = vec![first];
        while let (Some(last), Some(next)) = (lines.last(), self.lines.peek()) {
            let can_end = next.number > last.number + 1 || paper_key::can_end(&last.tidy);
            let is_whole = words >= paper_key::MIN_WORDS && can_end;
            if is_whole || !is_part_of_phrase(next) || lines.len() == MAX_BLOCK_LINES {
                break;
            }
            words += paper_key::count_words(&next.tidy);
            lines.extend(self.lines.next());
        }
        if paper_key::starts_with_title(&lines) {
            // Joined to the words, it would silently give another key.
            lines.truncate(1);
            let cause = "a title before a paper key must be a comment, which starts with #";
            return Entry { lines, key: Err(Error::wrong_use(cause)) };
        }
        Entry { key: key::parse(&join(&lines)), lines }
    }
}

/// A principal may have a `#` in it, and then looks like a word with a comment.
fn is_part_of_phrase(line: &Line<'_>) -> bool {
    paper_key::is_part(&line.tidy) && ssh_line::parse(line.saved, &line.tidy).is_none()
}

fn join(lines: &[Line<'_>]) -> SecretText {
    text::join(lines.iter().map(|line| &**line.tidy), '\n')
}

//! Reads a file as entries. Most take one line, and some take a block of lines.

use std::iter::Peekable;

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
/// Three quarters of a key in hex.
const MIN_ENCODED_LEN: usize = 48;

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

    /// Every line counts, since a block that lacks its end may run on into a key.
    pub fn has_secret(&self) -> bool {
        self.lines.iter().any(|line| key::is_secret(line.saved))
    }

    /// Whether this is a Keybase user's name, alone or as the address of a profile.
    pub fn is_user_name(&self) -> bool {
        let line = &*self.first().tidy;
        let name = line.strip_prefix('@').or(line.split_once("keybase.io/").map(|(_, name)| name));
        let is_name_character = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
        let is_bare_name =
            line.chars().all(is_name_character) && !hex::is_hex(line) && kinds::of(line).is_none();
        (name.is_some() || is_bare_name) && name.unwrap_or(line).len() <= 17
    }

    /// RFC 7468 lets text stand around PEM. But what may be a mistyped key is never passed over.
    fn is_explanation(&self) -> bool {
        let is_no_key = match &self.key {
            Ok(Key::Paper(words)) => paper_key::count_words(words) < paper_key::MIN_WORDS,
            Ok(_) => false,
            Err(error) => error.kind() == ErrorKind::Malformed,
        };
        let squeezed = text::squeeze(&self.first().tidy);
        let mut runs = squeezed.split(|c: char| !c.is_ascii_alphanumeric() && !"+/".contains(c));
        let is_encoded = |run: &str| run.contains(char::is_numeric) || hex::is_hex(run);
        is_no_key
            && !self.has_secret()
            && kinds::of(&squeezed).is_none()
            && !squeezed.contains("ssh-")
            && !self.is_user_name()
            && !runs.any(|run| run.len() >= MIN_ENCODED_LEN && is_encoded(run))
    }
}

/// The entries of `file`, whose lines are counted from `first_line`. They are made as they are asked for,
/// so that a long file takes little memory.
pub fn entries(file: &str, first_line: usize) -> impl Iterator<Item = Entry<'_>> {
    let has_pem = text::lines(file).any(|line| line.trim_start().starts_with("-----BEGIN "));
    let lines = text::tidy_lines(file, first_line);
    // Such a line is minisign's and signify's comment, unless it has lost its end.
    let is_comment = |line: &Line<'_>| {
        line.tidy.starts_with("untrusted comment:") && !key::is_secret(line.saved)
    };
    let lines = lines.filter(move |line| !is_comment(line)).peekable();
    Entries { lines, slow_keys: 0 }.filter(move |entry| !(has_pem && entry.is_explanation()))
}

struct Entries<I: Iterator> {
    lines: Peekable<I>,
    slow_keys: usize,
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
            _ if is_part_of_phrase(&first) => self.read_phrase(first),
            _ => Entry { key: key::parse(first.saved), lines: vec![first] },
        };
        if entry.key.as_ref().is_ok_and(Key::is_slow) {
            self.slow_keys += 1;
            if self.slow_keys > MAX_SLOW_KEYS {
                let what = "paper keys, private keys in PEM, exports and protected keys";
                let cause = format!("a file has at most {MAX_SLOW_KEYS} {what}");
                entry.key = Err(Error::new(ErrorKind::Limit, cause));
            }
        }
        Some(entry)
    }
}

impl<'f, I: Iterator<Item = Line<'f>>> Entries<I> {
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

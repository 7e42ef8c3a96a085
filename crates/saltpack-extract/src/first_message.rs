//! Streams the first armored message of a text, and keeps what is around it.

use std::fmt;
use std::io::{self, Read};

use memchr::{memchr, memchr_iter};
use saltpack_armor::{Dearmor, Parser, Utf16, find_all};

use crate::limits::{Error, MAX_DOCUMENT_LEN};
use crate::search::{is_binary_data, search};
use crate::surroundings::{self, MarginTally};
use crate::{Contents, Surroundings, text};

/// More than the text of a header and one chunk. By then, a reader knows whether it wants the message.
const MAX_KEPT_BODY_LEN: usize = 2 << 20;
/// This much of a longer body is kept, which is enough to recognise the message later.
const KEPT_START_LEN: usize = 4096;
/// Four blocks of base62, which identify a message: they have its ephemeral key or its nonce.
const FIRST_DIGITS_LEN: usize = 4 * 43;
const MAX_KEPT_LINES: usize = 1 << 22;
/// Stands for the gap in a text that is searched. It is invalid in armor in any encoding, so the start
/// of the body counts as a truncated message.
const GAP_MARK: [u8; 2] = [1, 1];

/// Streams a text, unchanged and in constant memory, up to the end of its first armored message. It
/// keeps the surrounding text for [`find`](crate::find).
pub struct FirstMessage<R> {
    source: R,
    /// Everything that was read, or everything before the gap.
    kept: Vec<u8>,
    gap: Option<Gap>,
    max_kept_body_len: usize,
    /// The offset in the whole text of the next byte to give.
    position: usize,
    state: State,
    first_digits: Vec<u8>,
    utf16: Option<Utf16>,
    /// The byte before `position`, which may be half of a UTF-16 period.
    last_byte: u8,
}

/// The part of a long body that is not kept, up to and with the period that ends it.
struct Gap {
    line_feeds: usize,
    margins: MarginTally,
    /// The footer, and whatever has been read after it.
    text_after: Vec<u8>,
}

enum State {
    Searching(Parser),
    /// A body has no period, so the first one ends it.
    Body {
        start: usize,
    },
    Footer,
    Done,
    /// The armor is invalid, which its reader will report.
    Failed,
}

/// A document whose first message has been streamed. Made by [`FirstMessage::search`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Searched {
    /// Its messages. If the text [was cut](FirstMessage::is_cut), the streamed one is truncated here.
    pub contents: Contents,
    /// The index of the streamed message. There is none if the search reads that text in another way.
    pub streamed: Option<usize>,
    /// Whether the text was cut, and the message at that index is a later one that starts the same.
    /// It may be a copy of the streamed message, or a forgery.
    pub is_later_copy: bool,
    /// What the document holds besides the streamed message.
    pub surroundings: Surroundings,
}

impl<R: Read> FirstMessage<R> {
    /// Reads `start`, which the caller has already taken from the input, and then `source`.
    pub fn new(start: Vec<u8>, source: R) -> Self {
        Self {
            source,
            utf16: Utf16::detect(&start),
            kept: start,
            gap: None,
            max_kept_body_len: MAX_KEPT_BODY_LEN,
            position: 0,
            state: State::Searching(Dearmor::forgiving().digit_parser()),
            first_digits: Vec::new(),
            last_byte: 0,
        }
    }

    /// Whether the middle of the message has been dropped, so that the text can no longer be read again.
    pub fn is_cut(&self) -> bool {
        self.gap.is_some()
    }

    /// Sets whether to keep even a long body, up to [`MAX_DOCUMENT_LEN`]. Use it for as long as you may
    /// still want to read the text in another way.
    pub fn keep_body(&mut self, should_keep: bool) {
        self.max_kept_body_len = if should_keep { MAX_DOCUMENT_LEN } else { MAX_KEPT_BODY_LEN };
    }

    /// What is known so far to surround the message, from the text before its header.
    pub fn surroundings_before(&self) -> Surroundings {
        if is_binary_data(&self.kept) {
            return Surroundings::BinaryData;
        }
        let text = text::to_utf8(&self.kept, self.utf16);
        let header = saltpack_armor::find_header(&text).unwrap_or(0);
        surroundings::outside(&text[..header])
    }

    /// Reads the rest of the input, and returns the text and the first bytes of its first message. If
    /// the text [is cut](Self::is_cut), that message is truncated in it, and those bytes identify it.
    ///
    /// # Errors
    /// If the source fails, or with [`Error::TooLong`].
    pub fn finish(mut self) -> io::Result<(Vec<u8>, Vec<u8>)> {
        self.read_rest()?;
        let start = self.first_bytes();
        Ok((self.into_text(), start))
    }

    /// Reads the rest of the input, and searches all of it.
    ///
    /// # Errors
    /// If the source fails, or with an [`Error`] inside.
    pub fn search(mut self) -> io::Result<Searched> {
        self.read_rest()?;
        let around_gap = self.gap.as_ref().map(|gap| self.surroundings_with(gap));
        let start = if self.is_cut() { self.kept_bytes() } else { self.first_bytes() };
        let contents = search(&self.into_text())?;
        let messages = contents.messages();
        let streamed = messages.iter().position(|message| message.bytes().starts_with(&start));
        let is_longer = streamed.is_some_and(|index| messages[index].bytes().len() > start.len());
        Ok(Searched {
            streamed,
            is_later_copy: around_gap.is_some() && is_longer,
            surroundings: around_gap.unwrap_or(contents.surroundings()),
            contents,
        })
    }

    fn read_rest(&mut self) -> io::Result<()> {
        if self.is_cut() {
            io::copy(self, &mut io::sink())?;
        }
        let room = (MAX_DOCUMENT_LEN + 1).saturating_sub(self.kept_len());
        let text = self.gap.as_mut().map_or(&mut self.kept, |gap| &mut gap.text_after);
        self.source.by_ref().take(room as u64).read_to_end(text)?;
        self.check_kept_len()
    }

    fn kept_len(&self) -> usize {
        match &self.gap {
            Some(gap) => self.kept.len() + GAP_MARK.len() + gap.line_feeds + gap.text_after.len(),
            None => self.kept.len(),
        }
    }

    fn check_kept_len(&self) -> io::Result<()> {
        if self.kept_len() > MAX_DOCUMENT_LEN {
            return Err(Error::TooLong.into());
        }
        Ok(())
    }

    fn first_bytes(&self) -> Vec<u8> {
        basex::BASE62.decode(&self.first_digits).unwrap_or_default()
    }

    /// The bytes of the message that are before the gap.
    fn kept_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        // The reader of the stream has reported any error.
        _ = Dearmor::forgiving().parser().push(&self.kept, &mut bytes);
        bytes
    }

    fn into_text(self) -> Vec<u8> {
        let mut text = self.kept;
        if let Some(gap) = self.gap {
            text.extend(GAP_MARK);
            // Later messages keep their line numbers, except in UTF-16.
            if self.utf16.is_none() {
                text.resize(text.len() + gap.line_feeds, b'\n');
            }
            text.extend(gap.text_after);
        }
        text
    }

    /// Judges the text as if the body ended at the gap, and adds what the gap had in its margins.
    fn surroundings_with(&self, gap: &Gap) -> Surroundings {
        let before = text::to_utf8(&self.kept, self.utf16);
        let after = text::to_utf8(&gap.text_after, self.utf16);
        let text = [&before[..], b".", &after].concat();
        if self.utf16.is_none() && is_binary_data(&text) {
            return Surroundings::BinaryData;
        }
        let span = find_all(&text).next().and_then(|armor| Some(armor.offset..armor.end?));
        surroundings::around(&text, span.as_slice()).max(gap.margins.found)
    }

    /// Drops all but the start of the body, which begins at about `start`.
    fn cut(&mut self, start: usize) {
        let mut len = start + KEPT_START_LEN;
        // The gap must not split a character.
        if self.utf16.is_some() {
            len = len / 2 * 2;
        } else {
            len += self.kept[len..].iter().position(u8::is_ascii).unwrap_or(0);
        }
        let mut gap =
            Gap { line_feeds: 0, margins: MarginTally::new(self.utf16), text_after: Vec::new() };
        gap.pass(&self.kept[len..]);
        self.gap = Some(gap);
        self.kept.truncate(len);
        self.kept.shrink_to_fit();
    }

    /// The index of the last byte of the first period in `text`, which starts at `position`.
    fn find_period(&self, text: &[u8]) -> Option<usize> {
        let period = match self.utf16 {
            None => return memchr(b'.', text),
            Some(Utf16::LittleEndian) => [b'.', 0],
            Some(Utf16::BigEndian) => [0, b'.'],
        };
        for index in (1 - self.position % 2..text.len()).step_by(2) {
            let before = if index == 0 { self.last_byte } else { text[index - 1] };
            if [before, text[index]] == period {
                return Some(index);
            }
        }
        None
    }

    /// Moves past as much of `text` as comes before the end of the footer, and returns that length. It
    /// also returns how much of that is in the body.
    fn scan(&mut self, text: &[u8]) -> (usize, usize) {
        let mut len = 0;
        let mut body_len = 0;
        while len < text.len() && !matches!(self.state, State::Done) {
            let rest = &text[len..];
            let period = self.find_period(rest);
            let sentence = &rest[..period.map_or(rest.len(), |index| index + 1)];
            len += sentence.len();
            self.position = self.position.wrapping_add(sentence.len());
            self.last_byte = text[len - 1];
            if matches!(self.state, State::Body { .. }) {
                body_len = len;
            }
            self.pass_sentence(sentence, period.is_some());
        }
        (len, body_len)
    }

    fn pass_sentence(&mut self, sentence: &[u8], has_period: bool) {
        match &mut self.state {
            State::Searching(parser) => {
                let outcome = parser.push(sentence, &mut self.first_digits);
                self.first_digits.truncate(FIRST_DIGITS_LEN);
                if outcome.is_err() {
                    self.state = State::Failed;
                } else if parser.has_footer() {
                    self.state = State::Done;
                } else if parser.frame().is_some() && has_period {
                    self.state = State::Footer;
                } else if parser.frame().is_some() {
                    self.state = State::Body { start: self.position };
                }
            }
            State::Body { .. } if has_period => self.state = State::Footer,
            State::Footer if has_period => self.state = State::Done,
            _ => {}
        }
    }
}

impl Gap {
    fn pass(&mut self, body: &[u8]) {
        self.line_feeds = MAX_KEPT_LINES.min(self.line_feeds + memchr_iter(b'\n', body).count());
        self.margins.push(body);
    }
}

impl<R: Read> Read for FirstMessage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if matches!(self.state, State::Done) {
            return Ok(0);
        }
        if !self.is_cut() && self.position < self.kept.len() {
            let count = (&self.kept[self.position..]).read(buffer)?;
            return Ok(self.scan(&buffer[..count]).0);
        }
        match self.state {
            State::Body { .. } if self.is_cut() => {}
            State::Body { start } if self.position - start > self.max_kept_body_len => {
                self.cut(start);
            }
            State::Body { .. } => {}
            _ => self.check_kept_len()?,
        }
        let count = self.source.read(buffer)?;
        let text = &buffer[..count];
        let (len, body_len) = self.scan(text);
        match &mut self.gap {
            Some(gap) => {
                gap.pass(&text[..body_len]);
                gap.text_after.extend_from_slice(&text[body_len..]);
            }
            None => self.kept.extend_from_slice(text),
        }
        Ok(len)
    }
}

impl<R> fmt::Debug for FirstMessage<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FirstMessage").field("position", &self.position).finish_non_exhaustive()
    }
}

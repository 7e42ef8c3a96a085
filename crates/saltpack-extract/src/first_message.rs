use std::fmt;
use std::io::{self, Read};

use memchr::{memchr, memchr_iter};
use saltpack_armor::{Dearmor, Parser, Utf16};

use crate::limits::{Error, MAX_DOCUMENT_LEN};

/// More than the text of a header and one chunk. By then, a reader knows whether it wants the message.
const MAX_KEPT_BODY_LEN: usize = 2 << 20;
/// This much of a longer body is kept, which is enough to recognise the message later.
const KEPT_START_LEN: usize = 4096;
const MAX_KEPT_LINES: usize = 1 << 22;
/// Marks where the body was cut. It is invalid in armor in any encoding, so the text after it is not
/// mistaken for the body.
const CUT: [u8; 2] = [1, 1];

/// Streams a text, unchanged and in constant memory, up to the end of its first armored message. It
/// keeps the surrounding text for [`find`](crate::find).
pub struct FirstMessage<R> {
    source: R,
    /// Everything that was read, except the middle of a long body.
    kept: Vec<u8>,
    /// The offset in the whole text of the next byte to give.
    position: usize,
    state: State,
    first_digits: Vec<u8>,
    /// Once the body is cut, the line feeds that were left out.
    cut_lines: Option<usize>,
    utf16: Option<Utf16>,
    /// The byte before `position`, which may be half of a UTF-16 period.
    last_byte: u8,
}

enum State {
    Searching(Parser),
    /// A body has no period. The first ends it, and the second ends the footer.
    InArmor {
        start: usize,
        periods: u8,
    },
    Done,
    /// The armor is invalid, which its reader will report.
    Failed,
}

impl<R: Read> FirstMessage<R> {
    /// Reads `start`, which the caller has already taken from the input, and then `source`.
    pub fn new(start: Vec<u8>, source: R) -> Self {
        let utf16 = Utf16::detect(&start);
        let state = State::Searching(Dearmor::forgiving().digit_parser());
        Self {
            source,
            kept: start,
            position: 0,
            state,
            first_digits: Vec::new(),
            cut_lines: None,
            utf16,
            last_byte: 0,
        }
    }

    /// Whether the middle of the message has been dropped, so that the text can no longer be read again.
    pub fn is_cut(&self) -> bool {
        self.cut_lines.is_some()
    }

    /// Reads the rest of the input, and returns the text and the first bytes of its first message. If
    /// the text [is cut](Self::is_cut), that message is truncated in it, and those bytes identify it.
    ///
    /// # Errors
    /// If the source fails, or with [`Error::TooLong`].
    pub fn finish(mut self) -> io::Result<(Vec<u8>, Vec<u8>)> {
        if self.is_cut() {
            io::copy(&mut self, &mut io::sink())?;
        }
        let room = (MAX_DOCUMENT_LEN + 1).saturating_sub(self.kept.len());
        self.source.take(room as u64).read_to_end(&mut self.kept)?;
        if self.kept.len() > MAX_DOCUMENT_LEN {
            return Err(Error::TooLong.into());
        }
        Ok((self.kept, basex::BASE62.decode(self.first_digits).unwrap_or_default()))
    }

    /// The index of the last byte of the first period in `text`, which starts at `offset` in the input.
    fn find_period(&self, text: &[u8], offset: usize) -> Option<usize> {
        let period = match self.utf16 {
            None => return memchr(b'.', text),
            Some(Utf16::LittleEndian) => [b'.', 0],
            Some(Utf16::BigEndian) => [0, b'.'],
        };
        let before =
            |index: usize| index.checked_sub(1).map_or(self.last_byte, |index| text[index]);
        (1 - offset % 2..text.len())
            .step_by(2)
            .find(|index| [before(*index), text[*index]] == period)
    }

    /// How much of `text` comes before the end of the footer.
    fn scan(&mut self, text: &[u8]) -> usize {
        let mut len = 0;
        while len < text.len() && !matches!(self.state, State::Done) {
            let rest = &text[len..];
            let period = self.find_period(rest, self.position.wrapping_add(len));
            let sentence = &rest[..period.map_or(rest.len(), |index| index + 1)];
            let periods = u8::from(period.is_some());
            len += sentence.len();
            self.last_byte = text[len - 1];
            match &mut self.state {
                State::Searching(parser) => {
                    let outcome = parser.push(sentence, &mut self.first_digits);
                    self.first_digits.truncate(4 * 43);
                    if outcome.is_err() {
                        self.state = State::Failed;
                    } else if parser.has_footer() {
                        self.state = State::Done;
                    } else if parser.frame().is_some() {
                        self.state = State::InArmor { start: self.position + len, periods };
                    }
                }
                State::InArmor { periods: 1, .. } if periods == 1 => self.state = State::Done,
                State::InArmor { periods: so_far, .. } => *so_far += periods,
                State::Done | State::Failed => {}
            }
        }
        len
    }
}

impl<R: Read> Read for FirstMessage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_replaying = !self.is_cut() && self.position < self.kept.len();
        let count = match self.state {
            State::Done => return Ok(0),
            _ if is_replaying => (&self.kept[self.position..]).read(buffer)?,
            State::InArmor { start, .. } => {
                if !self.is_cut() && self.position - start > MAX_KEPT_BODY_LEN {
                    let dropped = self.kept.drain((start + KEPT_START_LEN) & !1..);
                    self.cut_lines = Some(memchr_iter(b'\n', dropped.as_slice()).count());
                    drop(dropped);
                    self.kept.extend(CUT);
                    self.kept.shrink_to_fit();
                }
                self.source.read(buffer)?
            }
            _ if self.kept.len() > MAX_DOCUMENT_LEN => return Err(Error::TooLong.into()),
            _ => self.source.read(buffer)?,
        };
        let len = self.scan(&buffer[..count]);
        self.position = self.position.wrapping_add(len);
        if let Some(lines) = &mut self.cut_lines {
            *lines = MAX_KEPT_LINES.min(*lines + memchr_iter(b'\n', &buffer[..len]).count());
            if matches!(self.state, State::Done) {
                // Later messages keep their line numbers, except in UTF-16.
                let padding = if self.utf16.is_some() { 0 } else { *lines };
                self.kept.resize(self.kept.len() + padding, b'\n');
                self.kept.extend_from_slice(&buffer[len..count]);
            }
        } else if !is_replaying {
            self.kept.extend_from_slice(&buffer[..count]);
        }
        Ok(len)
    }
}

impl<R> fmt::Debug for FirstMessage<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FirstMessage").field("position", &self.position).finish_non_exhaustive()
    }
}

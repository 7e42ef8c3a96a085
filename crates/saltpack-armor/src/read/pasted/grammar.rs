//! Looks at each character, except in the clean stretches of the body.

use crate::frame::END;
use crate::read::body::Body;
use crate::read::cursor::Cursor;
use crate::read::parser::Grammar;
use crate::{BLOCK_DIGITS, Error, ErrorKind};

use super::charset::{self, Class, Transcoder};
use super::diagnosis::{self, Signs};
use super::margins::Margins;
use super::search::{Found, Search};

/// Prose may mention a header, so nothing is output until this many digits, or the footer, have
/// followed it.
const CONFIRMING_DIGITS: u64 = 4 * BLOCK_DIGITS as u64;
/// A header that starts within the limit may end this many bytes past it.
const HEADER_ROOM: u64 = 4096;
const BEFORE: &str = "before the armor";

pub(crate) struct Pasted {
    transcoder: Transcoder,
    text: Text,
}

#[derive(Default)]
struct Text {
    limit: u64,
    stops_at_footer: bool,
    refuses_other_content: bool,
    /// The first character that is not blank.
    start: Option<Cursor>,
    /// The first character that is neither blank nor part of the armor.
    other_content: Option<Cursor>,
    cursor: Cursor,
    part: Part,
    body: Option<Body>,
    search: Search,
    signs: Signs,
    margins: Margins,
    header_unconfirmed: bool,
    /// Why an unconfirmed header was rejected. It is the error to report if no other header follows.
    rejected_header: Option<Error>,
    /// Blocks that wait for the confirmation, or for the rest of the text that is already here.
    held: Vec<u8>,
}

#[derive(Default)]
enum Part {
    #[default]
    Before,
    Body,
    /// `letters` are the footer's letters, and `seen` counts those that have been read.
    Footer {
        period: Cursor,
        letters: Vec<u8>,
        seen: usize,
    },
    /// `start` is the offset after the footer, and after its period once that has come.
    After {
        start: u64,
        has_period: bool,
    },
}

impl Pasted {
    pub fn forgiving(limit: u64) -> Self {
        Self { transcoder: Transcoder::default(), text: Text { limit, ..Text::default() } }
    }

    pub fn alone(limit: u64) -> Self {
        let text = Text { limit, refuses_other_content: true, ..Text::default() };
        Self { transcoder: Transcoder::default(), text }
    }
}

impl Grammar for Pasted {
    fn push(&mut self, text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error> {
        self.text.signs.read_start(text);
        self.transcoder.push(text, false, |text| self.text.read(text, blocks))
    }

    fn finish(&mut self, blocks: &mut Vec<u8>) -> Result<(), Error> {
        self.transcoder.push(&[], true, |text| self.text.read(text, blocks))?;
        let text = &mut self.text;
        match (&text.part, &text.body) {
            (Part::After { .. }, _) => Ok(()),
            (_, Some(body)) => Err(body.footer_missing(&text.cursor)),
            (_, None) => Err(match text.search.end_line() {
                Some(Found::Footer(place)) => text.header_missing(&place),
                _ => text.explained(text.signs.no_header()),
            }),
        }
    }

    fn has_footer(&self) -> bool {
        matches!(self.text.part, Part::After { has_period: true, .. })
    }

    fn has_other_content(&self) -> bool {
        self.text.other_content.is_some()
    }

    fn body(&self) -> Option<&Body> {
        self.text.body.as_ref().filter(|_| !self.text.header_unconfirmed)
    }
}

/// The armor after one header.
pub(super) struct OneArmor {
    pub blocks: Vec<u8>,
    /// The place after the footer's last letter, if the armor reaches that.
    pub end: Option<Cursor>,
    pub fault: Option<Error>,
}

/// Reads the `rest` of a text, which follows a header that ends at `cursor`, up to the end of its footer.
pub(super) fn read_one(body: Body, margins: Margins, cursor: Cursor, rest: &[u8]) -> OneArmor {
    let mut text = Text {
        limit: u64::MAX,
        cursor,
        part: Part::Body,
        body: Some(body),
        margins,
        stops_at_footer: true,
        ..Text::default()
    };
    let mut blocks = Vec::new();
    let mut fault = text.read(rest, &mut blocks).err();
    let has_footer = match &text.part {
        Part::After { .. } => true,
        Part::Footer { letters, seen, .. } => *seen == letters.len(),
        Part::Before | Part::Body => false,
    };
    if let (false, Some(body)) = (has_footer, &text.body) {
        fault.get_or_insert_with(|| body.footer_missing(&text.cursor));
    }
    OneArmor { blocks, end: has_footer.then_some(text.cursor), fault }
}

impl Text {
    fn read(&mut self, text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error> {
        let outcome = self.read_characters(text, blocks);
        // Also after an error, so that the output does not depend on where the text was split.
        if self.body.is_some() && !self.header_unconfirmed {
            blocks.append(&mut self.held);
        }
        outcome
    }

    fn read_characters(&mut self, mut text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error> {
        while !(self.stops_at_footer && matches!(self.part, Part::After { .. })) {
            if let (Part::Body, Some(body), false) =
                (&self.part, &mut self.body, self.header_unconfirmed)
            {
                blocks.append(&mut self.held);
                while self.margins.is_clear() {
                    let read = body.read(text, &mut self.cursor, self.limit, blocks)?;
                    if read == 0 {
                        break;
                    }
                    self.margins.pass_clean(&text[..read]);
                    text = &text[read..];
                }
            }
            let Some((character, len)) = charset::first_character(text) else { break };
            self.read_character(character, len)?;
            text = &text[len..];
        }
        Ok(())
    }

    fn read_character(&mut self, character: char, len: usize) -> Result<(), Error> {
        let class = charset::classify(character);
        let place = self.cursor;
        self.cursor.pass(character, len);
        self.note_other_content(character, class, place);
        match &mut self.part {
            Part::After { start, has_period } => {
                if class == Class::Period && !*has_period {
                    *has_period = true;
                    *start = self.cursor.offset;
                }
                self.cursor.check_distance(*start, self.limit, "after the armor")?;
                let found = self.search.read(character, class, place);
                if let Some(Found::Header(_, place) | Found::Footer(place)) = found {
                    return Err(place.error(
                        ErrorKind::TrailingData,
                        "a second message is here: give one at a time",
                    ));
                }
                self.check_other_content()
            }
            Part::Before => {
                self.signs.read(character, len, &place);
                let found = self.search.read(character, class, place);
                self.look_for_header(found)
            }
            _ if self.header_unconfirmed => {
                let found = self.search.read(character, class, place);
                if !matches!(found, Some(Found::Header(..))) {
                    let Err(error) = self.read_armor(character, class, place) else {
                        return Ok(());
                    };
                    (self.part, self.body) = (Part::Before, None);
                    self.rejected_header = Some(error);
                }
                self.look_for_header(found)
            }
            _ => self.read_armor(character, class, place),
        }
    }

    /// Letters and periods before the header are known to be other content only once it is found.
    fn note_other_content(&mut self, character: char, class: Class, place: Cursor) {
        let is_other = match (class, &self.part) {
            (Class::Invisible, _) if character == '\0' => true,
            (Class::Space | Class::LineBreak | Class::Invisible, _) => return,
            (Class::Mark | Class::Other, _) => true,
            (Class::Letter, part) => matches!(part, Part::After { .. }),
            (Class::Period, part) => matches!(part, Part::After { has_period: true, .. }),
        };
        self.start.get_or_insert(place);
        if is_other {
            self.other_content.get_or_insert(place);
        }
    }

    fn check_other_content(&self) -> Result<(), Error> {
        match self.other_content {
            Some(place) if self.refuses_other_content => Err(place.error(
                ErrorKind::OtherContent,
                "the input has other content besides the message, which nothing authenticates",
            )),
            _ => Ok(()),
        }
    }

    fn look_for_header(&mut self, found: Option<Found>) -> Result<(), Error> {
        match found {
            Some(Found::Header(frame, place)) => {
                place.check_distance(0, self.limit, BEFORE)?;
                if self.start.is_some_and(|start| start.offset < place.offset) {
                    self.other_content = self.start;
                }
                self.part = Part::Body;
                self.body = Some(Body::new(frame, place, &self.cursor));
                self.header_unconfirmed = true;
                self.margins = Margins::new(self.search.has_backslash);
                self.held.clear();
                Ok(())
            }
            Some(Found::Footer(place)) => Err(self.header_missing(&place)),
            None => {
                let start = self.cursor.offset.min(HEADER_ROOM);
                self.cursor
                    .check_distance(start, self.limit, BEFORE)
                    .map_err(|error| self.explained(error))
            }
        }
    }

    /// One character between the header and the end of the footer.
    fn read_armor(
        &mut self,
        character: char,
        class: Class,
        mut place: Cursor,
    ) -> Result<(), Error> {
        self.margins.read(character, class, place)?;
        self.check_other_content()?;
        let body = self.body.as_mut().expect("a header was found");
        match (&mut self.part, class) {
            (Part::Footer { period, letters, seen }, Class::Letter | Class::Period) => {
                if !letters[*seen].eq_ignore_ascii_case(&(character as u8)) {
                    return Err(match (*seen, class) {
                        (0, Class::Period) => period.malformed(diagnosis::SHORTENED),
                        (seen, _) if seen < END.len() => period.malformed(format!(
                            "the footer is missing, or this period is in the way: \"{}.\" should follow it",
                            body.footer()
                        )),
                        _ => body.footer_differs(&place),
                    });
                }
                *seen += 1;
                body.last_letter_end = self.cursor.offset;
                if *seen == letters.len() {
                    body.finish(period, &mut self.held)?;
                    self.header_unconfirmed = false;
                    self.search = Search::default();
                    self.part = Part::After { start: self.cursor.offset, has_period: false };
                }
            }
            (_, Class::Letter) => {
                body.read(&[character as u8], &mut place, self.limit, &mut self.held)?;
                self.header_unconfirmed &= body.digits < CONFIRMING_DIGITS;
            }
            (_, Class::Period) => {
                self.part = Part::Footer {
                    period: place,
                    letters: body.frame.words(END).concat().into(),
                    seen: 0,
                };
            }
            _ => body.check_gap(&self.cursor, self.limit)?,
        }
        Ok(())
    }

    fn header_missing(&self, footer: &Cursor) -> Error {
        self.explained(footer.malformed(diagnosis::NO_HEADER))
    }

    /// The most useful error for input in which no message has begun.
    fn explained(&self, otherwise: Error) -> Error {
        self.rejected_header.clone().or_else(|| self.signs.finding()).unwrap_or(otherwise)
    }
}

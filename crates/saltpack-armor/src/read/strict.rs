//! The specification's rules: a header, a body and a footer, each up to its period.

use super::body::Body;
use super::cursor::Cursor;
use super::parser::Grammar;
use crate::frame::{BEGIN, END, MAX_BRAND_LEN, is_brand};
use crate::words::is_gap;
use crate::{Error, ErrorKind, Frame, MessageType};

/// Longer than any header, with one space after each word.
const MAX_SENTENCE_LEN: usize = MAX_BRAND_LEN + 40;
const NO_HEADER: &str =
    "the text does not start with a header such as \"BEGIN SALTPACK SIGNED MESSAGE.\"";

pub(super) struct Strict {
    limit: u64,
    cursor: Cursor,
    body: Option<Body>,
    part: Part,
    /// The header or the footer so far, with each gap as one space, and where it starts.
    sentence: String,
    sentence_place: Cursor,
    /// The offset after the latest letter or period outside the body.
    mark: u64,
}

#[derive(Clone, Copy)]
enum Part {
    Header,
    Body,
    Footer { period: Cursor },
    After,
}

impl Strict {
    pub fn new(limit: u64) -> Self {
        let cursor = Cursor::default();
        Self {
            limit,
            cursor,
            body: None,
            part: Part::Header,
            sentence: String::new(),
            sentence_place: cursor,
            mark: 0,
        }
    }

    fn read_byte(&mut self, byte: u8, blocks: &mut Vec<u8>) -> Result<(), Error> {
        let place = self.cursor;
        self.cursor.pass(byte.into(), 1);
        if is_gap(byte) {
            self.sentence.extend(self.sentence.ends_with(|last| last != ' ').then_some(' '));
            return self.cursor.check_distance(self.mark, self.limit, "around or inside the armor");
        }
        self.mark = self.cursor.offset;
        if self.sentence.is_empty() {
            self.sentence_place = place;
        }
        let sentence = self.sentence.trim_end();
        self.part = match (self.part, &self.body, byte) {
            (Part::Body, _, b'.') => Part::Footer { period: place },
            (Part::Body, ..) => {
                return Err(place.malformed(format!(
                    "the byte '{}' does not belong in armor",
                    byte.escape_ascii()
                )));
            }
            (Part::After, ..) => {
                return Err(place.error(ErrorKind::TrailingData, "text follows the footer"));
            }
            _ if byte.is_ascii_alphanumeric() && sentence.len() < MAX_SENTENCE_LEN => {
                self.sentence.push(byte.into());
                return Ok(());
            }
            (Part::Footer { period }, Some(body), b'.')
                if sentence.split(' ').eq(body.frame.words(END)) =>
            {
                body.finish(&period, blocks)?;
                Part::After
            }
            (_, Some(body), _) => return Err(body.footer_differs(&self.sentence_place)),
            (_, None, _) => {
                let frame = parse_header(sentence).filter(|_| byte == b'.');
                let frame = frame.ok_or_else(|| self.sentence_place.malformed(NO_HEADER))?;
                self.body = Some(Body::new(frame, self.sentence_place, &self.cursor));
                Part::Body
            }
        };
        self.sentence.clear();
        Ok(())
    }
}

fn parse_header(sentence: &str) -> Option<Frame> {
    let words: Vec<_> = sentence.split(' ').collect();
    let brand =
        words.get(1).filter(|word| words.len() == 5 && is_brand(word)).map(|word| word.to_string());
    let mut frames = MessageType::ALL
        .into_iter()
        .map(|message_type| Frame { message_type: Some(message_type), brand: brand.clone() });
    frames.find(|frame| frame.words(BEGIN) == words)
}

impl Grammar for Strict {
    fn push(&mut self, mut text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error> {
        while let Some(&byte) = text.first() {
            let read = match (self.part, &mut self.body) {
                (Part::Body, Some(body)) => {
                    body.read(text, &mut self.cursor, self.limit, blocks)?
                }
                _ => 0,
            };
            if read == 0 {
                self.read_byte(byte, blocks)?;
            }
            text = &text[read.max(1)..];
        }
        Ok(())
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<(), Error> {
        match (self.part, &self.body) {
            (Part::After, _) => Ok(()),
            (_, Some(body)) => Err(body.footer_missing(&self.cursor)),
            (_, None) => {
                Err(self.cursor.error(ErrorKind::Truncated, "the text ends before the header does"))
            }
        }
    }

    fn has_footer(&self) -> bool {
        matches!(self.part, Part::After)
    }

    fn has_other_content(&self) -> bool {
        false
    }

    fn body(&self) -> Option<&Body> {
        self.body.as_ref()
    }
}

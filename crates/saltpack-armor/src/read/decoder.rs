use std::fmt;

use saltpack_io::{Decode, Step};

use super::parser::Parser;
use crate::{Error, Frame};

const FIRST_READ: usize = 4 << 10;
const MAX_READ: usize = 256 << 10;

/// The decoder behind [`Dearmor::reader`](crate::Dearmor::reader). It does no I/O.
pub struct Decoder {
    parser: Parser,
    text: Vec<u8>,
    bytes: Vec<u8>,
    taken: usize,
    /// What comes after the bytes.
    next: Result<Step, Error>,
}

impl Decoder {
    /// A decoder for one message.
    pub fn new(parser: Parser) -> Self {
        Self {
            parser,
            text: vec![0; FIRST_READ],
            bytes: Vec::new(),
            taken: 0,
            next: Ok(Step::Input),
        }
    }
}

impl Decode for Decoder {
    type Error = Error;
    type Info = Frame;

    fn advance(&mut self) -> Result<Step, Error> {
        if self.output().is_empty() { self.next.clone() } else { Ok(Step::Output) }
    }

    fn input_space(&mut self) -> &mut [u8] {
        &mut self.text
    }

    fn input_filled(&mut self, count: usize) {
        assert!(count <= self.text.len(), "more bytes were filled than there was space for");
        self.bytes.drain(..std::mem::take(&mut self.taken));
        self.next = match count {
            0 => self.parser.finish(&mut self.bytes).map(|()| Step::End),
            _ => self.parser.push(&self.text[..count], &mut self.bytes).map(|()| Step::Input),
        };
        if count == self.text.len() {
            self.text.resize(MAX_READ.min(4 * count), 0);
        }
    }

    fn output(&self) -> &[u8] {
        &self.bytes[self.taken..]
    }

    fn consume(&mut self, count: usize) {
        self.taken += count.min(self.output().len());
    }

    fn info(&self) -> Option<&Frame> {
        self.parser.frame()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("parser", &self.parser).finish_non_exhaustive()
    }
}

use std::fmt;

use basex::BASE62;

use super::body::Body;
use crate::{Error, Frame};

/// The length of text that is parsed at a time, so that its digits stay in the cache.
const PIECE_LEN: usize = 24 << 10;

/// The strict reader or the forgiving one. Both append the digits of blocks.
pub(crate) trait Grammar: Send + Sync {
    fn push(&mut self, text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error>;
    fn finish(&mut self, blocks: &mut Vec<u8>) -> Result<(), Error>;
    fn body(&self) -> Option<&Body>;
    fn has_footer(&self) -> bool;
    fn has_other_content(&self) -> bool;
}

/// An incremental parser for one message, whose text may be split anywhere. An error repeats on every
/// later call.
pub struct Parser {
    grammar: Box<dyn Grammar>,
    /// A buffer for digits that are about to be decoded. There is none if the caller wants the digits.
    digits: Option<Vec<u8>>,
    failure: Option<Error>,
}

impl Parser {
    pub(super) fn of_digits(grammar: Box<dyn Grammar>) -> Self {
        Self { grammar, digits: None, failure: None }
    }

    pub(super) fn decoding(self) -> Self {
        Self { digits: Some(Vec::new()), ..self }
    }

    /// Appends the blocks that `text` completes. A short last block waits for the footer.
    ///
    /// # Errors
    /// If the text is invalid. Blocks before the error may have been appended.
    pub fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        for piece in text.chunks(PIECE_LEN) {
            self.attempt(bytes, |grammar, blocks| grammar.push(piece, blocks))?;
        }
        self.check()
    }

    /// Appends the rest, at the end of the input.
    ///
    /// # Errors
    /// If the message is missing or incomplete.
    pub fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.attempt(bytes, |grammar, blocks| grammar.finish(blocks))
    }

    /// The contents of the header. They are known once any bytes have been output.
    pub fn frame(&self) -> Option<&Frame> {
        self.grammar.body().map(|body| &body.frame)
    }

    /// Whether the footer has been read, with its period.
    pub fn has_footer(&self) -> bool {
        self.grammar.has_footer()
    }

    /// Whether the text so far has anything that [`Dearmor::alone`](crate::Dearmor::alone) would refuse.
    pub fn has_other_content(&self) -> bool {
        self.grammar.has_other_content()
    }

    /// The line and column at which the header starts.
    pub fn header_line_and_column(&self) -> Option<(u64, u64)> {
        self.grammar.body().map(|body| body.header_place.line_and_column())
    }

    /// A likely cause, for a caller who finds that the decoded bytes are not a valid message.
    pub fn suspicion(&self) -> Option<Error> {
        self.grammar.body()?.suspicion()
    }

    fn attempt(
        &mut self,
        bytes: &mut Vec<u8>,
        step: impl FnOnce(&mut dyn Grammar, &mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.failure.is_none() {
            self.failure = step(&mut *self.grammar, self.digits.as_mut().unwrap_or(bytes)).err();
        }
        if let Some(digits) = &mut self.digits {
            let mut decoder = BASE62.decoder();
            let outcome = decoder.push(digits, bytes).and_then(|()| decoder.finish(bytes));
            outcome.expect("the grammar has checked each block");
            digits.clear();
        }
        self.check()
    }

    /// The first error repeats on every later call.
    fn check(&self) -> Result<(), Error> {
        match &self.failure {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("frame", &self.frame()).finish_non_exhaustive()
    }
}

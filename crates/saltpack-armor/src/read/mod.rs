use std::fmt;
use std::io::Read;

use basex::BASE62;

use crate::{Error, Frame, Reader};

pub(crate) mod body;
mod cursor;
mod decoder;
mod pasted;
mod strict;

pub use decoder::Decoder;
pub use pasted::{Occurrence, find_all};

/// So much text is parsed at a time, whose digits are then still in the cache.
const PIECE_LEN: usize = 24 << 10;

/// How to read armor.
///
/// ```
/// use saltpack_armor::Dearmor;
///
/// let mail = "Hello!\n> BEGIN SALTPACK SIGNED MESSAGE.\n> 6x7.\n> END SALTPACK SIGNED MESSAGE.\n";
/// assert_eq!(Dearmor::forgiving().decode(mail)?.1, b"hi");
/// assert!(Dearmor::strict().decode(mail).is_err());
/// # Ok::<(), saltpack_armor::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Dearmor {
    is_strict: bool,
    text_limit: usize,
}

impl Default for Dearmor {
    fn default() -> Self {
        Self::forgiving()
    }
}

impl Dearmor {
    /// Finds one message in text as people paste and save it.
    pub fn forgiving() -> Self {
        Self { is_strict: false, text_limit: 1 << 20 }
    }

    /// Takes one message as the specification has it, with only white space and `>` around it.
    pub fn strict() -> Self {
        Self { is_strict: true, ..Self::forgiving() }
    }

    /// Sets the most bytes before the armor, after it, and between two of its letters. The default
    /// is 1 MiB each. UTF-16 is counted as UTF-8.
    pub fn text_limit(self, bytes: usize) -> Self {
        Self { text_limit: bytes, ..self }
    }

    /// The frame and the bytes of the message in `text`.
    ///
    /// # Errors
    /// If there is not exactly one intact message.
    pub fn decode(&self, text: impl AsRef<[u8]>) -> Result<(Frame, Vec<u8>), Error> {
        let (mut parser, mut bytes) = (self.parser(), Vec::new());
        parser.push(text.as_ref(), &mut bytes)?;
        parser.finish(&mut bytes)?;
        Ok((parser.frame().expect("a message has a header").clone(), bytes))
    }

    /// A reader of the message in `source`. Its `info` is the [`Frame`].
    pub fn reader<R: Read>(&self, source: R) -> Reader<Decoder, R> {
        Reader::new(Decoder::new(self.parser()), source)
    }

    /// Like [`Dearmor::reader`], for tokio.
    #[cfg(feature = "tokio")]
    pub fn async_reader<R: tokio::io::AsyncRead + Unpin>(
        &self,
        source: R,
    ) -> crate::AsyncReader<Decoder, R> {
        crate::AsyncReader::new(Decoder::new(self.parser()), source)
    }

    /// A parser, for text that comes in pieces.
    pub fn parser(&self) -> Parser {
        Parser { digits: Some(Vec::new()), ..self.digit_parser() }
    }

    /// A parser that appends each block's digits in place of its bytes, so that other threads can
    /// do the arithmetic. It finds all the same faults, and [`BASE62`] decodes whatever it appends.
    pub fn digit_parser(&self) -> Parser {
        let limit = self.text_limit as u64;
        let grammar: Box<dyn Grammar> = if self.is_strict {
            Box::new(strict::Strict::new(limit))
        } else {
            Box::new(pasted::Pasted::new(limit))
        };
        Parser { grammar, digits: None, failure: None }
    }
}

/// The strict reader or the forgiving one. Both append the digits of blocks.
pub(crate) trait Grammar: Send + Sync {
    fn push(&mut self, text: &[u8], blocks: &mut Vec<u8>) -> Result<(), Error>;
    fn finish(&mut self, blocks: &mut Vec<u8>) -> Result<(), Error>;
    fn body(&self) -> Option<&body::Body>;
    fn has_footer(&self) -> bool;
}

/// Reads one message from text that is cut anywhere. An error repeats on every later call.
pub struct Parser {
    grammar: Box<dyn Grammar>,
    /// Room for digits on their way to bytes, unless the caller wants the digits.
    digits: Option<Vec<u8>>,
    failure: Option<Error>,
}

impl Parser {
    /// Appends the blocks that `text` completes. A short last block waits for the footer.
    ///
    /// # Errors
    /// If the text is at fault. Blocks before the fault may have been appended.
    pub fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        for piece in text.chunks(PIECE_LEN) {
            self.attempt(bytes, |grammar, blocks| grammar.push(piece, blocks))?;
        }
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Appends the rest, at the end of the input.
    ///
    /// # Errors
    /// If the message is missing or incomplete.
    pub fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.attempt(bytes, |grammar, blocks| grammar.finish(blocks))
    }

    /// What the header says. It is known once there are bytes.
    pub fn frame(&self) -> Option<&Frame> {
        self.grammar.body().map(|body| &body.frame)
    }

    /// Whether the footer has been read, with its period.
    pub fn has_footer(&self) -> bool {
        self.grammar.has_footer()
    }

    /// Where the header starts.
    pub fn header_line_and_column(&self) -> Option<(u64, u64)> {
        self.grammar.body().map(|body| body.header_place.line_and_column())
    }

    /// A likely cause, for a caller who finds that the bytes are no message.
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
        self.failure.clone().map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("frame", &self.frame()).finish_non_exhaustive()
    }
}

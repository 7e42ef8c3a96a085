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
pub use pasted::{Occurrence, find_all, find_header};

/// The length of text that is parsed at a time, so that its digits stay in the cache.
const PIECE_LEN: usize = 24 << 10;

/// Settings for reading armor.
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
    /// A reader that finds one message in pasted text, and ignores quoting, line wrapping and
    /// surrounding prose.
    pub fn forgiving() -> Self {
        Self { is_strict: false, text_limit: 1 << 20 }
    }

    /// A reader that accepts only what the specification allows, with only white space and `>` around
    /// the message.
    pub fn strict() -> Self {
        Self { is_strict: true, ..Self::forgiving() }
    }

    /// Sets the maximum number of bytes before the armor, after it, and between two of its letters. The
    /// default is 1 MiB for each. UTF-16 is measured after conversion to UTF-8.
    pub fn text_limit(self, bytes: usize) -> Self {
        Self { text_limit: bytes, ..self }
    }

    /// Decodes the message in `text`, and returns its frame and its bytes.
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

    /// An incremental parser.
    pub fn parser(&self) -> Parser {
        Parser { digits: Some(Vec::new()), ..self.digit_parser() }
    }

    /// A parser that outputs each block's digits instead of its bytes, so that the caller can decode
    /// them where it wants. It reports the same errors, and [`BASE62`] can decode everything that it outputs.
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

/// An incremental parser for one message, whose text may be split anywhere. An error repeats on every
/// later call.
pub struct Parser {
    grammar: Box<dyn Grammar>,
    /// A buffer for digits that are about to be decoded. There is none if the caller wants the digits.
    digits: Option<Vec<u8>>,
    failure: Option<Error>,
}

impl Parser {
    /// Appends the blocks that `text` completes. A short last block waits for the footer.
    ///
    /// # Errors
    /// If the text is invalid. Blocks before the error may have been appended.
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

    /// The contents of the header. They are known once any bytes have been output.
    pub fn frame(&self) -> Option<&Frame> {
        self.grammar.body().map(|body| &body.frame)
    }

    /// Whether the footer has been read, with its period.
    pub fn has_footer(&self) -> bool {
        self.grammar.has_footer()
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
        self.failure.clone().map_or(Ok(()), Err)
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").field("frame", &self.frame()).finish_non_exhaustive()
    }
}

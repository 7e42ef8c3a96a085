use std::io::Read;

use crate::{Error, Frame, Reader};

pub(crate) mod body;
mod cursor;
mod decoder;
mod parser;
mod pasted;
mod strict;

pub use decoder::Decoder;
use parser::Grammar;
pub use parser::Parser;
pub use pasted::{Occurrence, find_all};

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
    rules: Rules,
    text_limit: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Rules {
    Forgiving,
    Alone,
    Strict,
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
        Self { rules: Rules::Forgiving, text_limit: 1 << 20 }
    }

    /// Like [`forgiving`](Self::forgiving), but it refuses anything besides the armor, white space and
    /// `>`. Use it where success would be taken to cover the whole input.
    pub fn alone() -> Self {
        Self { rules: Rules::Alone, ..Self::forgiving() }
    }

    /// A reader that accepts only what the specification allows, with only white space and `>` around
    /// the message. Those do not count towards the specification's limit of 512 characters in a header.
    pub fn strict() -> Self {
        Self { rules: Rules::Strict, ..Self::forgiving() }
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
        let mut parser = self.parser();
        let mut bytes = Vec::new();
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
        self.digit_parser().decoding()
    }

    /// A parser that outputs each block's digits instead of its bytes, so that the caller can decode
    /// them where it wants. It reports the same errors, and [`basex::BASE62`] can decode everything that it outputs.
    pub fn digit_parser(&self) -> Parser {
        let limit = self.text_limit as u64;
        let grammar: Box<dyn Grammar> = match self.rules {
            Rules::Forgiving => Box::new(pasted::Pasted::forgiving(limit)),
            Rules::Alone => Box::new(pasted::Pasted::alone(limit)),
            Rules::Strict => Box::new(strict::Strict::new(limit)),
        };
        Parser::of_digits(grammar)
    }
}

//! `Read` and `Write` adapters.

use std::io::{self, Read, Write};
use std::string::{String, ToString};
use std::{vec, vec::Vec};

use crate::{Decoder, Encoder, Encoding, Error};

const PIECE: usize = 32 << 10;

/// Encodes what is written to it. Call [`Writer::finish`] at the end.
#[derive(Debug)]
#[must_use = "the last block is written only by `finish`"]
pub struct Writer<'e, W> {
    encoder: Encoder<'e>,
    text: Vec<u8>,
    sent: usize,
    sink: W,
}

impl<'e, W: Write> Writer<'e, W> {
    /// A writer that sends its text to `sink`.
    pub fn new(encoding: &'e Encoding, sink: W) -> Self {
        Self { encoder: encoding.encoder(), text: Vec::new(), sent: 0, sink }
    }

    /// Writes the last block, flushes, and returns the sink.
    ///
    /// # Errors
    /// If the sink fails, and as for [`Encoding::encode`].
    pub fn finish(mut self) -> io::Result<W> {
        self.encoder.clone().finish(&mut self.text)?;
        self.flush()?;
        Ok(self.sink)
    }

    fn send(&mut self) -> io::Result<()> {
        while self.sent < self.text.len() {
            match self.sink.write(&self.text[self.sent..]) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(count) => self.sent += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.text.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Writer<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Sending comes first, so that an error never hides bytes that were taken.
        self.send()?;
        let piece = &bytes[..bytes.len().min(PIECE)];
        self.encoder.push(piece, &mut self.text);
        Ok(piece.len())
    }

    /// Sends every whole block.
    fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        self.sink.flush()
    }
}

/// Decodes the text that it reads. Invalid text gives an [`Error`] inside the `io::Error`.
///
/// A read can be tried again after `Interrupted`, `WouldBlock` or `TimedOut`. Any other error repeats on
/// every later call, since the end of a broken source could pass for a short last block. For the same reason,
/// the source must not end directly after `TimedOut`, which is also how a dead connection is reported.
#[derive(Debug)]
pub struct Reader<'e, R> {
    decoder: Decoder<'e>,
    text: Vec<u8>,
    bytes: Vec<u8>,
    given: usize,
    state: State,
    source: R,
}

#[derive(Debug)]
enum State {
    Reading,
    TimedOut,
    Ended,
    Invalid(Error),
    Broken(io::ErrorKind, String),
}

impl<'e, R: Read> Reader<'e, R> {
    /// A reader of the text in `source`.
    pub fn new(encoding: &'e Encoding, source: R) -> Self {
        let decoder = encoding.decoder();
        Self {
            decoder,
            text: vec![0; PIECE],
            bytes: Vec::new(),
            given: 0,
            state: State::Reading,
            source,
        }
    }

    /// Returns the source.
    pub fn into_inner(self) -> R {
        self.source
    }

    fn refill(&mut self) -> io::Result<()> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};

        self.bytes.clear();
        self.given = 0;
        let decoded = match self.source.read(&mut self.text) {
            Ok(0) if matches!(self.state, State::TimedOut) => Ok(State::Broken(
                io::ErrorKind::UnexpectedEof,
                "the source ended after a timeout".into(),
            )),
            Ok(0) => self.decoder.clone().finish(&mut self.bytes).map(|()| State::Ended),
            Ok(count) => {
                self.decoder.push(&self.text[..count], &mut self.bytes).map(|()| State::Reading)
            }
            Err(error) => {
                match error.kind() {
                    Interrupted | WouldBlock => {}
                    TimedOut => self.state = State::TimedOut,
                    kind => self.state = State::Broken(kind, error.to_string()),
                }
                return Err(error);
            }
        };
        self.state = decoded.unwrap_or_else(State::Invalid);
        Ok(())
    }
}

impl<R: Read> Read for Reader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.bytes.len() {
            match &self.state {
                State::Reading | State::TimedOut => self.refill()?,
                State::Ended => return Ok(0),
                State::Invalid(error) => return Err((*error).into()),
                State::Broken(kind, cause) => return Err(io::Error::new(*kind, cause.clone())),
            }
        }
        let count = (&self.bytes[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}

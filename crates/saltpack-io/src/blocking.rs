use std::io::{self, BufRead, Read, Write};
use std::task::Poll;

use crate::pump::{Inbound, Outbound, Polled, Sink};
use crate::{Decode, Encode};

struct Blocking<'a, W>(&'a mut W);

impl<W: Write> Sink for Blocking<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> Polled<usize> {
        Poll::Ready(self.0.write(bytes))
    }

    fn flush(&mut self) -> Polled<()> {
        Poll::Ready(self.0.flush())
    }
}

fn now<T>(polled: Polled<T>) -> io::Result<T> {
    match polled {
        Poll::Ready(result) => result,
        Poll::Pending => unreachable!("a blocking transport is always ready"),
    }
}

/// Encodes what is written to it. Call [`Writer::finish`] at the end: if it is dropped instead, readers
/// reject the stream as truncated.
#[derive(Debug)]
#[must_use = "the stream is complete only after `finish`"]
pub struct Writer<E, W> {
    pump: Outbound<E>,
    sink: W,
}

impl<E: Encode, W: Write> Writer<E, W> {
    /// A writer that sends the output of `encoder` to `sink`.
    pub fn new(encoder: E, sink: W) -> Self {
        Self { pump: Outbound::new(encoder), sink }
    }

    /// Ends the stream, flushes, and returns the sink.
    ///
    /// # Errors
    /// If the sink or the encoder fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.try_finish()?;
        Ok(self.sink)
    }

    /// Like [`Writer::finish`], but it can be called again after `WouldBlock`.
    ///
    /// # Errors
    /// If the sink or the encoder fails.
    pub fn try_finish(&mut self) -> io::Result<()> {
        now(self.pump.complete(&mut Blocking(&mut self.sink), E::finish))
    }

    /// The sink.
    pub fn get_ref(&self) -> &W {
        &self.sink
    }
}

impl<E: Encode, W: Write> Write for Writer<E, W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        now(self.pump.write(&mut Blocking(&mut self.sink), input))
    }

    fn flush(&mut self) -> io::Result<()> {
        now(self.pump.complete(&mut Blocking(&mut self.sink), E::flush))
    }
}

/// Decodes what it reads. Invalid input gives the decoder's error inside an `io::Error`.
#[derive(Debug)]
pub struct Reader<D, R> {
    pump: Inbound<D>,
    source: R,
}

impl<D: Decode, R: Read> Reader<D, R> {
    /// A reader that feeds `source` to `decoder`. It reads nothing yet.
    pub fn new(decoder: D, source: R) -> Self {
        Self { pump: Inbound::new(decoder), source }
    }

    /// Information about the stream, such as its sender. It is available after a read or `fill_buf` has
    /// succeeded.
    pub fn info(&self) -> Option<&D::Info> {
        self.pump.decoder.info()
    }

    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.source
    }

    /// Returns the source. Any buffered input is lost.
    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<D: Decode, R: Read> BufRead for Reader<D, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        now(self.pump.fill(|space| Poll::Ready(self.source.read(space))))
    }

    fn consume(&mut self, count: usize) {
        self.pump.decoder.consume(count);
    }
}

impl<D: Decode, R: Read> Read for Reader<D, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

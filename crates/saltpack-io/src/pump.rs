//! The loops between a codec and its transport. They are written with `Poll`, so that the blocking
//! drivers, whose transport is always ready, run the same code as the asynchronous ones.

use std::io::{self, ErrorKind};
use std::task::{Poll, ready};

use crate::{Decode, Encode, Step};

pub(crate) type Polled<T> = Poll<io::Result<T>>;

/// Remembers a transport error, so that a caller who ignores it cannot later see success.
#[derive(Debug, Default)]
struct Latch(Option<(ErrorKind, String)>);

impl Latch {
    fn check(&self) -> io::Result<()> {
        match &self.0 {
            Some((kind, text)) => Err(io::Error::new(*kind, text.as_str())),
            None => Ok(()),
        }
    }

    fn call<T>(&mut self, mut transport: impl FnMut() -> Polled<T>) -> Polled<T> {
        loop {
            let result = ready!(transport());
            if let Err(error) = &result {
                match error.kind() {
                    ErrorKind::Interrupted => continue,
                    // Nothing was transferred, so the caller may try again.
                    ErrorKind::WouldBlock | ErrorKind::TimedOut => {}
                    kind => self.0 = Some((kind, error.to_string())),
                }
            }
            return Poll::Ready(result);
        }
    }
}

pub(crate) trait Sink {
    fn write(&mut self, bytes: &[u8]) -> Polled<usize>;
    fn flush(&mut self) -> Polled<()>;
}

#[derive(Debug)]
pub(crate) struct Outbound<E> {
    encoder: E,
    latch: Latch,
}

impl<E: Encode> Outbound<E> {
    pub fn new(encoder: E) -> Self {
        Self { encoder, latch: Latch::default() }
    }

    /// Sends old output before it takes new input, so an error never hides bytes that were taken.
    pub fn write(&mut self, sink: &mut impl Sink, input: &[u8]) -> Polled<usize> {
        loop {
            ready!(self.send(sink))?;
            let taken = self.encoder.push(input).map_err(Into::into)?;
            if taken > 0 || input.is_empty() {
                return Poll::Ready(Ok(taken));
            }
        }
    }

    /// Applies [`Encode::flush`] or [`Encode::finish`], and sends all that results.
    pub fn complete(
        &mut self,
        sink: &mut impl Sink,
        action: fn(&mut E) -> Result<(), E::Error>,
    ) -> Polled<()> {
        ready!(self.send(sink))?;
        action(&mut self.encoder).map_err(Into::into)?;
        ready!(self.send(sink))?;
        self.latch.call(|| sink.flush())
    }

    /// Makes another call on the sink. Its error repeats, like that of a write.
    #[cfg(feature = "tokio")]
    pub fn call(&mut self, call: impl FnMut() -> Polled<()>) -> Polled<()> {
        self.latch.check()?;
        self.latch.call(call)
    }

    fn send(&mut self, sink: &mut impl Sink) -> Polled<()> {
        self.latch.check()?;
        while !self.encoder.output().is_empty() {
            let count = ready!(self.latch.call(|| write_some(sink, self.encoder.output())))?;
            self.encoder.consume(count);
        }
        Poll::Ready(Ok(()))
    }
}

/// A sink that takes nothing would keep the loop going for ever.
fn write_some(sink: &mut impl Sink, bytes: &[u8]) -> Polled<usize> {
    match ready!(sink.write(bytes)) {
        Ok(0) => Poll::Ready(Err(ErrorKind::WriteZero.into())),
        other => Poll::Ready(other),
    }
}

#[derive(Debug)]
pub(crate) struct Inbound<D> {
    pub decoder: D,
    latch: Latch,
}

impl<D: Decode> Inbound<D> {
    pub fn new(decoder: D) -> Self {
        Self { decoder, latch: Latch::default() }
    }

    /// Reads until there is output, which is empty only at the end.
    pub fn fill(&mut self, mut read: impl FnMut(&mut [u8]) -> Polled<usize>) -> Polled<&[u8]> {
        self.latch.check()?;
        while self.decoder.advance().map_err(Into::into)? == Step::Input {
            let count = ready!(self.latch.call(|| read(self.decoder.input_space())))?;
            self.decoder.input_filled(count);
        }
        Poll::Ready(Ok(self.decoder.output()))
    }
}

//! A transport that misbehaves in every way that it is allowed to, and fails on request.

use std::io::{self, ErrorKind, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// What happens, once, at an offset. The transport works again after it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    Error,
    /// A write that takes nothing, or a read that gives nothing.
    Zero,
}

#[derive(Debug, Clone)]
pub struct Wire {
    /// What there is to read, or what was written.
    pub bytes: Vec<u8>,
    pub position: usize,
    max_piece: usize,
    stalls: &'static [ErrorKind],
    fault: Option<(usize, Fault)>,
    calls: usize,
}

impl Wire {
    pub fn new(bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            bytes: bytes.into(),
            position: 0,
            max_piece: usize::MAX,
            stalls: &[],
            fault: None,
            calls: 0,
        }
    }

    pub fn empty() -> Self {
        Self::new([])
    }

    /// Moves no more than `max_piece` bytes in a call.
    pub fn in_pieces(self, max_piece: usize) -> Self {
        Self { max_piece, ..self }
    }

    /// Answers with each of `stalls` before each call that works. Tokio sees `WouldBlock` as `Pending`.
    pub fn stalling(self, stalls: &'static [ErrorKind]) -> Self {
        Self { stalls, ..self }
    }

    pub fn failing_at(self, offset: usize, fault: Fault) -> Self {
        Self { fault: Some((offset, fault)), ..self }
    }

    /// How many of `wanted` bytes this call moves.
    fn grant(&mut self, wanted: usize) -> io::Result<usize> {
        self.stall()?;
        match self.fault.take_if(|(offset, _)| *offset == self.position) {
            Some((_, Fault::Error)) => {
                Err(io::Error::new(ErrorKind::ConnectionReset, "the wire broke"))
            }
            Some((_, Fault::Zero)) => Ok(0),
            None => {
                let until_fault =
                    self.fault.map_or(usize::MAX, |(offset, _)| offset - self.position);
                Ok(wanted.min(self.max_piece).min(until_fault))
            }
        }
    }

    fn stall(&mut self) -> io::Result<()> {
        self.calls += 1;
        self.stalls
            .get((self.calls - 1) % (self.stalls.len() + 1))
            .map_or(Ok(()), |kind| Err((*kind).into()))
    }
}

impl Read for Wire {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        assert!(!buffer.is_empty(), "a read of nothing looks like the end");
        let count = self.grant(buffer.len().min(self.bytes.len() - self.position))?;
        buffer[..count].copy_from_slice(&self.bytes[self.position..][..count]);
        self.position += count;
        Ok(count)
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.grant(bytes.len())?;
        self.bytes.extend_from_slice(&bytes[..count]);
        self.position += count;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stall()
    }
}

fn polled<T>(context: &Context<'_>, result: io::Result<T>) -> Poll<io::Result<T>> {
    if result.as_ref().is_err_and(|error| error.kind() == ErrorKind::WouldBlock) {
        context.waker().wake_by_ref();
        return Poll::Pending;
    }
    Poll::Ready(result)
}

impl AsyncRead for Wire {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let count = self.get_mut().read(buffer.initialize_unfilled());
        polled(context, count.map(|count| buffer.advance(count)))
    }
}

impl AsyncWrite for Wire {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        polled(context, self.get_mut().write(bytes))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        polled(context, self.get_mut().flush())
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

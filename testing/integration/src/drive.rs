//! Calls readers and writers as a careless but lawful caller would: it tries again after
//! `WouldBlock`, cancels every future that is pending, and goes on after an error to see that it stays.

use std::io::{self, ErrorKind, Read, Write};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    Blocking,
    Async,
    /// With so many threads. Box-stream has no copy of its own, and uses `Blocking`.
    Copy(usize),
}

impl Driver {
    pub const ALL: [Self; 4] = [Self::Blocking, Self::Async, Self::Copy(1), Self::Copy(3)];

    /// What a transport may answer without failing.
    pub fn stalls(self) -> &'static [ErrorKind] {
        match self {
            Self::Blocking | Self::Async => &[ErrorKind::Interrupted, ErrorKind::WouldBlock],
            Self::Copy(_) => &[ErrorKind::Interrupted],
        }
    }
}

/// Makes a tokio reader or writer a blocking one, which drops its future whenever that is pending.
#[derive(Debug)]
pub struct Cancelling<T>(pub T);

pub fn poll_once<T>(future: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => Err(ErrorKind::WouldBlock.into()),
    }
}

impl<T: AsyncRead + Unpin> Read for Cancelling<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        poll_once(self.0.read(buffer))
    }
}

impl<T: AsyncWrite + Unpin> Write for Cancelling<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        poll_once(self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        poll_once(self.0.flush())
    }
}

pub fn shutdown(writer: &mut Cancelling<impl AsyncWrite + Unpin>) -> io::Result<()> {
    poll_once(writer.0.shutdown())
}

pub fn retrying<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            other => return other,
        }
    }
}

/// Reads to the end, `piece` bytes at a time.
///
/// # Panics
/// If the end or an error does not repeat.
pub fn read_all(reader: &mut impl Read, piece: usize, released: &mut Vec<u8>) -> io::Result<()> {
    let mut buffer = vec![0; piece.min(1 << 16)];
    let outcome = loop {
        match retrying(|| reader.read(&mut buffer)) {
            Ok(count @ 1..) => released.extend_from_slice(&buffer[..count]),
            other => break other,
        }
    };
    let describe = |result: &io::Result<usize>| {
        result.as_ref().copied().map_err(|error| (error.kind(), error.to_string()))
    };
    assert_eq!(describe(&retrying(|| reader.read(&mut buffer))), describe(&outcome));
    outcome.map(drop)
}

/// Writes each of `pieces`, perhaps with a flush after it, and finishes twice.
///
/// # Panics
/// If it can finish after an error, or write after it has finished.
pub fn write_all<'p, W: Write>(
    mut writer: W,
    finish: fn(&mut W) -> io::Result<()>,
    mut pieces: impl Iterator<Item = &'p [u8]>,
    should_flush: bool,
) -> io::Result<()> {
    let written = pieces.try_for_each(|mut piece| {
        assert_eq!(retrying(|| writer.write(&[]))?, 0);
        while !piece.is_empty() {
            piece = &piece[retrying(|| writer.write(piece))?..];
        }
        if should_flush { retrying(|| writer.flush()) } else { Ok(()) }
    });
    let outcome = written.and_then(|()| retrying(|| finish(&mut writer)));
    assert_eq!(retrying(|| finish(&mut writer)).is_ok(), outcome.is_ok());
    assert!(retrying(|| writer.write(b"more")).is_err());
    outcome
}

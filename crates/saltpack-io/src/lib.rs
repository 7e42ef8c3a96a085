#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

#[cfg(feature = "tokio")]
mod asynchronous;
mod blocking;
#[cfg(feature = "bytes")]
mod bufs;
mod pump;

#[cfg(feature = "tokio")]
pub use asynchronous::{AsyncReader, AsyncWriter};
pub use blocking::{Reader, Writer};
#[cfg(feature = "bytes")]
pub use bufs::{DecodeBytes, EncodeBytes};

/// The writing half of a codec, without I/O.
///
/// Call [`push`](Self::push) for the input and [`finish`](Self::finish) at its end. After each call,
/// send and [`consume`](Self::consume) the [`output`](Self::output) until it is empty.
pub trait Encode {
    /// The error type.
    type Error: Into<std::io::Error>;

    /// Consumes some of `input`, and returns how many bytes. It returns 0 only while output is pending.
    fn push(&mut self, input: &[u8]) -> Result<usize, Self::Error>;

    /// Turns as much of the input into output as the format allows before the end.
    fn flush(&mut self) -> Result<(), Self::Error>;

    /// Ends the stream. A second call does nothing.
    fn finish(&mut self) -> Result<(), Self::Error>;

    /// The next bytes to send. More may follow once they are consumed.
    fn output(&self) -> &[u8];

    /// Marks the first `count` bytes of the output as sent.
    fn consume(&mut self, count: usize);
}

/// The reading half of a codec, without I/O.
///
/// Call [`advance`](Self::advance), do what its [`Step`] asks, and call it again.
pub trait Decode {
    /// The error type.
    type Error: Into<std::io::Error>;
    /// Information about the stream, such as its sender.
    type Info;

    /// Does a bounded amount of work. An error comes after all the output that precedes it, and
    /// repeats on every later call.
    fn advance(&mut self) -> Result<Step, Self::Error>;

    /// A buffer for input, which is never empty. Call it only after [`Step::Input`].
    fn input_space(&mut self) -> &mut [u8];

    /// Reports that `count` bytes were written to that buffer. Zero means the end of the input.
    ///
    /// # Panics
    /// If `count` is more than the length of that buffer.
    fn input_filled(&mut self, count: usize);

    /// The next decoded bytes.
    fn output(&self) -> &[u8];

    /// Marks the first `count` bytes of the output as taken.
    fn consume(&mut self, count: usize);

    /// Information about the stream, once it is known.
    fn info(&self) -> Option<&Self::Info>;
}

/// What a [`Decode`] needs next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a driver must handle every step")]
pub enum Step {
    /// Fill [`Decode::input_space`].
    Input,
    /// Take [`Decode::output`], which is not empty.
    Output,
    /// The stream is complete.
    End,
}

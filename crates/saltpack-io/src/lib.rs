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
    /// What can go wrong.
    type Error: Into<std::io::Error>;

    /// Takes some of `input` and says how much. It takes none only while output is waiting.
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
    /// What can go wrong.
    type Error: Into<std::io::Error>;
    /// What the stream tells about itself.
    type Info;

    /// Does a bounded amount of work. An error comes after all the output that precedes it, and
    /// repeats on every later call.
    fn advance(&mut self) -> Result<Step, Self::Error>;

    /// Room for input, never empty. Call it only after [`Step::Input`].
    fn input_space(&mut self) -> &mut [u8];

    /// Says that `count` bytes were put in that room. Zero is the end of the input.
    fn input_filled(&mut self, count: usize);

    /// The next decoded bytes.
    fn output(&self) -> &[u8];

    /// Marks the first `count` bytes of the output as taken.
    fn consume(&mut self, count: usize);

    /// What the stream has told about itself, once that is known.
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

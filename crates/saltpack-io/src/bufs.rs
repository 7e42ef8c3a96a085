//! Adapters for data that is passed as `Bytes`, such as HTTP bodies.

use std::mem;

use bytes::{Buf, Bytes};
use zeroize::Zeroizing;

use crate::{Decode, Encode, Step};

/// Pushes any [`Buf`] into an [`Encode`]. Send the output of each call in order; it may be empty.
pub trait EncodeBytes: Encode {
    /// Takes all of `input`, and returns the output that is ready.
    ///
    /// # Errors
    /// If the encoder fails.
    fn encode_buf(&mut self, mut input: impl Buf) -> Result<Bytes, Self::Error> {
        let mut output = Vec::new();
        while input.has_remaining() {
            let count = self.push(input.chunk())?;
            input.advance(count);
            drain(self, &mut output);
        }
        Ok(output.into())
    }

    /// Returns all the output that the format can produce before the stream ends.
    ///
    /// # Errors
    /// If the encoder fails.
    fn encode_flush(&mut self) -> Result<Bytes, Self::Error> {
        complete(self, Self::flush)
    }

    /// Ends the stream, and returns the last output.
    ///
    /// # Errors
    /// If the encoder fails.
    fn encode_end(&mut self) -> Result<Bytes, Self::Error> {
        complete(self, Self::finish)
    }
}

impl<E: Encode + ?Sized> EncodeBytes for E {}

fn complete<E: Encode + ?Sized>(
    encoder: &mut E,
    action: fn(&mut E) -> Result<(), E::Error>,
) -> Result<Bytes, E::Error> {
    let mut output = Vec::new();
    drain(encoder, &mut output);
    action(encoder)?;
    drain(encoder, &mut output);
    Ok(output.into())
}

fn drain(encoder: &mut (impl Encode + ?Sized), output: &mut Vec<u8>) {
    while !encoder.output().is_empty() {
        output.extend_from_slice(encoder.output());
        encoder.consume(encoder.output().len());
    }
}

/// Pushes any [`Buf`] into a [`Decode`]. The stream is complete only if `decode_end` succeeds.
///
/// The `Bytes` that are returned are not wiped. No other copy of them is left in memory.
pub trait DecodeBytes: Decode {
    /// Takes `input`, and returns the output that it completes. If the stream ends by itself, as a
    /// box-stream does, the bytes after it stay in `input`: pass `&mut input` to keep them.
    ///
    /// # Errors
    /// If the decoder fails. Output that precedes an error is returned first, and the next call fails.
    fn decode_buf(&mut self, mut input: impl Buf) -> Result<Bytes, Self::Error> {
        let mut output = Zeroizing::default();
        loop {
            match self.advance() {
                Ok(Step::Output) => take_output(self, &mut output),
                Ok(Step::Input) if input.has_remaining() => {
                    let space = self.input_space();
                    let count = space.len().min(input.remaining());
                    input.copy_to_slice(&mut space[..count]);
                    self.input_filled(count);
                }
                Err(error) if output.is_empty() => return Err(error),
                _ => return Ok(mem::take(&mut *output).into()),
            }
        }
    }

    /// Signals the end of the input, and returns the last output.
    ///
    /// # Errors
    /// If the stream is truncated or damaged.
    fn decode_end(&mut self) -> Result<Bytes, Self::Error> {
        let mut output = Zeroizing::default();
        loop {
            match self.advance()? {
                Step::Output => take_output(self, &mut output),
                Step::Input => {
                    self.input_space();
                    self.input_filled(0);
                }
                Step::End => return Ok(mem::take(&mut *output).into()),
            }
        }
    }
}

impl<D: Decode + ?Sized> DecodeBytes for D {}

fn take_output(decoder: &mut (impl Decode + ?Sized), output: &mut Zeroizing<Vec<u8>>) {
    // A `Vec` that grew by itself would free its old block unwiped.
    let len = output.len() + decoder.output().len();
    if len > output.capacity() {
        let mut larger = Vec::with_capacity(len.max(output.len().saturating_mul(2)));
        larger.extend_from_slice(output);
        *output = larger.into();
    }
    output.extend_from_slice(decoder.output());
    decoder.consume(decoder.output().len());
}

//! Decoding a text that is all at hand.

use alloc::{vec, vec::Vec};

use crate::alphabet::Alphabet;
use crate::error::Expected;
use crate::{Decoder, Encoding, Error, ErrorKind, base62};

impl Encoding {
    /// Decodes `text`.
    ///
    /// # Errors
    /// If a character is not in the alphabet, a block overflows, or no input encodes to this length.
    pub fn decode(&self, text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        let text = text.as_ref();
        let mut bytes = vec![0; self.max_decoded_len(text.len())];
        let len = self.decode_into(text, &mut bytes)?;
        bytes.truncate(len);
        Ok(bytes)
    }

    /// Decodes `text`, which must encode exactly `len` bytes.
    ///
    /// # Errors
    /// If it does not, and as for [`Encoding::decode`].
    pub fn decode_exact(&self, text: impl AsRef<[u8]>, len: usize) -> Result<Vec<u8>, Error> {
        let mut decoder = self.decoder();
        let mut bytes = Vec::new();
        decoder.push(text.as_ref(), &mut bytes)?;
        decoder.finish_exact(&mut bytes, len)?;
        Ok(bytes)
    }

    /// Decodes `text` to the start of `bytes`, and returns the length written.
    ///
    /// # Errors
    /// If `bytes` is too small, and as for [`Encoding::decode`].
    #[inline]
    pub fn decode_into(&self, text: impl AsRef<[u8]>, bytes: &mut [u8]) -> Result<usize, Error> {
        match self.decode_plain(text.as_ref(), bytes) {
            Some(len) => Ok(len),
            None => self.decode_any(text.as_ref(), bytes),
        }
    }

    /// Decodes `text`, which must encode exactly `N` bytes. Up to 352 bytes in a block, that allocates nothing.
    ///
    /// ```
    /// assert_eq!(basex::BASE62.decode_array("6x7"), Ok(*b"hi"));
    /// ```
    ///
    /// # Errors
    /// If it encodes another number of bytes, and as for [`Encoding::decode`].
    #[inline]
    pub fn decode_array<const N: usize>(&self, text: impl AsRef<[u8]>) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        match self.decode_into(text, &mut bytes) {
            Ok(len) if len == N => Ok(bytes),
            Err(error) if matches!(error.kind(), ErrorKind::Symbol | ErrorKind::Overflow) => {
                Err(error)
            }
            _ => Err(Error::of_length(0, Expected::Exactly(self.encoded_len(N) as u64))),
        }
    }

    /// A streaming decoder.
    pub fn decoder(&self) -> Decoder<'_> {
        Decoder::new(self)
    }

    /// Decodes whole blocks of nothing but digits, as far as they are valid and fit, and returns their number.
    pub(crate) fn decode_plain_blocks(&self, text: &[u8], bytes: &mut [u8]) -> usize {
        let Alphabet::Ascii(ascii) = &self.alphabet else { return 0 };
        let done = self.base62.map_or(0, |order| base62::decode(ascii, order, text, bytes));
        let text = &text[done * self.block.chars..];
        let bytes = &mut bytes[done * self.block.bytes..];
        done + ascii.decode_blocks(self.block, text, bytes)
    }

    /// `None` unless all of `text` is valid, in ASCII, has nothing to skip, and is in blocks of up to 64 bytes.
    fn decode_plain(&self, text: &[u8], bytes: &mut [u8]) -> Option<usize> {
        let Alphabet::Ascii(ascii) = &self.alphabet else { return None };
        // A key or an ID is often one whole block, and then its lengths need no division.
        if text.len() == self.block.chars && self.base62.is_none() {
            ascii.decode_block(text, bytes.get_mut(..self.block.bytes)?)?;
            return Some(self.block.bytes);
        }
        let bytes = bytes.get_mut(..self.decoded_len(text.len())?)?;
        let blocks =
            if text.len() < self.block.chars { 0 } else { self.decode_plain_blocks(text, bytes) };
        let last_text = &text[blocks * self.block.chars..];
        let last_bytes = &mut bytes[blocks * self.block.bytes..];
        if last_text.len() >= self.block.chars {
            // A whole block was refused.
            return None;
        }
        if !last_text.is_empty() {
            ascii.decode_block(last_text, last_bytes)?;
        }
        Some(bytes.len())
    }

    fn decode_any(&self, text: &[u8], bytes: &mut [u8]) -> Result<usize, Error> {
        let mut decoder = self.decoder();
        let mut written = 0;
        decoder.read_blocks(text, bytes, &mut written)?;
        decoder.read_last_block(bytes, &mut written)?;
        Ok(written)
    }

    /// The most bytes that a text of `len` bytes holds.
    fn max_decoded_len(&self, len: usize) -> usize {
        let last_bytes = self.lengths.bytes_for(len % self.block.chars, self.block.bytes);
        len / self.block.chars * self.block.bytes + last_bytes
    }
}

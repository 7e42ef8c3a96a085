use alloc::vec::Vec;

use crate::alphabet::Alphabet;
use crate::limbs::Number;
use crate::{Encoding, Error, base62};

impl Encoding {
    /// A streaming encoder.
    pub fn encoder(&self) -> Encoder<'_> {
        Encoder::new(self)
    }

    pub(crate) fn append_encoded(&self, bytes: &[u8], text: &mut Vec<u8>) {
        let start = text.len();
        text.resize(start + self.encoded_len(bytes.len()) * self.alphabet.max_symbol_len(), 0);
        let written = self.write_blocks(bytes, &mut text[start..]).expect("room was made");
        text.truncate(start + written);
    }

    /// Encodes whole blocks and a short last one. `None` if `text` is too small.
    pub(crate) fn write_blocks(&self, bytes: &[u8], text: &mut [u8]) -> Option<usize> {
        let Alphabet::Ascii(ascii) = &self.alphabet else {
            return self.write_wide_blocks(bytes, text);
        };
        // A key or an ID is often one block, and then its lengths need no division.
        if bytes.len() <= self.block.bytes && self.base62.is_none() {
            let text = text.get_mut(..self.chars_in_block(bytes.len()))?;
            ascii.encode_block(bytes, text);
            return Some(text.len());
        }
        let blocks = bytes.len() / self.block.bytes;
        let last_len = bytes.len() % self.block.bytes;
        let text = text.get_mut(..blocks * self.block.chars + self.lengths.chars_for(last_len))?;
        let done = self.base62.map_or(0, |order| base62::encode(ascii, order, bytes, text));
        if done < blocks {
            ascii.encode_blocks(
                self.block,
                &bytes[done * self.block.bytes..],
                &mut text[done * self.block.chars..],
            );
        }
        ascii
            .encode_block(&bytes[bytes.len() - last_len..], &mut text[blocks * self.block.chars..]);
        Some(text.len())
    }

    /// For an alphabet that is not ASCII.
    fn write_wide_blocks(&self, bytes: &[u8], text: &mut [u8]) -> Option<usize> {
        let mut scratch = Number::with_room_for(self.block.bytes);
        let mut written = 0;
        for block in bytes.chunks(self.block.bytes) {
            written += self.write_wide(
                block,
                self.chars_in_block(block.len()),
                &mut scratch,
                &mut text[written..],
            )?;
        }
        Some(written)
    }

    #[inline]
    fn chars_in_block(&self, bytes: usize) -> usize {
        if bytes == self.block.bytes { self.block.chars } else { self.lengths.chars_for(bytes) }
    }

    /// Digits are produced last first and vary in width, so they are written from the end and then
    /// moved to the start.
    fn write_wide(
        &self,
        block: &[u8],
        chars: usize,
        scratch: &mut Number,
        room: &mut [u8],
    ) -> Option<usize> {
        let end = room.len().min(chars * self.alphabet.max_symbol_len());
        let mut start = Some(end);
        self.lengths.radix.digits(block, chars, scratch, |digit| {
            let symbol = self.alphabet.symbol(digit);
            start = start.and_then(|start| start.checked_sub(symbol.len_utf8()));
            if let Some(start) = start {
                symbol.encode_utf8(&mut room[start..]);
            }
        });
        room.copy_within(start?..end, 0);
        Some(end - start?)
    }
}

/// A streaming encoder. Made by [`Encoding::encoder`].
#[derive(Debug, Clone)]
#[must_use = "the last block is written only by `finish`"]
pub struct Encoder<'e> {
    encoding: &'e Encoding,
    partial_block: Vec<u8>,
    bytes_taken: u64,
}

impl<'e> Encoder<'e> {
    pub(crate) fn new(encoding: &'e Encoding) -> Self {
        Self { encoding, partial_block: Vec::new(), bytes_taken: 0 }
    }

    /// Appends to `text`, as UTF-8, every block that `bytes` completes.
    pub fn push(&mut self, mut bytes: &[u8], text: &mut Vec<u8>) {
        let block_bytes = self.encoding.block.bytes;
        self.bytes_taken += bytes.len() as u64;
        if !self.partial_block.is_empty() {
            let (head, rest) =
                bytes.split_at(bytes.len().min(block_bytes - self.partial_block.len()));
            self.partial_block.extend_from_slice(head);
            if self.partial_block.len() < block_bytes {
                return;
            }
            self.encoding.append_encoded(&self.partial_block, text);
            self.partial_block.clear();
            bytes = rest;
        }
        let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % block_bytes);
        self.encoding.append_encoded(whole, text);
        self.partial_block.extend_from_slice(rest);
    }

    /// Appends the last, short block.
    ///
    /// # Errors
    /// Only as for [`WideEncoding::encode`](crate::WideEncoding::encode).
    pub fn finish(self, text: &mut Vec<u8>) -> Result<(), Error> {
        self.encoding.check_round_trip(self.bytes_taken)?;
        self.encoding.append_encoded(&self.partial_block, text);
        Ok(())
    }
}

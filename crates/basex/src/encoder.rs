use alloc::vec::Vec;

use crate::alphabet::Alphabet;
use crate::lengths::chars_for;
use crate::radix::Number;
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
        let done = if self.is_base62 { base62::encode(bytes, text) } else { 0 };
        let mut written = done * self.block.chars;
        let mut scratch = Number::with_room_for(self.block.bytes);
        for block in bytes[done * self.block.bytes..].chunks(self.block.bytes) {
            let is_whole = block.len() == self.block.bytes;
            let chars =
                if is_whole { self.block.chars } else { chars_for(self.radix, block.len()) };
            let room = &mut text[written..];
            written += match &self.alphabet {
                Alphabet::Ascii { symbols, .. } => {
                    let room = room.get_mut(..chars)?;
                    let put =
                        |index: usize, digit: u32| room[index] = symbols[digit as usize % 128];
                    self.radix.digits(block, chars, &mut scratch, put);
                    chars
                }
                Alphabet::Unicode { .. } => self.write_wide(block, chars, &mut scratch, room)?,
            };
        }
        Some(written)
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
        self.radix.digits(block, chars, scratch, |_, digit| {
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
    /// As for [`Encoding::encode`].
    pub fn finish(self, text: &mut Vec<u8>) -> Result<(), Error> {
        self.encoding.check_round_trip(self.bytes_taken)?;
        self.encoding.append_encoded(&self.partial_block, text);
        Ok(())
    }
}

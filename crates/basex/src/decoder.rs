use alloc::vec::Vec;

use crate::alphabet::Alphabet;
use crate::error::Expected;
use crate::limbs::Number;
use crate::{Encoding, Error, ErrorKind};

/// A streaming decoder, for text that may be split anywhere. Made by [`Encoding::decoder`].
#[derive(Debug, Clone)]
#[must_use = "the last block is decoded only by `finish`"]
pub struct Decoder<'e> {
    encoding: &'e Encoding,
    /// The value of the current block so far, and its count of digits.
    number: Number,
    digits: usize,
    /// Offsets in the text: of the next byte, and of the latest block's first digit.
    position: u64,
    block_start: u64,
    blocks_done: u64,
    /// The first bytes of a character that the next piece completes.
    partial_char: [u8; 4],
    partial_len: usize,
    failure: Option<Error>,
}

impl<'e> Decoder<'e> {
    pub(crate) fn new(encoding: &'e Encoding) -> Self {
        Self {
            encoding,
            number: Number::with_room_for(encoding.block.bytes),
            digits: 0,
            position: 0,
            block_start: 0,
            blocks_done: 0,
            partial_char: [0; 4],
            partial_len: 0,
            failure: None,
        }
    }

    /// Appends to `bytes` every block that `text` completes.
    ///
    /// # Errors
    /// If a character is not in the alphabet or a block overflows. The blocks before it have been
    /// appended, and every later call returns the same error.
    pub fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        let block = self.encoding.block;
        let room = (self.digits + text.len()) / block.chars * block.bytes;
        self.append(bytes, room, |decoder, bytes, written| {
            decoder.read_blocks(text, bytes, written)
        })
    }

    /// Appends the last, short block.
    ///
    /// # Errors
    /// If it overflows or has an impossible length.
    pub fn finish(mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.append(bytes, self.encoding.block.bytes, Self::read_last_block)
    }

    /// Finishes a text whose bytes are all in `bytes`, and shortens its last block so that the total is
    /// `len`.
    pub(crate) fn finish_exact(self, bytes: &mut Vec<u8>, len: usize) -> Result<(), Error> {
        let encoding = self.encoding;
        let block_start = self.block_start;
        let chars = self.blocks_done as usize * encoding.block.chars + self.digits;
        self.check_last_char()?;
        let expected = encoding.encoded_len(len);
        if chars != expected {
            return Err(Error::of_length(block_start, Expected::Exactly(expected as u64)));
        }
        self.finish(bytes)?;
        let last_block = len.saturating_sub(1) / encoding.block.bytes * encoding.block.bytes;
        if bytes.drain(last_block..last_block + (bytes.len() - len)).any(|byte| byte != 0) {
            return Err(Error::at(ErrorKind::Overflow, block_start));
        }
        Ok(())
    }

    fn append(
        &mut self,
        bytes: &mut Vec<u8>,
        room: usize,
        read: impl FnOnce(&mut Self, &mut [u8], &mut usize) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.failure.is_none() {
            let mut written = bytes.len();
            bytes.resize(written + room, 0);
            self.failure = read(self, bytes, &mut written).err();
            bytes.truncate(written);
        }
        match self.failure {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    pub(crate) fn read_blocks(
        &mut self,
        mut text: &[u8],
        bytes: &mut [u8],
        written: &mut usize,
    ) -> Result<(), Error> {
        let block = self.encoding.block;
        let mut try_whole_blocks = true;
        while !text.is_empty() {
            let mut taken = 0;
            if try_whole_blocks && self.digits == 0 && self.partial_len == 0 {
                let blocks = self.encoding.decode_plain_blocks(text, &mut bytes[*written..]);
                // If a block has a character to skip inside it, the next ones are likely to have one too.
                let is_between_blocks = text[0].is_ascii() && self.encoding.skips(text[0].into());
                try_whole_blocks = blocks > 0 || is_between_blocks;
                *written += blocks * block.bytes;
                self.blocks_done += blocks as u64;
                taken = blocks * block.chars;
                if blocks > 0 {
                    self.block_start = self.position + (taken - block.chars) as u64;
                }
            }
            if taken == 0 {
                taken = self.read_ascii_group(text);
            }
            if taken == 0 {
                self.read_byte(text[0])?;
                taken = 1;
            }
            self.position += taken as u64;
            text = &text[taken..];
            if self.digits == block.chars {
                self.write_block(block.bytes, bytes, written)?;
            }
        }
        Ok(())
    }

    /// Reads as many ASCII digits as fit in one limb and in the block.
    #[inline(always)]
    fn read_ascii_group(&mut self, text: &[u8]) -> usize {
        let Alphabet::Ascii(ascii) = &self.encoding.alphabet else { return 0 };
        let radix = self.encoding.lengths.radix;
        if self.partial_len > 0 {
            return 0;
        }
        let mut group = 0;
        let mut scale = 1;
        let mut count = 0;
        for &byte in text.iter().take(radix.limb_len.min(self.encoding.block.chars - self.digits)) {
            let Some(digit) = ascii.digit(byte) else { break };
            group = group * radix.base + u64::from(digit);
            scale *= radix.base;
            count += 1;
        }
        if count > 0 {
            self.add_digits(self.position, count, scale, group);
        }
        count
    }

    fn read_byte(&mut self, byte: u8) -> Result<(), Error> {
        let start = self.position - self.partial_len as u64;
        self.partial_char[self.partial_len] = byte;
        self.partial_len += 1;
        let character = match str::from_utf8(&self.partial_char[..self.partial_len]) {
            Ok(text) => text.chars().next(),
            Err(error) if error.error_len().is_none() => return Ok(()),
            Err(_) => None,
        };
        self.partial_len = 0;
        match character.and_then(|character| self.encoding.alphabet.digit(character)) {
            Some(digit) => self.add_digits(start, 1, self.encoding.base().into(), digit.into()),
            None if character.is_some_and(|character| self.encoding.skips(character)) => {}
            None => return Err(Error::at(ErrorKind::Symbol, start)),
        }
        Ok(())
    }

    #[inline(always)]
    fn add_digits(&mut self, position: u64, count: usize, scale: u64, value: u64) {
        if self.digits == 0 {
            self.block_start = position;
        }
        self.number.multiply_add(scale, value);
        self.digits += count;
    }

    #[inline(always)]
    fn write_block(
        &mut self,
        len: usize,
        bytes: &mut [u8],
        written: &mut usize,
    ) -> Result<(), Error> {
        let room = bytes[*written..].get_mut(..len).ok_or(ErrorKind::BufferTooSmall)?;
        self.number.take_bytes(room).ok_or(Error::at(ErrorKind::Overflow, self.block_start))?;
        *written += len;
        self.digits = 0;
        self.blocks_done += 1;
        Ok(())
    }

    pub(crate) fn read_last_block(
        &mut self,
        bytes: &mut [u8],
        written: &mut usize,
    ) -> Result<(), Error> {
        self.check_last_char()?;
        let len = self.encoding.decoded_len(self.digits).ok_or_else(|| self.impossible_length())?;
        self.write_block(len, bytes, written)
    }

    #[cold]
    fn impossible_length(&self) -> Error {
        let Encoding { lengths, block, .. } = self.encoding;
        let bytes = lengths.bytes_for(self.digits, block.bytes);
        let total = |bytes| self.blocks_done * block.chars as u64 + lengths.chars_for(bytes) as u64;
        Error::of_length(self.block_start, Expected::Either(total(bytes), total(bytes + 1)))
    }

    fn check_last_char(&self) -> Result<(), Error> {
        if self.partial_len > 0 {
            return Err(Error::at(ErrorKind::Symbol, self.position - self.partial_len as u64));
        }
        Ok(())
    }
}

//! Digits by multiplication. A group's number becomes a fraction, and each time that is multiplied by the
//! base, the next digit comes out at the top.

use super::{Ascii, MAX_BYTES, with_group_len};
use crate::BlockSize;
use crate::limbs::{self, Number, multiply_add};

impl Ascii {
    /// Encodes the whole blocks of `bytes`. `text` has room for them.
    #[inline]
    pub fn encode_blocks(&self, block: BlockSize, bytes: &[u8], text: &mut [u8]) {
        let is_scale_exact = matches!(self.scales.get(block.chars), Some(1..));
        match (block.bytes, block.chars) {
            (1, 2) if is_scale_exact => self.encode_short::<1, 2>(bytes, text),
            (2, 3) if is_scale_exact => self.encode_short::<2, 3>(bytes, text),
            (3, 4) if is_scale_exact => self.encode_short::<3, 4>(bytes, text),
            (4, 5) if is_scale_exact => self.encode_short::<4, 5>(bytes, text),
            (5, 8) if is_scale_exact => self.encode_short::<5, 8>(bytes, text),
            _ => {
                for (bytes, text) in
                    bytes.chunks_exact(block.bytes).zip(text.chunks_exact_mut(block.chars))
                {
                    self.encode_block(bytes, text);
                }
            }
        }
    }

    /// `text` has the length that `bytes` encode to.
    pub fn encode_block(&self, bytes: &[u8], text: &mut [u8]) {
        let (mut short, mut long);
        let room = if bytes.len() <= MAX_BYTES {
            short = [0; MAX_BYTES / 8];
            &mut short[..]
        } else {
            long = Number::with_room_for(bytes.len());
            long.limbs()
        };
        let number = limbs::from_bytes(bytes, room);
        with_group_len!(self, group_len => self.write_limbs(group_len, number, text));
    }

    /// `text` has room for all of the digits.
    #[inline]
    pub fn encode_number(&self, number: u128, text: &mut [u8]) {
        with_group_len!(self, group_len => self.write_wide(group_len, number, text));
    }

    /// While a number has more than one limb, its text has room for more than two groups.
    #[inline(always)]
    fn write_limbs(&self, group_len: usize, mut number: &mut [u64], mut text: &mut [u8]) {
        while number.len() > 1 {
            let remainder = self.two_groups.divide(&mut number);
            let (rest, last) = text.split_at_mut(text.len() - 2 * group_len);
            self.write_word(group_len, remainder, last);
            text = rest;
        }
        self.write_word(group_len, number.first().copied().unwrap_or(0), text);
    }

    #[inline(always)]
    fn write_wide(&self, group_len: usize, number: u128, mut text: &mut [u8]) {
        let mut high = (number >> 64) as u64;
        let mut low = number as u64;
        while high != 0 {
            let mut remainder;
            (high, remainder) = self.two_groups.divide_word(high);
            (low, remainder) = self.two_groups.divide_wide(remainder, low);
            let (rest, last) = text.split_at_mut(text.len() - 2 * group_len);
            self.write_word(group_len, remainder, last);
            text = rest;
        }
        self.write_word(group_len, low, text);
    }

    #[inline(always)]
    fn write_word(&self, group_len: usize, mut word: u64, mut text: &mut [u8]) {
        while text.len() > group_len {
            let (rest, last) = text.split_at_mut(text.len() - group_len);
            let (quotient, group) = self.group.divide_word(word);
            self.write_group(group, last);
            (word, text) = (quotient, rest);
        }
        self.write_group(word, text);
    }

    #[inline(always)]
    pub(super) fn write_group(&self, group: u64, text: &mut [u8]) {
        let mut fraction = group * self.scales[text.len()];
        for symbol in text {
            let digit;
            (fraction, digit) = multiply_add(fraction, self.base, 0);
            *symbol = self.symbols[usize::from(digit as u8)];
        }
    }
}

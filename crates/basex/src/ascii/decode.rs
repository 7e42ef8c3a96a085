//! Numbers from their digits, two groups at a time. Nothing is written for a block that is refused.

use super::{Ascii, MAX_BYTES, with_group_len};
use crate::BlockSize;
use crate::limbs::{self, multiply_add};

impl Ascii {
    /// Decodes whole blocks for as long as they are valid and fit, and returns their number.
    #[inline]
    pub fn decode_blocks(&self, block: BlockSize, text: &[u8], bytes: &mut [u8]) -> usize {
        match (block.bytes, block.chars) {
            (1, 2) => self.decode_short::<1, 2>(text, bytes),
            (2, 3) => self.decode_short::<2, 3>(text, bytes),
            (3, 4) => self.decode_short::<3, 4>(text, bytes),
            (4, 5) => self.decode_short::<4, 5>(text, bytes),
            (5, 8) => self.decode_short::<5, 8>(text, bytes),
            _ => {
                let blocks =
                    text.chunks_exact(block.chars).zip(bytes.chunks_exact_mut(block.bytes));
                let mut done = 0;
                for (text, bytes) in blocks {
                    let Some(()) = self.decode_block(text, bytes) else { break };
                    done += 1;
                }
                done
            }
        }
    }

    /// `text` has the length that `bytes` encode to. A block of over `MAX_BYTES` is refused too.
    pub fn decode_block(&self, text: &[u8], bytes: &mut [u8]) -> Option<()> {
        let mut room = [0; MAX_BYTES / 8];
        let number = room.get_mut(..bytes.len().div_ceil(8))?;
        with_group_len!(self, group_len => self.read_limbs(group_len, text, number))?;
        limbs::to_bytes(number, bytes)
    }

    #[inline]
    pub fn decode_number<const LIMBS: usize>(&self, text: &[u8]) -> Option<[u64; LIMBS]> {
        let mut number = [0; LIMBS];
        with_group_len!(self, group_len => self.read_limbs(group_len, text, &mut number))?;
        Some(number)
    }

    /// `number` starts as zero.
    #[inline(always)]
    fn read_limbs(&self, group_len: usize, text: &[u8], number: &mut [u64]) -> Option<()> {
        let (first, rest) = text.split_at(text.len() % (2 * group_len));
        let mut seen = 0;
        let mut overflow = 0;
        *number.first_mut()? = self.read_word(first, &mut seen);
        for groups in rest.chunks_exact(2 * group_len) {
            // Two short chains of multiplications take half the time of a long one.
            let (high, low) = groups.split_at(group_len);
            let high = self.read_word(high, &mut seen);
            let low = self.read_word(low, &mut seen);
            let mut carry = high.wrapping_mul(self.group.value()).wrapping_add(low);
            for limb in &mut *number {
                (*limb, carry) = multiply_add(*limb, self.two_groups.value(), carry);
            }
            overflow |= carry;
        }
        (seen < 0x80 && overflow == 0).then_some(())
    }

    /// A byte that is no digit sets the high bit of `seen`, and the result then means nothing.
    #[inline(always)]
    pub(super) fn read_word(&self, text: &[u8], seen: &mut u8) -> u64 {
        let mut word = 0u64;
        for byte in text {
            let digit = self.digits[usize::from(*byte)];
            *seen |= digit;
            word = word.wrapping_mul(self.base).wrapping_add(digit.into());
        }
        word
    }
}

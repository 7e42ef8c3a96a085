//! Base conversion of one block, in 64-bit limbs.

use alloc::{vec, vec::Vec};

/// Enough for the blocks of every ready-made encoding.
const INLINE_LIMBS: usize = 46;

/// An unsigned number with room for one block, least significant limb first.
#[derive(Debug, Clone)]
pub(crate) struct Number {
    inline: [u64; INLINE_LIMBS],
    /// Replaces `inline` for large blocks.
    spilled: Vec<u64>,
    used: usize,
}

impl Number {
    /// Zero, with room for `bytes` and for the excess of one more group of digits.
    pub fn with_room_for(bytes: usize) -> Self {
        let limbs = bytes.div_ceil(8) + 2;
        let spilled = if limbs > INLINE_LIMBS { vec![0; limbs] } else { Vec::new() };
        Self { inline: [0; INLINE_LIMBS], spilled, used: 0 }
    }

    #[inline(always)]
    fn limbs(&mut self) -> &mut [u64] {
        if self.spilled.is_empty() { &mut self.inline } else { &mut self.spilled }
    }

    #[inline(always)]
    pub fn multiply_add(&mut self, factor: u64, mut carry: u64) {
        let used = self.used;
        let limbs = self.limbs();
        for limb in &mut limbs[..used] {
            (*limb, carry) = limb.carrying_mul(factor, carry);
        }
        limbs[used] = carry;
        self.used += usize::from(carry != 0);
    }

    pub fn bit_len(&mut self) -> usize {
        let used = self.used;
        self.limbs()[..used].last().map_or(0, |top| used * 64 - top.leading_zeros() as usize)
    }

    /// Moves the number into `bytes`, big-endian, and leaves zero. False if it does not fit.
    #[inline(always)]
    pub fn take_bytes(&mut self, bytes: &mut [u8]) -> bool {
        let fits = self.bit_len() <= bytes.len() * 8;
        let used = core::mem::take(&mut self.used);
        let mut limbs = self.limbs()[..used].iter().copied();
        let (top, words) = bytes.as_rchunks_mut::<8>();
        for word in words.iter_mut().rev() {
            *word = limbs.next().unwrap_or(0).to_be_bytes();
        }
        if !top.is_empty() {
            top.copy_from_slice(&limbs.next().unwrap_or(0).to_be_bytes()[8 - top.len()..]);
        }
        fits
    }
}

/// A base, and its largest power that fits a limb: digits are converted a group at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Radix {
    pub base: u64,
    pub group_len: usize,
    pub group_base: u64,
    reciprocal: u64,
}

impl Radix {
    pub const fn new(base: u32) -> Self {
        let base = base as u64;
        let group_len = u64::MAX.ilog(base);
        let group_base = base.pow(group_len);
        let normalised = group_base << group_base.leading_zeros();
        let reciprocal = (u128::MAX / normalised as u128) as u64;
        Self { base, group_len: group_len as usize, group_base, reciprocal }
    }

    /// Divides `high:low` by `group_base`, which must exceed `high`. This is Möller and
    /// Granlund's division by a reciprocal: most processors have no quick 128-bit division.
    #[inline(always)]
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let shift = self.group_base.leading_zeros();
        let divisor = self.group_base << shift;
        let dividend = (u128::from(high) << 64 | u128::from(low)) << shift;
        let estimate = ((dividend >> 64) * u128::from(self.reciprocal)).wrapping_add(dividend);
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut remainder = (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let overshot = core::hint::select_unpredictable(remainder > estimate as u64, u64::MAX, 0);
        quotient = quotient.wrapping_add(overshot);
        remainder = remainder.wrapping_add(divisor & overshot);
        if remainder >= divisor {
            quotient += 1;
            remainder -= divisor;
        }
        (quotient, remainder >> shift)
    }

    /// Passes the `count` digits of `block` to `put`, least significant first, with their index.
    #[inline(always)]
    pub fn digits(
        &self,
        block: &[u8],
        mut count: usize,
        scratch: &mut Number,
        mut put: impl FnMut(usize, u32),
    ) {
        let mut limbs = &mut scratch.limbs()[..block.len().div_ceil(8)];
        for (limb, word) in limbs.iter_mut().zip(block.rchunks(8)) {
            *limb = match word.try_into() {
                Ok(whole) => u64::from_be_bytes(whole),
                Err(_) => word.iter().fold(0, |limb, &byte| limb << 8 | u64::from(byte)),
            };
        }
        while count > 0 {
            let mut group = 0;
            for limb in limbs.iter_mut().rev() {
                (*limb, group) = self.divide(group, *limb);
            }
            if limbs.last() == Some(&0) {
                limbs.split_off_last_mut();
            }
            for _ in 0..self.group_len.min(count) {
                count -= 1;
                put(count, (group % self.base) as u32);
                group /= self.base;
            }
        }
    }
}

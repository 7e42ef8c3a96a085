//! Unsigned numbers in 64-bit limbs, least significant first.

use alloc::{vec, vec::Vec};

/// Enough for the blocks of every ready-made encoding.
pub(crate) const INLINE_LIMBS: usize = 46;

/// The low and the high word of `word * factor + carry`.
#[inline(always)]
pub(crate) const fn multiply_add(word: u64, factor: u64, carry: u64) -> (u64, u64) {
    let sum = word as u128 * factor as u128 + carry as u128;
    (sum as u64, (sum >> 64) as u64)
}

/// The limbs of a block of `bytes`, and of the excess of one more group of digits.
pub(crate) const fn limbs_for(bytes: usize) -> usize {
    bytes.div_ceil(8) + 2
}

/// Reads big-endian `bytes` into the start of `room`.
#[inline(always)]
pub(crate) fn from_bytes<'r>(bytes: &[u8], room: &'r mut [u64]) -> &'r mut [u64] {
    let limbs = &mut room[..bytes.len().div_ceil(8)];
    let (top, words) = bytes.as_rchunks::<8>();
    for (limb, word) in limbs.iter_mut().zip(words.iter().rev()) {
        *limb = u64::from_be_bytes(*word);
    }
    if let Some(limb) = limbs.get_mut(words.len()) {
        *limb = top.iter().fold(0, |limb, byte| limb << 8 | u64::from(*byte));
    }
    limbs
}

/// Writes `limbs`, which are as many as `bytes` take, big-endian. If they do not fit, it writes nothing.
#[inline(always)]
pub(crate) fn to_bytes(limbs: &[u64], bytes: &mut [u8]) -> Option<()> {
    let (top, words) = bytes.as_rchunks_mut::<8>();
    if let Some(&limb) = limbs.get(words.len()) {
        if limb >> (8 * top.len()) != 0 {
            return None;
        }
        for (index, byte) in top.iter_mut().rev().enumerate() {
            *byte = (limb >> (8 * index)) as u8;
        }
    }
    for (word, limb) in words.iter_mut().rev().zip(limbs) {
        *word = limb.to_be_bytes();
    }
    Some(())
}

/// A number with room for one block.
#[derive(Debug, Clone)]
pub(crate) struct Number {
    inline: [u64; INLINE_LIMBS],
    /// Replaces `inline` for large blocks.
    spilled: Vec<u64>,
    /// The limbs after these are zero.
    used: usize,
}

impl Number {
    pub fn with_room_for(bytes: usize) -> Self {
        let limbs = limbs_for(bytes);
        let spilled = if limbs > INLINE_LIMBS { vec![0; limbs] } else { Vec::new() };
        Self { inline: [0; INLINE_LIMBS], spilled, used: 0 }
    }

    #[inline(always)]
    pub fn limbs(&mut self) -> &mut [u64] {
        if self.spilled.is_empty() { &mut self.inline } else { &mut self.spilled }
    }

    #[inline(always)]
    pub fn multiply_add(&mut self, factor: u64, mut carry: u64) {
        let used = self.used;
        let limbs = self.limbs();
        for limb in &mut limbs[..used] {
            (*limb, carry) = multiply_add(*limb, factor, carry);
        }
        limbs[used] = carry;
        self.used += usize::from(carry != 0);
    }

    /// Moves the number into `bytes`, big-endian, and leaves zero. `None` if it does not fit.
    #[inline(always)]
    pub fn take_bytes(&mut self, bytes: &mut [u8]) -> Option<()> {
        let used = core::mem::take(&mut self.used);
        let len = bytes.len().div_ceil(8);
        let limbs = self.limbs();
        let outcome = if used <= len { to_bytes(&limbs[..len], bytes) } else { None };
        limbs[..used].fill(0);
        outcome
    }
}

/// A divisor with its reciprocals, since many processors divide slowly.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Divisor {
    value: u64,
    /// The bits that bring `value` up to the top of a word.
    shift: u32,
    word_reciprocal: u64,
    wide_reciprocal: u64,
}

impl Divisor {
    pub const fn new(value: u64) -> Self {
        let shift = value.leading_zeros();
        let wide_reciprocal = (u128::MAX / (value << shift) as u128) as u64;
        Self { value, shift, word_reciprocal: u64::MAX / value, wide_reciprocal }
    }

    #[inline(always)]
    pub const fn value(&self) -> u64 {
        self.value
    }

    /// The quotient and the remainder.
    #[inline(always)]
    pub fn divide_word(&self, word: u64) -> (u64, u64) {
        // The estimate is too low by at most one.
        let (_, quotient) = multiply_add(word, self.word_reciprocal, 0);
        let remainder = word - quotient * self.value;
        let is_low = remainder >= self.value;
        let excess = core::hint::select_unpredictable(is_low, self.value, 0);
        (quotient + u64::from(is_low), remainder - excess)
    }

    /// Divides `high:low`, where `high` is below the divisor. This is Möller and Granlund's method.
    #[inline(always)]
    pub fn divide_wide(&self, high: u64, low: u64) -> (u64, u64) {
        let divisor = self.value << self.shift;
        let dividend = (u128::from(high) << 64 | u128::from(low)) << (self.shift % 64);
        let estimate = ((dividend >> 64) * u128::from(self.wide_reciprocal)).wrapping_add(dividend);
        let mut quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let mut remainder = (dividend as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let overshot = core::hint::select_unpredictable(remainder > estimate as u64, u64::MAX, 0);
        quotient = quotient.wrapping_add(overshot);
        remainder = remainder.wrapping_add(divisor & overshot);
        if remainder >= divisor {
            quotient += 1;
            remainder -= divisor;
        }
        (quotient, remainder >> self.shift)
    }

    /// Divides `number` in place, drops its top limb if that is then zero, and returns the remainder.
    #[inline(always)]
    pub fn divide(&self, number: &mut &mut [u64]) -> u64 {
        let Some((top, rest)) = number.split_last_mut() else { return 0 };
        let mut remainder;
        (*top, remainder) = self.divide_word(*top);
        for limb in rest.iter_mut().rev() {
            (*limb, remainder) = self.divide_wide(remainder, *limb);
        }
        if *top == 0 {
            number.split_off_last_mut();
        }
        remainder
    }
}

/// A base, and its largest power that fits a limb: digits are converted that many at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Radix {
    pub base: u64,
    pub limb_len: usize,
    limb: Divisor,
}

impl Radix {
    pub const fn new(base: u32) -> Self {
        let base = base as u64;
        let limb_len = u64::MAX.ilog(base);
        Self { base, limb_len: limb_len as usize, limb: Divisor::new(base.pow(limb_len)) }
    }

    /// Passes the `count` digits of `block` to `put`, least significant first.
    #[inline(always)]
    pub fn digits(
        &self,
        block: &[u8],
        mut count: usize,
        scratch: &mut Number,
        mut put: impl FnMut(u32),
    ) {
        let mut number = from_bytes(block, scratch.limbs());
        while count > 0 {
            let mut remainder = self.limb.divide(&mut number);
            for _ in 0..self.limb_len.min(count) {
                count -= 1;
                put((remainder % self.base) as u32);
                remainder /= self.base;
            }
        }
    }
}

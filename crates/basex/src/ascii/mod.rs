//! The tables of an ASCII alphabet, and the conversion of blocks with them.
//!
//! The decoders here take only digits. At anything else they stop, and the streaming decoder goes on from
//! there, to skip the character or to name the error.

mod decode;
mod encode;
mod short_blocks;

use crate::limbs::Divisor;

/// The longest block whose limbs are kept in a plain array.
const MAX_BYTES: usize = 64;

/// These two have the high bit, which no digit has.
const NO_DIGIT: u8 = 0xff;
const SKIPPED: u8 = 0xfe;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Ascii {
    /// Twice as long as it need be, so that any byte is an index.
    pub symbols: [u8; 256],
    /// What each byte means: a digit, `SKIPPED` or `NO_DIGIT`.
    pub digits: [u8; 256],
    pub base: u64,
    is_caseless: bool,
    /// A group is the most digits whose number is below 2³².
    group_len: usize,
    group: Divisor,
    two_groups: Divisor,
    /// For each count of digits, the factor that turns their number into a fraction, or 0 if none is exact.
    scales: [u64; 32],
}

/// What a character is to mean.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    SameAs(u8),
    Skipped,
}

impl Ascii {
    /// `text` must be two or more ASCII characters, without repeats.
    pub const fn new(text: &[u8]) -> Self {
        let mut symbols = [0; 256];
        let mut digits = [NO_DIGIT; 256];
        let mut digit = 0;
        while digit < text.len() {
            symbols[digit] = text[digit];
            digits[text[digit] as usize] = digit as u8;
            digit += 1;
        }
        let base = text.len() as u64;
        let group_len = (u32::MAX as u64).ilog(base);
        let mut scales = [0; 32];
        let mut count = 1;
        while count < scales.len() {
            if let Some(power) = base.checked_pow(count as u32) {
                scales[count] = exact_scale(power);
            }
            count += 1;
        }
        Self {
            symbols,
            digits,
            base,
            is_caseless: false,
            group_len: group_len as usize,
            group: Divisor::new(base.pow(group_len)),
            two_groups: Divisor::new(base.pow(2 * group_len)),
            scales,
        }
    }

    #[inline(always)]
    pub fn digit(&self, byte: u8) -> Option<u32> {
        let digit = self.digits[usize::from(byte)];
        (digit < SKIPPED).then_some(digit.into())
    }

    pub fn is_skipped(&self, byte: u8) -> bool {
        self.digits[usize::from(byte)] == SKIPPED
    }

    /// False if `byte` already means something else, or is to be the same as a byte that is no digit.
    #[must_use]
    pub const fn define(&mut self, byte: u8, meaning: Meaning) -> bool {
        let value = match meaning {
            Meaning::Skipped => SKIPPED,
            Meaning::SameAs(symbol) if self.digits[symbol as usize] < SKIPPED => {
                self.digits[symbol as usize]
            }
            Meaning::SameAs(_) => return false,
        };
        self.set(byte, value) && (!self.is_caseless || self.set(other_case(byte), value))
    }

    /// False if the two cases of a letter mean different things.
    #[must_use]
    pub const fn ignore_case(&mut self) -> bool {
        self.is_caseless = true;
        let mut byte = 0;
        while byte < 128 {
            let value = self.digits[byte as usize];
            if value != NO_DIGIT && !self.set(other_case(byte), value) {
                return false;
            }
            byte += 1;
        }
        true
    }

    const fn set(&mut self, byte: u8, value: u8) -> bool {
        let old = self.digits[byte as usize];
        if old == NO_DIGIT {
            self.digits[byte as usize] = value;
        }
        old == NO_DIGIT || old == value
    }
}

const fn other_case(byte: u8) -> u8 {
    if byte.is_ascii_alphabetic() { byte ^ 0x20 } else { byte }
}

/// 2⁶⁴ / `power`, rounded up. A number below `power`, times this, is its share of `power` as a fraction of
/// 2⁶⁴. The digits of the fraction are the number's if rounding has added less than one in the last of them,
/// which it has whenever `power` is at most 2³², or a power of two.
const fn exact_scale(power: u64) -> u64 {
    let power = power as u128;
    let scale = (1u128 << 64).div_ceil(power);
    let excess = scale * power - (1 << 64);
    if (power - 1) * excess < 1 << 64 { scale as u64 } else { 0 }
}

/// Runs `$call` with the usual lengths of a group as constants, so that its loops are unrolled. These cover
/// the bases from 24 to 128.
macro_rules! with_group_len {
    ($ascii:expr, $len:ident => $call:expr) => {
        match $ascii.group_len {
            4 => {
                let $len = 4;
                $call
            }
            5 => {
                let $len = 5;
                $call
            }
            6 => {
                let $len = 6;
                $call
            }
            $len => $call,
        }
    };
}

use with_group_len;

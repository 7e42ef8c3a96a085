//! How many characters a number of bytes takes, found with integers alone.

use alloc::vec::Vec;

use crate::radix::{Number, Radix};
use crate::{Error, ErrorKind};

pub(crate) const MAX_BLOCK_BYTES: usize = 1 << 16;
pub(crate) const MAX_CONST_BLOCK_BYTES: usize = 256;

/// Rising powers of a base.
struct Powers {
    radix: Radix,
    power: Number,
    chars: usize,
}

impl Powers {
    fn new(radix: Radix, max_bytes: usize) -> Self {
        let mut power = Number::with_room_for(max_bytes);
        power.multiply_add(1, 1);
        Self { radix, power, chars: 0 }
    }

    /// The largest `B` for which `256^B <= base^chars`.
    fn bytes(&mut self) -> usize {
        (self.power.bit_len() - 1) / 8
    }

    fn step(&mut self, chars: usize) {
        self.power.multiply_add(self.radix.base.pow(chars as u32), 0);
        self.chars += chars;
    }

    /// Raises the power to the smallest number of characters that can hold `bytes`.
    fn cover(&mut self, bytes: usize) -> usize {
        while self.bytes() + 9 < bytes {
            self.step(self.radix.group_len);
        }
        while self.bytes() < bytes {
            self.step(1);
        }
        self.chars
    }
}

pub(crate) fn chars_for(radix: Radix, bytes: usize) -> usize {
    Powers::new(radix, bytes).cover(bytes)
}

/// Like [`chars_for`], but usable in a `const`.
pub(crate) const fn const_chars_for(base: u32, bytes: usize) -> usize {
    let (mut power, mut chars) = ([0u32; MAX_CONST_BLOCK_BYTES / 4 + 1], 0);
    power[0] = 1;
    // It is below 256^bytes while the limb that holds that bit has nothing from there up.
    let (top, mut overflow) = (bytes / 4, 0);
    while overflow == 0 && power[top] >> (bytes % 4 * 8) == 0 {
        let mut index = 0;
        while index <= top {
            overflow += power[index] as u64 * base as u64;
            power[index] = overflow as u32;
            overflow >>= 32;
            index += 1;
        }
        chars += 1;
    }
    chars
}

/// The bytes that `chars` characters hold, which must be no more than a block of `block_bytes`.
pub(crate) fn bytes_for(radix: Radix, chars: usize, block_bytes: usize) -> usize {
    let mut powers = Powers::new(radix, block_bytes);
    while powers.chars < chars {
        powers.step(radix.group_len.min(chars - powers.chars));
    }
    powers.bytes()
}

/// The size of a block, before and after encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlockSize {
    pub(crate) bytes: usize,
    pub(crate) chars: usize,
}

impl BlockSize {
    /// The bytes in a block.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The characters in an encoded block.
    pub fn chars(&self) -> usize {
        self.chars
    }
}

/// Lists each block size up to `max_bytes` that packs more bytes into a character than any smaller size
/// does.
///
/// # Errors
/// If `base` is below 2, or `max_bytes` is above 65,536.
pub fn efficient_block_sizes(base: u32, max_bytes: usize) -> Result<Vec<BlockSize>, Error> {
    if base < 2 {
        return Err(ErrorKind::TooFewSymbols.into());
    }
    if max_bytes > MAX_BLOCK_BYTES {
        return Err(ErrorKind::BlockSize.into());
    }
    let mut powers = Powers::new(Radix::new(base), max_bytes);
    let mut sizes: Vec<BlockSize> = Vec::new();
    for bytes in 1..=max_bytes {
        let chars = powers.cover(bytes);
        let beats =
            |best: &BlockSize| bytes as u64 * best.chars as u64 > best.bytes as u64 * chars as u64;
        if sizes.last().is_none_or(beats) {
            // A size that shares its character count with the next one is not worth choosing.
            sizes.pop_if(|best| best.chars == chars);
            sizes.push(BlockSize { bytes, chars });
        }
    }
    Ok(sizes)
}

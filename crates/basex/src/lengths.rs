//! How many characters a number of bytes takes, found with integers alone.

use alloc::vec::Vec;

use crate::limbs::{INLINE_LIMBS, Radix, limbs_for, multiply_add};
use crate::{Error, ErrorKind};

pub(crate) const MAX_BLOCK_BYTES: usize = 1 << 16;
pub(crate) const MAX_CONST_BLOCK_BYTES: usize = 256;
const MAX_LIMBS: usize = limbs_for(MAX_BLOCK_BYTES);
/// The lengths of up to this many bytes are looked up.
const TABLE_BYTES: usize = 64;

/// Rising powers of a base. It does not allocate, so that it works in a `const`.
struct Powers<const LIMBS: usize> {
    radix: Radix,
    power: [u64; LIMBS],
    used: usize,
    chars: usize,
}

impl<const LIMBS: usize> Powers<LIMBS> {
    const fn new(radix: Radix) -> Self {
        let mut power = [0; LIMBS];
        power[0] = 1;
        Self { radix, power, used: 1, chars: 0 }
    }

    /// The largest `B` for which `256^B <= base^chars`.
    const fn bytes(&self) -> usize {
        (self.used * 64 - 1 - self.power[self.used - 1].leading_zeros() as usize) / 8
    }

    const fn step(&mut self, chars: usize) {
        let factor = self.radix.base.pow(chars as u32);
        let mut index = 0;
        let mut carry = 0;
        while index < self.used {
            (self.power[index], carry) = multiply_add(self.power[index], factor, carry);
            index += 1;
        }
        if carry != 0 {
            self.power[index] = carry;
            self.used += 1;
        }
        self.chars += chars;
    }

    /// Raises the power to the smallest number of characters that can hold `bytes`.
    const fn cover(&mut self, bytes: usize) -> usize {
        while self.bytes() + 9 < bytes {
            self.step(self.radix.limb_len);
        }
        while self.bytes() < bytes {
            self.step(1);
        }
        self.chars
    }

    /// Raises the power to `chars` characters, and returns the bytes that they hold.
    const fn reach(&mut self, chars: usize) -> usize {
        while self.chars + self.radix.limb_len < chars {
            self.step(self.radix.limb_len);
        }
        self.step(chars - self.chars);
        self.bytes()
    }
}

/// The lengths of single blocks in one base.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Lengths {
    pub radix: Radix,
    table: [u16; TABLE_BYTES + 1],
}

impl Lengths {
    pub const fn new(base: u32) -> Self {
        let radix = Radix::new(base);
        let mut powers = Powers::<INLINE_LIMBS>::new(radix);
        let mut table = [0; TABLE_BYTES + 1];
        let mut bytes = 1;
        while bytes <= TABLE_BYTES {
            table[bytes] = powers.cover(bytes) as u16;
            bytes += 1;
        }
        Self { radix, table }
    }

    #[inline]
    pub const fn chars_for(&self, bytes: usize) -> usize {
        if bytes <= TABLE_BYTES {
            self.table[bytes] as usize
        } else if limbs_for(bytes) <= INLINE_LIMBS {
            self.compute_chars::<INLINE_LIMBS>(bytes)
        } else {
            self.compute_chars::<MAX_LIMBS>(bytes)
        }
    }

    /// The bytes that `chars` characters hold, which must be no more than a block of `block_bytes`.
    #[inline]
    pub const fn bytes_for(&self, chars: usize, block_bytes: usize) -> usize {
        if chars < self.table[TABLE_BYTES] as usize {
            self.look_up_bytes(chars)
        } else if limbs_for(block_bytes) <= INLINE_LIMBS {
            self.compute_bytes::<INLINE_LIMBS>(chars)
        } else {
            self.compute_bytes::<MAX_LIMBS>(chars)
        }
    }

    /// A binary search.
    #[inline]
    const fn look_up_bytes(&self, chars: usize) -> usize {
        let mut bytes = 0;
        let mut step = TABLE_BYTES / 2;
        while step > 0 {
            if self.table[bytes + step] as usize <= chars {
                bytes += step;
            }
            step /= 2;
        }
        bytes
    }

    /// Not inlined, so that only large blocks take 64 KiB of the stack.
    #[inline(never)]
    const fn compute_chars<const LIMBS: usize>(&self, bytes: usize) -> usize {
        Powers::<LIMBS>::new(self.radix).cover(bytes)
    }

    #[inline(never)]
    const fn compute_bytes<const LIMBS: usize>(&self, chars: usize) -> usize {
        Powers::<LIMBS>::new(self.radix).reach(chars)
    }
}

/// The size of a block, before and after encoding.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlockSize {
    pub(crate) bytes: usize,
    pub(crate) chars: usize,
}

impl BlockSize {
    /// The bytes in a block.
    pub const fn bytes(&self) -> usize {
        self.bytes
    }

    /// The characters in an encoded block.
    pub const fn chars(&self) -> usize {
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
    let mut powers = Powers::<MAX_LIMBS>::new(Radix::new(base));
    let mut sizes: Vec<BlockSize> = Vec::new();
    for bytes in 1..=max_bytes {
        let chars = powers.cover(bytes);
        let is_denser = match sizes.last() {
            Some(best) => bytes as u64 * best.chars as u64 > best.bytes as u64 * chars as u64,
            None => true,
        };
        if is_denser {
            // A size that shares its character count with the next one is not worth choosing.
            sizes.pop_if(|best| best.chars == chars);
            sizes.push(BlockSize { bytes, chars });
        }
    }
    Ok(sizes)
}

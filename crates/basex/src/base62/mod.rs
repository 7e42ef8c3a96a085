//! Chooses a kernel for base 62 in blocks of 32 bytes. A vector kernel converts as many whole groups of
//! blocks as it can, and for saltpack's alphabet the portable one converts the remaining blocks. The general
//! code does the rest, and reports errors.

#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx512;
mod kernel;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod lanes;
mod portable;

use kernel::Kernel;
pub(crate) use portable::{count_digits, encode_u64, encode_u128};

use crate::alphabets;
use crate::ascii::Ascii;

/// Fewer blocks than this fill no vector.
const MIN_BLOCKS: usize = 4;

/// The order of an alphabet's symbols.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Saltpack,
    Other,
}

impl Order {
    pub const fn of(ascii: &Ascii) -> Self {
        let mut digit = 0;
        while digit < 62 {
            if ascii.symbols[digit] != alphabets::BASE62.as_bytes()[digit] {
                return Self::Other;
            }
            digit += 1;
        }
        Self::Saltpack
    }
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
fn kernel() -> Option<Kernel> {
    static CHOSEN: std::sync::OnceLock<Option<Kernel>> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| match std::env::var("SALTPACK_SIMD").as_deref() {
        Ok("portable") => None,
        Ok("avx2") => avx2::detect(),
        _ => avx512::detect().or_else(avx2::detect),
    })
}

#[cfg(not(all(target_arch = "x86_64", feature = "std")))]
fn kernel() -> Option<Kernel> {
    None
}

pub(crate) fn encode(ascii: &Ascii, order: Order, bytes: &[u8], text: &mut [u8]) -> usize {
    let tables = (order == Order::Other).then_some(ascii);
    let mut done = 0;
    if bytes.len() >= MIN_BLOCKS * 32
        && let Some(kernel) = kernel()
    {
        done = (kernel.encode)(tables, bytes, text);
    }
    if order == Order::Saltpack {
        done += portable::encode(&bytes[32 * done..], &mut text[43 * done..]);
    }
    done
}

/// The kernels for saltpack's alphabet stop at an alias, as at any other character.
pub(crate) fn decode(ascii: &Ascii, order: Order, text: &[u8], bytes: &mut [u8]) -> usize {
    let tables = (order == Order::Other).then_some(ascii);
    let mut done = 0;
    if text.len() >= MIN_BLOCKS * 43
        && let Some(kernel) = kernel()
    {
        done = (kernel.decode)(tables, text, bytes);
    }
    if order == Order::Saltpack {
        done += portable::decode(&text[43 * done..], &mut bytes[32 * done..]);
    }
    done
}

#[cfg(all(test, target_arch = "x86_64", feature = "std"))]
mod tests;

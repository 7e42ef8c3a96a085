//! Four lanes.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::kernel::Kernel;
use super::lanes::{self, Block};
use super::rounds::{ROUND_CONSTANTS, define_compress, next_word, rounds, sixteen_times};

const LANES: usize = 4;
type Vector = __m256i;

pub fn detect() -> Option<Kernel> {
    is_x86_feature_detected!("avx2").then_some(Kernel {
        lanes: LANES,
        // SAFETY: this is handed out only where the instructions are present.
        batch: |all| lanes::hash(all, |states, runs| unsafe { compress(states, runs) }),
    })
}

macro_rules! rotate {
    ($x:expr, $bits:literal) => {
        _mm256_or_si256(shift!($x, $bits), _mm256_slli_epi64::<{ 64 - $bits }>($x))
    };
}

macro_rules! shift {
    ($x:expr, $bits:literal) => {
        _mm256_srli_epi64::<$bits>($x)
    };
}

define_compress!("avx2");

#[target_feature(enable = "avx2")]
fn splat(word: u64) -> Vector {
    _mm256_set1_epi64x(word as i64)
}

#[target_feature(enable = "avx2")]
fn add(a: Vector, b: Vector) -> Vector {
    _mm256_add_epi64(a, b)
}

#[target_feature(enable = "avx2")]
fn xor3(a: Vector, b: Vector, c: Vector) -> Vector {
    _mm256_xor_si256(_mm256_xor_si256(a, b), c)
}

#[target_feature(enable = "avx2")]
fn choose(e: Vector, f: Vector, g: Vector) -> Vector {
    _mm256_xor_si256(g, _mm256_and_si256(e, _mm256_xor_si256(f, g)))
}

#[target_feature(enable = "avx2")]
fn majority(a: Vector, b: Vector, c: Vector) -> Vector {
    _mm256_xor_si256(b, _mm256_and_si256(_mm256_xor_si256(a, b), _mm256_xor_si256(b, c)))
}

#[inline(always)]
fn from_words(words: [u64; LANES]) -> Vector {
    // SAFETY: both are 32 bytes, of which any pattern is valid.
    unsafe { transmute(words) }
}

#[inline(always)]
fn to_words(vector: Vector) -> [u64; LANES] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

/// Word `t` of the result has word `t` of each block: four transpositions of 4 by 4.
#[inline]
#[target_feature(enable = "avx2")]
fn load_block(blocks: [&Block; LANES]) -> [Vector; 16] {
    let big_endian =
        _mm256_broadcastsi128_si256(_mm_set_epi64x(0x0809_0a0b_0c0d_0e0f, 0x0001_0203_0405_0607));
    let mut words = [splat(0); 16];
    for (quarter, v) in words.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        for lane in 0..LANES {
            let bytes = &blocks[lane][32 * quarter..][..32];
            // SAFETY: `bytes` has the 32 bytes that are read, and they need no alignment.
            v[lane] = _mm256_shuffle_epi8(
                unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) },
                big_endian,
            );
        }
        for (i, j) in [(0, 1), (2, 3)] {
            (v[i], v[j]) = (_mm256_unpacklo_epi64(v[i], v[j]), _mm256_unpackhi_epi64(v[i], v[j]));
        }
        for (i, j) in [(0, 2), (1, 3)] {
            let low_halves = _mm256_permute2x128_si256::<0x20>(v[i], v[j]);
            (v[i], v[j]) = (low_halves, _mm256_permute2x128_si256::<0x31>(v[i], v[j]));
        }
    }
    words
}

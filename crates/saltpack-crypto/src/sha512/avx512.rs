//! Eight lanes.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::kernel::Kernel;
use super::lanes::{self, Block};
use super::rounds::{ROUND_CONSTANTS, define_compress, next_word, rounds, sixteen_times};

const LANES: usize = 8;
type Vector = __m512i;

pub fn detect() -> Option<Kernel> {
    let is_present = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512bw");
    is_present.then_some(Kernel {
        lanes: LANES,
        // SAFETY: this is handed out only where the instructions are present.
        batch: |all| lanes::hash(all, |states, runs| unsafe { compress(states, runs) }),
    })
}

macro_rules! rotate {
    ($x:expr, $bits:literal) => {
        _mm512_ror_epi64::<$bits>($x)
    };
}

macro_rules! shift {
    ($x:expr, $bits:literal) => {
        _mm512_srli_epi64::<$bits>($x)
    };
}

define_compress!("avx512f,avx512bw");

#[target_feature(enable = "avx512f")]
fn splat(word: u64) -> Vector {
    _mm512_set1_epi64(word as i64)
}

#[target_feature(enable = "avx512f")]
fn add(a: Vector, b: Vector) -> Vector {
    _mm512_add_epi64(a, b)
}

// The constants of the next three are their truth tables.

#[target_feature(enable = "avx512f")]
fn xor3(a: Vector, b: Vector, c: Vector) -> Vector {
    _mm512_ternarylogic_epi64::<0x96>(a, b, c)
}

#[target_feature(enable = "avx512f")]
fn choose(e: Vector, f: Vector, g: Vector) -> Vector {
    _mm512_ternarylogic_epi64::<0xca>(e, f, g)
}

#[target_feature(enable = "avx512f")]
fn majority(a: Vector, b: Vector, c: Vector) -> Vector {
    _mm512_ternarylogic_epi64::<0xe8>(a, b, c)
}

#[inline(always)]
fn from_words(words: [u64; LANES]) -> Vector {
    // SAFETY: both are 64 bytes, of which any pattern is valid.
    unsafe { transmute(words) }
}

#[inline(always)]
fn to_words(vector: Vector) -> [u64; LANES] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

/// Word `t` of the result has word `t` of each block: two transpositions of 8 by 8.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn load_block(blocks: [&Block; LANES]) -> [Vector; 16] {
    let big_endian =
        _mm512_broadcast_i32x4(_mm_set_epi64x(0x0809_0a0b_0c0d_0e0f, 0x0001_0203_0405_0607));
    let mut words = [splat(0); 16];
    for (half, v) in words.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        for lane in 0..LANES {
            let bytes = &blocks[lane][64 * half..][..64];
            // SAFETY: `bytes` has the 64 bytes that are read, and they need no alignment.
            v[lane] = _mm512_shuffle_epi8(
                unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) },
                big_endian,
            );
        }
        for (i, j) in [(0, 1), (2, 3), (4, 5), (6, 7)] {
            (v[i], v[j]) = (_mm512_unpacklo_epi64(v[i], v[j]), _mm512_unpackhi_epi64(v[i], v[j]));
        }
        for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
            let even_quarters = _mm512_shuffle_i64x2::<0b10_00_10_00>(v[i], v[j]);
            (v[i], v[j]) = (even_quarters, _mm512_shuffle_i64x2::<0b11_01_11_01>(v[i], v[j]));
        }
    }
    words
}

//! Base62 in AVX-512: eight blocks at once.
#![allow(unsafe_code)]

use core::arch::x86_64::{
    __m512d as Doubles, __m512i as Vector, _mm_loadu_si128, _mm_storeu_si128,
    _mm512_add_epi8 as add8, _mm512_add_epi16 as add16, _mm512_add_epi64 as add64,
    _mm512_add_pd as add_f, _mm512_and_si512 as and, _mm512_bslli_epi128 as insert_bytes,
    _mm512_bsrli_epi128 as drop_bytes, _mm512_castpd_si512 as as_bits, _mm512_castsi128_si512,
    _mm512_castsi512_pd as as_doubles, _mm512_extracti32x4_epi32 as extract,
    _mm512_fmadd_pd as mul_add_f, _mm512_inserti32x4 as insert, _mm512_madd_epi16 as dot16,
    _mm512_maddubs_epi16 as dot8, _mm512_min_epu8 as min8, _mm512_mul_epu32 as mul32,
    _mm512_mulhi_epu16 as mul_high16, _mm512_mullo_epi16 as mul16, _mm512_or_si512 as or,
    _mm512_set1_epi8 as splat8, _mm512_set1_epi16 as splat16, _mm512_set1_epi32 as splat32,
    _mm512_set1_epi64 as splat64, _mm512_set1_pd as splat_f, _mm512_shuffle_epi8 as shuffle8,
    _mm512_slli_epi16 as shift_left16, _mm512_slli_epi64 as shift_left64,
    _mm512_srli_epi16 as shift_right16, _mm512_srli_epi64 as shift_right64,
    _mm512_sub_epi8 as sub8, _mm512_sub_pd as sub_f, _mm512_test_epi64_mask,
    _mm512_unpackhi_epi64 as high_words, _mm512_unpacklo_epi64 as low_words,
    _mm512_xor_si512 as xor,
};

const LANES: usize = 8;

super::lanes::kernels!("avx512f,avx512bw");

pub(super) fn detect() -> Option<super::kernel::Kernel> {
    let is_present =
        std::is_x86_feature_detected!("avx512f") && std::is_x86_feature_detected!("avx512bw");
    is_present.then_some(super::kernel::Kernel {
        // SAFETY: this function is handed out only when the processor has the features.
        encode: |tables, bytes, text| unsafe { encode(tables, bytes, text) },
        // SAFETY: as above.
        decode: |tables, text, bytes| unsafe { decode(tables, text, bytes) },
    })
}

/// Loads 16 bytes from every `stride`.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn gather(bytes: &[u8], stride: usize) -> Vector {
    // SAFETY: the slice has the 16 bytes that an unaligned load reads.
    let part =
        |index: usize| unsafe { _mm_loadu_si128(bytes[index * stride..][..16].as_ptr().cast()) };
    insert::<3>(
        insert::<2>(insert::<1>(_mm512_castsi128_si512(part(0)), part(1)), part(2)),
        part(3),
    )
}

/// Stores 16 bytes at every `stride`.
#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn scatter(vector: Vector, bytes: &mut [u8], stride: usize) {
    let parts =
        [extract::<0>(vector), extract::<1>(vector), extract::<2>(vector), extract::<3>(vector)];
    for (index, part) in parts.into_iter().enumerate() {
        // SAFETY: the slice has the 16 bytes that an unaligned store writes.
        unsafe { _mm_storeu_si128(bytes[index * stride..][..16].as_mut_ptr().cast(), part) }
    }
}

#[target_feature(enable = "avx512f,avx512bw")]
#[inline]
fn is_zero(vector: Vector) -> bool {
    _mm512_test_epi64_mask(vector, vector) == 0
}

//! Base62 in AVX2: four blocks at once.
#![allow(unsafe_code)]

use core::arch::x86_64::{
    __m256d as Doubles, __m256i as Vector, _mm256_add_epi8 as add8, _mm256_add_epi16 as add16,
    _mm256_add_epi64 as add64, _mm256_add_pd as add_f, _mm256_and_si256 as and,
    _mm256_bslli_epi128 as insert_bytes, _mm256_bsrli_epi128 as drop_bytes,
    _mm256_castpd_si256 as as_bits, _mm256_castsi256_pd as as_doubles,
    _mm256_fmadd_pd as mul_add_f, _mm256_loadu2_m128i, _mm256_madd_epi16 as dot16,
    _mm256_maddubs_epi16 as dot8, _mm256_min_epu8 as min8, _mm256_mul_epu32 as mul32,
    _mm256_mulhi_epu16 as mul_high16, _mm256_mullo_epi16 as mul16, _mm256_or_si256 as or,
    _mm256_set1_epi8 as splat8, _mm256_set1_epi16 as splat16, _mm256_set1_epi32 as splat32,
    _mm256_set1_epi64x as splat64, _mm256_set1_pd as splat_f, _mm256_shuffle_epi8 as shuffle8,
    _mm256_slli_epi16 as shift_left16, _mm256_slli_epi64 as shift_left64,
    _mm256_srli_epi16 as shift_right16, _mm256_srli_epi64 as shift_right64, _mm256_storeu2_m128i,
    _mm256_sub_epi8 as sub8, _mm256_sub_pd as sub_f, _mm256_testz_si256,
    _mm256_unpackhi_epi64 as high_words, _mm256_unpacklo_epi64 as low_words,
    _mm256_xor_si256 as xor,
};

const LANES: usize = 4;

super::lanes::kernels!("avx2,fma");

pub(super) fn detect() -> Option<super::kernel::Kernel> {
    let is_present = std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("fma");
    is_present.then_some(super::kernel::Kernel {
        // SAFETY: this function is handed out only when the processor has the features.
        encode: |tables, bytes, text| unsafe { encode(tables, bytes, text) },
        // SAFETY: as above.
        decode: |tables, text, bytes| unsafe { decode(tables, text, bytes) },
    })
}

/// Loads 16 bytes from every `stride`.
#[target_feature(enable = "avx2,fma")]
#[inline]
fn gather(bytes: &[u8], stride: usize) -> Vector {
    let low = &bytes[..16];
    let high = &bytes[stride..][..16];
    // SAFETY: each slice has the 16 bytes that an unaligned load reads.
    unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) }
}

/// Stores 16 bytes at every `stride`.
#[target_feature(enable = "avx2,fma")]
#[inline]
fn scatter(vector: Vector, bytes: &mut [u8], stride: usize) {
    let (low, high) = bytes.split_at_mut(stride);
    let low = &mut low[..16];
    let high = &mut high[..16];
    // SAFETY: each slice has the 16 bytes that an unaligned store writes.
    unsafe { _mm256_storeu2_m128i(high.as_mut_ptr().cast(), low.as_mut_ptr().cast(), vector) }
}

#[target_feature(enable = "avx2,fma")]
#[inline]
fn is_zero(vector: Vector) -> bool {
    _mm256_testz_si256(vector, vector) == 1
}

//! 32 bytes at a time. Digits are moved together by shuffles from a table, eight bytes each.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::kernel::{Kernel, WORD_LEN};

/// For each mask of 8 bits, the indices of the bits that are set.
static KEPT: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 1_usize;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

pub(super) fn detect() -> Option<Kernel> {
    (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Kernel {
        // SAFETY: this is handed out only where the instructions are present.
        space: |digits, text| unsafe { space(digits, text) },
        // SAFETY: as above.
        strip: |text, digits| unsafe { strip(text, digits) },
    })
}

#[target_feature(enable = "avx2")]
fn space(digits: &[u8], text: &mut [u8]) -> usize {
    let mut words = 0;
    for room in text.as_chunks_mut::<32>().0 {
        let Some(two_words) = digits[words * WORD_LEN..].first_chunk::<31>() else { break };
        // SAFETY: both loads of 16 bytes are within the 31, and need no alignment.
        let halves = unsafe {
            _mm256_loadu2_m128i(two_words[WORD_LEN..].as_ptr().cast(), two_words.as_ptr().cast())
        };
        let spaced =
            _mm256_or_si256(_mm256_slli_si256::<1>(halves), _mm256_setr_epi64x(32, 0, 32, 0));
        // SAFETY: `room` has the 32 bytes, and they need no alignment.
        unsafe { _mm256_storeu_si256(room.as_mut_ptr().cast(), spaced) };
        words += 2;
    }
    words
}

#[target_feature(enable = "avx2,popcnt")]
fn strip(text: &[u8], digits: &mut [u8]) -> (usize, usize) {
    let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
    let within = |bytes, first, count: u8| {
        let offset = _mm256_sub_epi8(bytes, splat(first));
        _mm256_cmpeq_epi8(_mm256_min_epu8(offset, splat(count - 1)), offset)
    };
    // No two gaps have the same low four bits, so a byte is one if the table has it there.
    let gaps = _mm256_broadcastsi128_si256(_mm_setr_epi8(
        32, 0, 0, 0, 0, 0, 0, 0, 0, 9, 10, 0, 0, 13, 62, 0,
    ));
    let mut read = 0;
    let mut written = 0;
    for block in text.as_chunks::<32>().0 {
        // SAFETY: `block` has the 32 bytes, and they need no alignment.
        let bytes = unsafe { _mm256_loadu_si256(block.as_ptr().cast()) };
        let is_digit = _mm256_or_si256(
            within(bytes, b'0', 10),
            within(_mm256_or_si256(bytes, splat(0x20)), b'a', 26),
        );
        let is_gap = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(gaps, bytes), bytes);
        if _mm256_movemask_epi8(_mm256_or_si256(is_digit, is_gap)) != -1 {
            break;
        }
        for (eight, mask) in
            block.as_chunks().0.iter().zip(_mm256_movemask_epi8(is_digit).to_le_bytes())
        {
            let indices = _mm_cvtsi64_si128(KEPT[usize::from(mask)] as i64);
            let kept = _mm_shuffle_epi8(_mm_cvtsi64_si128(i64::from_le_bytes(*eight)), indices);
            digits[written..written + 8].copy_from_slice(&_mm_cvtsi128_si64(kept).to_le_bytes());
            written += mask.count_ones() as usize;
        }
        read += 32;
    }
    (read, written)
}

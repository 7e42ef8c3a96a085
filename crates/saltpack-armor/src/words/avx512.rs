//! 64 bytes at a time, with the instructions that expand and compress bytes under a mask.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::kernel::{Kernel, WORD_LEN};

pub(super) fn detect() -> Option<Kernel> {
    let is_present = is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("popcnt");
    is_present.then_some(Kernel {
        // SAFETY: this is handed out only where the instructions are present.
        space: |digits, text| unsafe { space(digits, text) },
        // SAFETY: as above.
        strip: |text, digits| unsafe { strip(text, digits) },
    })
}

#[target_feature(enable = "avx512bw,avx512vbmi2")]
fn space(digits: &[u8], text: &mut [u8]) -> usize {
    let mut words = 0;
    for room in text.as_chunks_mut().0 {
        let Some(four_words) = digits[words * WORD_LEN..].first_chunk() else { break };
        store(room, _mm512_mask_expand_epi8(splat(b' '), 0xfffe_fffe_fffe_fffe, load(four_words)));
        words += 4;
    }
    words
}

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
fn strip(text: &[u8], digits: &mut [u8]) -> (usize, usize) {
    let mut read = 0;
    let mut written = 0;
    for bytes in text.as_chunks().0 {
        let bytes = load(bytes);
        let within = |bytes, first, count| {
            _mm512_cmplt_epu8_mask(_mm512_sub_epi8(bytes, splat(first)), splat(count))
        };
        let is_digit =
            within(bytes, b'0', 10) | within(_mm512_or_si512(bytes, splat(0x20)), b'a', 26);
        // No two gaps have the same low four bits, so a byte is one if the table has it there.
        let gaps = _mm512_broadcast_i32x4(_mm_setr_epi8(
            32, 0, 0, 0, 0, 0, 0, 0, 0, 9, 10, 0, 0, 13, 62, 0,
        ));
        let is_gap = _mm512_cmpeq_epi8_mask(_mm512_shuffle_epi8(gaps, bytes), bytes);
        let (Some(room), u64::MAX) = (digits[written..].first_chunk_mut(), is_digit | is_gap)
        else {
            break;
        };
        store(room, _mm512_maskz_compress_epi8(is_digit, bytes));
        read += 64;
        written += is_digit.count_ones() as usize;
    }
    (read, written)
}

#[target_feature(enable = "avx512f")]
fn splat(byte: u8) -> __m512i {
    _mm512_set1_epi8(byte as i8)
}

#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the array has the 64 bytes, and they need no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

#[target_feature(enable = "avx512f")]
fn store(bytes: &mut [u8; 64], vector: __m512i) {
    // SAFETY: as above.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

//! The rounds of one block, in general registers.
#![allow(unsafe_code)]

use super::rounds::sixteen_times;

/// `inputs` has, in `lane`, the sums of the block's schedule and the constants. `meanwhile` is
/// called five times.
#[inline(always)]
pub fn rounds<const LANES: usize>(
    state: &mut [u64; 8],
    inputs: &[[u64; LANES]; 80],
    lane: usize,
    mut meanwhile: impl FnMut(),
) {
    let mut working = *state;
    for inputs in inputs.as_chunks::<16>().0 {
        sixteen_times!(t, {
            let [a, b, c, d, e, f, g, h] = working;
            let sum0 = a.rotate_right(28) ^ a.rotate_right(34) ^ a.rotate_right(39);
            let sum1 = e.rotate_right(14) ^ e.rotate_right(18) ^ e.rotate_right(41);
            let t1 = add(add(add(add(h, inputs[t][lane]), !e & g), e & f), sum1);
            let majority = b ^ opaque(opaque(a ^ b) & (b ^ c));
            working = [add(add(t1, majority), sum0), a, b, c, add(d, t1), e, f, g];
        });
        meanwhile();
    }
    state.iter_mut().zip(working).for_each(|(word, added)| *word = word.wrapping_add(added));
}

/// The compiler would reorder these sums, and put the terms that are ready last at the start.
#[inline(always)]
fn add(a: u64, b: u64) -> u64 {
    opaque(a.wrapping_add(b))
}

#[inline(always)]
fn opaque(mut word: u64) -> u64 {
    // SAFETY: there is no instruction.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags))
    };
    word
}

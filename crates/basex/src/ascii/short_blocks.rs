//! Blocks that fit one word, with their sizes as constants. For a long input it pays to build larger
//! tables first, on the stack.

use super::Ascii;
use crate::limbs::multiply_add;

/// A table of pairs takes 8 KiB at this base.
const MAX_PAIRED_BASE: usize = 64;
/// Fewer blocks than this would not repay the tables.
const MANY_BLOCKS: usize = 2048;

impl Ascii {
    /// The scale for `CHARS` digits must be exact.
    pub(super) fn encode_short<const BYTES: usize, const CHARS: usize>(
        &self,
        bytes: &[u8],
        text: &mut [u8],
    ) {
        let blocks = bytes.as_chunks::<BYTES>().0;
        let texts = text.as_chunks_mut::<CHARS>().0;
        if blocks.len() >= MANY_BLOCKS
            && CHARS.is_multiple_of(2)
            && self.base as usize <= MAX_PAIRED_BASE
        {
            return self.encode_in_pairs(blocks, texts);
        }
        for (block, text) in blocks.iter().zip(texts) {
            self.write_group(to_word(block), text);
        }
    }

    /// As `write_group`, in the square of the base.
    #[inline(never)]
    fn encode_in_pairs<const BYTES: usize, const CHARS: usize>(
        &self,
        blocks: &[[u8; BYTES]],
        texts: &mut [[u8; CHARS]],
    ) {
        let symbols = &self.symbols[..self.base as usize];
        let mut pairs = [[0; 2]; MAX_PAIRED_BASE * MAX_PAIRED_BASE];
        for (row, first) in pairs.chunks_exact_mut(symbols.len()).zip(symbols) {
            for (pair, second) in row.iter_mut().zip(symbols) {
                *pair = [*first, *second];
            }
        }
        for (block, text) in blocks.iter().zip(texts) {
            let mut fraction = to_word(block) * self.scales[CHARS];
            for pair in text.as_chunks_mut().0 {
                let index;
                (fraction, index) = multiply_add(fraction, self.base * self.base, 0);
                *pair = pairs[index as usize % pairs.len()];
            }
        }
    }

    pub(super) fn decode_short<const BYTES: usize, const CHARS: usize>(
        &self,
        text: &[u8],
        bytes: &mut [u8],
    ) -> usize {
        let texts = text.as_chunks::<CHARS>().0;
        let blocks = bytes.as_chunks_mut::<BYTES>().0;
        // Text with characters to skip would stop the work soon after the tables were built.
        let (first, rest) = texts.split_at(texts.len().min(MANY_BLOCKS / 8));
        let done = decode_with(first, blocks, |text| {
            let mut seen = 0;
            let word = self.read_word(text, &mut seen);
            if seen < 0x80 { word } else { u64::MAX }
        });
        if done < first.len() || rest.is_empty() {
            return done;
        }
        done + self.decode_by_weights(rest, &mut blocks[done..])
    }

    /// A block's number is the sum of one entry for each character.
    #[inline(never)]
    fn decode_by_weights<const BYTES: usize, const CHARS: usize>(
        &self,
        texts: &[[u8; CHARS]],
        blocks: &mut [[u8; BYTES]],
    ) -> usize {
        /// It makes any block overflow, and eight of it do not overflow the sum.
        const INVALID_WEIGHT: u64 = 1 << 60;
        let mut weights = [[INVALID_WEIGHT; 256]; CHARS];
        for byte in 0..128 {
            let Some(digit) = self.digit(byte) else { continue };
            let mut weight = u64::from(digit);
            for place in weights.iter_mut().rev() {
                place[usize::from(byte)] = weight;
                weight *= self.base;
            }
        }
        decode_with(texts, blocks, |text| {
            weights.iter().zip(text).map(|(place, byte)| place[usize::from(*byte)]).sum()
        })
    }
}

#[inline(always)]
fn to_word<const BYTES: usize>(block: &[u8; BYTES]) -> u64 {
    let mut word = [0; 8];
    word[..BYTES].copy_from_slice(block);
    u64::from_be_bytes(word) >> (64 - 8 * BYTES)
}

/// Stops at the first number that does not fit its block.
#[inline(always)]
fn decode_with<const BYTES: usize, const CHARS: usize>(
    texts: &[[u8; CHARS]],
    blocks: &mut [[u8; BYTES]],
    number_of: impl Fn(&[u8; CHARS]) -> u64,
) -> usize {
    let mut done = 0;
    for (text, block) in texts.iter().zip(blocks) {
        let number = number_of(text);
        if number >> (8 * BYTES) != 0 {
            break;
        }
        block.copy_from_slice(&(number << (64 - 8 * BYTES)).to_be_bytes()[..BYTES]);
        done += 1;
    }
    done
}

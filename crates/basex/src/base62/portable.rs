//! Saltpack's alphabet, one block at a time, for any processor. Fixed sizes and a table take the place of
//! long division.

use crate::limbs::multiply_add;

const SYMBOLS: &[u8] = crate::alphabets::BASE62.as_bytes();
const PAIR: u32 = 62 * 62;
const QUAD: u64 = 62_u64.pow(4);
const GROUP: u64 = 62_u64.pow(5);

/// Row `i` is the weight of the block's 32-bit word `i`, in groups of five digits, highest first.
const WEIGHTS: [[u64; 9]; 8] = {
    let mut rows = [[0; 9]; 8];
    let mut word = 7;
    rows[7][8] = 1;
    while word > 0 {
        let mut carry = 0;
        let mut group = 9;
        while group > 0 {
            group -= 1;
            carry += rows[word][group] << 32;
            (rows[word - 1][group], carry) = (carry % GROUP, carry / GROUP);
        }
        word -= 1;
    }
    rows
};

/// Row `i` is 2^(32 `i`) in groups of four digits, lowest first.
const QUAD_WEIGHTS: [[u64; 5]; 4] = {
    let mut rows = [[0; 5]; 4];
    let mut index = 0;
    while index < 20 {
        let word = index / 5;
        let quad = index % 5;
        rows[word][quad] =
            ((1 << (32 * word)) / (QUAD as u128).pow(quad as u32) % QUAD as u128) as u64;
        index += 1;
    }
    rows
};

static PAIRS: [[u8; 2]; PAIR as usize] = {
    let mut pairs = [[0; 2]; PAIR as usize];
    let mut value = 0;
    while value < pairs.len() {
        pairs[value] = [SYMBOLS[value / 62], SYMBOLS[value % 62]];
        value += 1;
    }
    pairs
};

/// The value of each symbol. Any other byte has the high bit.
static DIGITS: [u8; 256] = {
    let mut digits = [0x80; 256];
    let mut value = 0;
    while value < 62 {
        digits[SYMBOLS[value] as usize] = value as u8;
        value += 1;
    }
    digits
};

pub(super) fn encode(bytes: &[u8], text: &mut [u8]) -> usize {
    let blocks = bytes.as_chunks::<32>().0.iter().zip(text.as_chunks_mut::<43>().0);
    let count = blocks.len();
    for (block, text) in blocks {
        // No sum overflows, as the test of the largest block shows.
        let mut groups = [0; 9];
        for (word, weights) in block.as_chunks().0.iter().zip(WEIGHTS) {
            for (group, weight) in groups.iter_mut().zip(weights) {
                *group += u64::from(u32::from_be_bytes(*word)) * weight;
            }
        }
        let (top, rest) = text.split_at_mut(3);
        let mut carry = 0;
        for (group, room) in groups[1..].iter().zip(rest.as_chunks_mut::<5>().0).rev() {
            let value = ((group + carry) % GROUP) as u32;
            carry = (group + carry) / GROUP;
            room[0] = SYMBOLS[(value / (PAIR * PAIR)) as usize];
            room[1..3].copy_from_slice(&PAIRS[(value / PAIR % PAIR) as usize]);
            room[3..].copy_from_slice(&PAIRS[(value % PAIR) as usize]);
        }
        let value = (groups[0] + carry) as u32;
        top[0] = SYMBOLS[(value / PAIR) as usize];
        top[1..].copy_from_slice(&PAIRS[(value % PAIR) as usize]);
    }
    count
}

/// With pairs and constant divisors, these two take half the time of the general code.
#[inline]
pub(crate) fn encode_u64(number: u64) -> [u8; 11] {
    let rest = number / QUAD;
    let last = number % QUAD;
    let mut text = [0; 11];
    text[..3].copy_from_slice(&spell_quad(rest / QUAD)[1..]);
    text[3..7].copy_from_slice(&spell_quad(rest % QUAD));
    text[7..].copy_from_slice(&spell_quad(last));
    text
}

#[inline]
pub(crate) fn encode_u128(number: u128) -> [u8; 22] {
    let mut text = [0; 22];
    let mut sum = 0;
    for (quad, room) in text[2..].as_chunks_mut().0.iter_mut().rev().enumerate() {
        for (word, weights) in QUAD_WEIGHTS.iter().enumerate() {
            sum += u64::from((number >> (32 * word)) as u32) * weights[quad];
        }
        *room = spell_quad(sum % QUAD);
        sum /= QUAD;
    }
    text[..2].copy_from_slice(&PAIRS[sum as usize]);
    text
}

/// Without a branch, since the lengths of IDs are hard to predict. Zero has one digit.
#[inline(always)]
pub(crate) fn count_digits(number: u128) -> usize {
    const POWERS: [u128; 22] = {
        let mut powers = [0; 22];
        let mut exponent = 1;
        while exponent < 22 {
            powers[exponent] = 62_u128.pow(exponent as u32);
            exponent += 1;
        }
        powers
    };
    // 256 bits take 43 digits. This is the count, or one less.
    let estimate = (128 - number.leading_zeros() as usize) * 43 / 256;
    estimate + usize::from(number >= POWERS[estimate])
}

#[inline(always)]
fn spell_quad(quad: u64) -> [u8; 4] {
    let [a, b] = PAIRS[(quad as u32 / PAIR) as usize];
    let [c, d] = PAIRS[(quad as u32 % PAIR) as usize];
    [a, b, c, d]
}

pub(super) fn decode(text: &[u8], bytes: &mut [u8]) -> usize {
    let blocks = text.as_chunks::<43>().0.iter().zip(bytes.as_chunks_mut::<32>().0);
    blocks.map_while(|(text, block)| decode_block(text, block)).count()
}

#[inline(always)]
fn decode_block(text: &[u8; 43], block: &mut [u8; 32]) -> Option<()> {
    let mut seen = 0;
    let mut value = |symbols: &[u8]| {
        symbols.iter().map(|symbol| DIGITS[usize::from(*symbol)]).fold(0_u64, |value, digit| {
            seen |= digit;
            value * 62 + u64::from(digit)
        })
    };
    let mut limbs = [value(&text[..3]), 0, 0, 0];
    let mut carry = 0;
    for symbols in text[3..].as_chunks::<10>().0 {
        // Only the last group can carry out of the four limbs.
        carry = value(&symbols[..5]) * GROUP + value(&symbols[5..]);
        for limb in &mut limbs {
            (*limb, carry) = multiply_add(*limb, GROUP * GROUP, carry);
        }
    }
    (seen < 0x80 && carry == 0).then(|| {
        for (word, limb) in block.as_chunks_mut().0.iter_mut().rev().zip(limbs) {
            *word = limb.to_be_bytes();
        }
    })
}

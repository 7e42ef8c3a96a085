//! Base62 with one block in each 64-bit lane, written once for every vector width.
//!
//! A block is a number with 11 limbs in base 62⁴. Both directions multiply the input's limbs by a
//! table of their weights in the output's base, and then carry. Encoding does so in doubles, whose
//! fused multiply-add makes division by a constant exact; decoding needs only integers.

pub(super) const LIMB: u64 = 62 * 62 * 62 * 62;

/// Adding this to a small double rounds it to an integer, which the low bits then hold.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// Each 64-bit word of a block is cut into pieces of 24, 24 and 16 bits. This is the weight of each
/// piece in base 62⁴. A column's sum of products stays below 2⁵¹, so it is exact in a double.
pub(super) const PIECE_WEIGHTS: [[f64; 11]; 12] = {
    let mut table = [[0.0; 11]; 12];
    let mut weight = [0u64; 11];
    weight[0] = 1;
    let mut piece = 0;
    while piece < 12 {
        let mut limb = 0;
        let mut carry = 0;
        while limb < 11 {
            table[piece][limb] = weight[limb] as f64;
            carry += weight[limb] << if piece % 3 == 2 { 16 } else { 24 };
            weight[limb] = carry % LIMB;
            carry /= LIMB;
            limb += 1;
        }
        piece += 1;
    }
    table
};

/// The weight of each base-62⁴ limb, in base 2³².
pub(super) const LIMB_WEIGHTS: [[i64; 8]; 11] = {
    let mut table = [[0; 8]; 11];
    table[0][0] = 1;
    let mut limb = 1;
    while limb < 11 {
        let mut word = 0;
        let mut carry = 0;
        while word < 8 {
            carry += table[limb - 1][word] * LIMB as i64;
            table[limb][word] = carry & 0xffff_ffff;
            carry >>= 32;
            word += 1;
        }
        limb += 1;
    }
    table
};

/// Repeats `$body` with a constant index, so that the tables' zeros cost nothing.
macro_rules! unroll {
    ($index:ident in [$($value:literal)*] $body:block) => {
        $({ const $index: usize = $value; $body })*
    };
}

/// Defines `encode` and `decode` from the vector operations that are in scope.
macro_rules! kernels {
    ($features:literal) => {
        use super::lanes::{LIMB, LIMB_WEIGHTS, PIECE_WEIGHTS, ROUNDER, unroll};
        use crate::ascii::Ascii;

        /// A byte shuffle that does the same to each 64-bit lane. 0x80 selects zero.
        #[target_feature(enable = $features)]
        #[inline]
        fn pick(words: Vector, order: [u8; 8]) -> Vector {
            let low = i64::from_le_bytes(order);
            shuffle8(words, low_words(splat64(low), splat64(low | 0x0808_0808_0808_0808)))
        }

        /// Returns `amount` in each byte that is at least `bound`, and zero elsewhere: a negative index
        /// shuffles to zero.
        #[target_feature(enable = $features)]
        #[inline]
        fn from_bound(bytes: Vector, bound: i8, amount: i8) -> Vector {
            shuffle8(splat8(amount), sub8(bytes, splat8(bound)))
        }

        #[target_feature(enable = $features)]
        #[inline]
        fn to_symbols(digits: Vector) -> Vector {
            let gaps = add8(from_bound(digits, 10, 7), from_bound(digits, 36, 6));
            add8(add8(digits, splat8(b'0' as i8)), gaps)
        }

        /// A shuffle looks up 16 bytes, so a longer table is cut into rows. Each is the difference from
        /// the one before.
        #[target_feature(enable = $features)]
        #[inline]
        fn to_rows<const ROWS: usize>(table: &[u8]) -> [Vector; ROWS] {
            let mut rows = [splat64(0); ROWS];
            let mut before = splat64(0);
            for (row, bytes) in rows.iter_mut().zip(table.chunks_exact(16)) {
                let whole = gather(bytes, 0);
                *row = xor(whole, before);
                before = whole;
            }
            rows
        }

        /// The rows up to an index's own add up to its value. For later ones it is negative, and gives zero.
        #[target_feature(enable = $features)]
        #[inline]
        fn look_up<const ROWS: usize>(rows: &[Vector; ROWS], mut indices: Vector) -> Vector {
            let mut values = splat64(0);
            for row in rows {
                values = xor(values, shuffle8(*row, indices));
                indices = sub8(indices, splat8(16));
            }
            values
        }

        #[target_feature(enable = $features)]
        #[inline]
        fn join_halves(low: Vector, high: Vector) -> Vector {
            or(and(low, splat64(0xffff_ffff)), shift_left64::<32>(high))
        }

        /// `(x - (divisor - 1) / 2) / divisor` rounds to the floor of `x / divisor`. It is at least
        /// 2⁻²⁵ from a tie, and the reciprocal's error times `x` is below 2⁻²⁵.
        #[target_feature(enable = $features)]
        #[inline]
        fn quotient(centred: Doubles, divisor: f64) -> Doubles {
            sub_f(mul_add_f(centred, splat_f(1.0 / divisor), splat_f(ROUNDER)), splat_f(ROUNDER))
        }

        #[target_feature(enable = $features)]
        fn encode(tables: Option<&Ascii>, bytes: &[u8], text: &mut [u8]) -> usize {
            let Some(tables) = tables else { return encode_with(|digits| to_symbols(digits), bytes, text) };
            let rows = to_rows::<4>(&tables.symbols);
            encode_with(|digits| look_up(&rows, digits), bytes, text)
        }

        #[target_feature(enable = $features)]
        fn encode_with(symbols_of: impl Fn(Vector) -> Vector, bytes: &[u8], text: &mut [u8]) -> usize {
            const LIMB_CENTRE: f64 = (LIMB - 1) as f64 / 2.0;
            const PAIR_CENTRE: f64 = 3843.0 / 2.0;
            const NONE: u8 = 0x80;
            let groups = bytes.as_chunks::<{ 32 * LANES }>().0.iter();
            let mut done = 0;
            for (bytes, text) in groups.zip(text.as_chunks_mut::<{ 43 * LANES }>().0) {
                let even = gather(bytes, 64);
                let odd = gather(&bytes[32..], 64);
                let even_low = gather(&bytes[16..], 64);
                let odd_low = gather(&bytes[48..], 64);
                let words = [
                    high_words(even_low, odd_low),
                    low_words(even_low, odd_low),
                    high_words(even, odd),
                    low_words(even, odd),
                ];
                let mut sums = [splat_f(-LIMB_CENTRE); 11];
                unroll!(PIECE in [0 1 2 3 4 5 6 7 8 9 10 11] {
                    let [a, b, c] = [[7, 6, 5], [4, 3, 2], [1, 0, NONE]][PIECE % 3];
                    let piece = pick(words[PIECE / 3], [a, b, c, NONE, NONE, NONE, NONE, NONE]);
                    let rounder = splat_f(ROUNDER);
                    let piece = sub_f(as_doubles(or(piece, as_bits(rounder))), rounder);
                    for (sum, weight) in sums.iter_mut().zip(PIECE_WEIGHTS[PIECE]) {
                        if weight != 0.0 {
                            *sum = mul_add_f(piece, splat_f(weight), *sum);
                        }
                    }
                });

                // Carry, and split each limb into two 16-bit values below 62², the higher first.
                let mut pairs = [splat64(0); 11];
                let mut carry = splat_f(0.0);
                unroll!(INDEX in [0 1 2 3 4 5 6 7 8 9 10] {
                    let sum = add_f(sums[INDEX], carry);
                    carry = quotient(sum, LIMB as f64);
                    let limb = mul_add_f(carry, splat_f(-(LIMB as f64)), sum);
                    let limb = add_f(limb, splat_f(LIMB_CENTRE - PAIR_CENTRE));
                    let base = splat_f(ROUNDER + PAIR_CENTRE * 65536.0);
                    let shifted = mul_add_f(limb, splat_f(65536.0), base);
                    let step = splat_f(1.0 - 3844.0 * 65536.0);
                    pairs[INDEX] = as_bits(mul_add_f(quotient(limb, 3844.0), step, shifted));
                });
                let spell = |first: usize, second: usize| {
                    let pairs = join_halves(pairs[first], pairs[second]);
                    // 33826 / 2²¹ is 1/62, closely enough for values below 62².
                    let high = shift_right16::<5>(mul_high16(pairs, splat16(33826u16 as i16)));
                    symbols_of(add16(shift_left16::<8>(pairs), mul16(high, splat16(1 - 62 * 256))))
                };

                // The first store has 11 symbols. The next overwrites its other five bytes.
                let a = spell(10, 9);
                let b = spell(8, 8);
                scatter(drop_bytes::<1>(low_words(a, b)), text, 86);
                scatter(drop_bytes::<1>(high_words(a, b)), &mut text[43..], 86);
                for (offset, a, b) in [(11, spell(7, 6), spell(5, 4)), (27, spell(3, 2), spell(1, 0))] {
                    scatter(low_words(a, b), &mut text[offset..], 86);
                    scatter(high_words(a, b), &mut text[43 + offset..], 86);
                }
                done += LANES;
            }
            done
        }

        #[target_feature(enable = $features)]
        fn decode(tables: Option<&Ascii>, text: &[u8], bytes: &mut [u8]) -> usize {
            let Some(tables) = tables else { return decode_with(|symbols| to_digits(symbols), text, bytes) };
            let rows = to_rows::<8>(&tables.digits);
            let digits_of = |symbols| {
                let digits = look_up(&rows, symbols);
                // The table has the high bit for what is no digit, and ends where ASCII does.
                (digits, and(or(digits, symbols), splat8(i8::MIN)))
            };
            decode_with(digits_of, text, bytes)
        }

        /// The digits, and a vector that is zero if all of `symbols` are in saltpack's alphabet.
        #[target_feature(enable = $features)]
        #[inline]
        fn to_digits(symbols: Vector) -> (Vector, Vector) {
            let gaps = add8(from_bound(symbols, 65, 7), from_bound(symbols, 97, 6));
            let digits = min8(sub8(sub8(symbols, splat8(48)), gaps), splat8(61));
            // Converting a digit back gives the same byte only if it was in the alphabet.
            (digits, xor(to_symbols(digits), symbols))
        }

        #[target_feature(enable = $features)]
        fn decode_with(digits_of: impl Fn(Vector) -> (Vector, Vector), text: &[u8], bytes: &mut [u8]) -> usize {
            let groups = text.as_chunks::<{ 43 * LANES }>().0.iter();
            let mut done = 0;
            for (text, bytes) in groups.zip(bytes.as_chunks_mut::<{ 32 * LANES }>().0) {
                let mut faults = splat64(0);
                // Pairs of limbs, least significant pair first; in a pair the higher limb is first.
                let mut pairs = [splat64(0); 6];
                unroll!(PART in [0 1 2] {
                    let mut halves = [splat64(0); 2];
                    for (half, limbs) in halves.iter_mut().enumerate() {
                        let symbols = gather(&text[43 * half + [27, 11, 0][PART]..], 86);
                        let (digits, invalid) = digits_of(symbols);
                        faults = or(faults, invalid);
                        let digits = if PART == 2 { insert_bytes::<5>(digits) } else { digits };
                        *limbs = dot16(dot8(digits, splat16(1 << 8 | 62)), splat32(1 << 16 | 3844));
                    }
                    pairs[2 * PART] = high_words(halves[0], halves[1]);
                    pairs[2 * PART + 1] = low_words(halves[0], halves[1]);
                });

                let mut sums = [splat64(0); 8];
                unroll!(INDEX in [0 1 2 3 4 5 6 7 8 9 10] {
                    let pair = pairs[INDEX / 2];
                    let limb = [shift_right64::<32>(pair), pair][INDEX % 2];
                    for (sum, weight) in sums.iter_mut().zip(LIMB_WEIGHTS[INDEX]) {
                        if weight != 0 {
                            *sum = add64(*sum, mul32(limb, splat64(weight)));
                        }
                    }
                });
                for index in 1..8 {
                    sums[index] = add64(sums[index], shift_right64::<32>(sums[index - 1]));
                }
                if !is_zero(or(faults, shift_right64::<32>(sums[7]))) {
                    break;
                }

                let word = |low: usize| {
                    pick(join_halves(sums[low], sums[low + 1]), [7, 6, 5, 4, 3, 2, 1, 0])
                };
                for (offset, a, b) in [(0, word(6), word(4)), (16, word(2), word(0))] {
                    scatter(low_words(a, b), &mut bytes[offset..], 64);
                    scatter(high_words(a, b), &mut bytes[32 + offset..], 64);
                }
                done += LANES;
            }
            done
        }
    };
}

pub(super) use {kernels, unroll};

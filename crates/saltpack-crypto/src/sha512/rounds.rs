//! The compression function of FIPS 180-4, section 6.4.2, written once for every instruction set.

#[rustfmt::skip]
pub const ROUND_CONSTANTS: [u64; 80] = [
    0x428a2f98d728ae22, 0x7137449123ef65cd, 0xb5c0fbcfec4d3b2f, 0xe9b5dba58189dbbc,
    0x3956c25bf348b538, 0x59f111f1b605d019, 0x923f82a4af194f9b, 0xab1c5ed5da6d8118,
    0xd807aa98a3030242, 0x12835b0145706fbe, 0x243185be4ee4b28c, 0x550c7dc3d5ffb4e2,
    0x72be5d74f27b896f, 0x80deb1fe3b1696b1, 0x9bdc06a725c71235, 0xc19bf174cf692694,
    0xe49b69c19ef14ad2, 0xefbe4786384f25e3, 0x0fc19dc68b8cd5b5, 0x240ca1cc77ac9c65,
    0x2de92c6f592b0275, 0x4a7484aa6ea6e483, 0x5cb0a9dcbd41fbd4, 0x76f988da831153b5,
    0x983e5152ee66dfab, 0xa831c66d2db43210, 0xb00327c898fb213f, 0xbf597fc7beef0ee4,
    0xc6e00bf33da88fc2, 0xd5a79147930aa725, 0x06ca6351e003826f, 0x142929670a0e6e70,
    0x27b70a8546d22ffc, 0x2e1b21385c26c926, 0x4d2c6dfc5ac42aed, 0x53380d139d95b3df,
    0x650a73548baf63de, 0x766a0abb3c77b2a8, 0x81c2c92e47edaee6, 0x92722c851482353b,
    0xa2bfe8a14cf10364, 0xa81a664bbc423001, 0xc24b8b70d0f89791, 0xc76c51a30654be30,
    0xd192e819d6ef5218, 0xd69906245565a910, 0xf40e35855771202a, 0x106aa07032bbd1b8,
    0x19a4c116b8d2d0c8, 0x1e376c085141ab53, 0x2748774cdf8eeb99, 0x34b0bcb5e19b48a8,
    0x391c0cb3c5c95a63, 0x4ed8aa4ae3418acb, 0x5b9cca4f7763e373, 0x682e6ff3d6b2b8a3,
    0x748f82ee5defb2fc, 0x78a5636f43172f60, 0x84c87814a1f0ab72, 0x8cc702081a6439ec,
    0x90befffa23631e28, 0xa4506cebde82bde9, 0xbef9a3f7b2c67915, 0xc67178f2e372532b,
    0xca273eceea26619c, 0xd186b8c721c0c207, 0xeada7dd6cde0eb1e, 0xf57d4f7fee6ed178,
    0x06f067aa72176fba, 0x0a637dc5a2c898a6, 0x113f9804bef90dae, 0x1b710b35131c471b,
    0x28db77f523047d84, 0x32caab7b40c72493, 0x3c9ebe0a15c9bebc, 0x431d67c49c100d4c,
    0x4cc5d4becb3e42b6, 0x597f299cfc657e2a, 0x5fcb6fab3ad6faec, 0x6c44198c4a475817,
];

/// Defines `compress`, from what the calling file defines on a vector with one word of each lane:
/// `LANES`, `splat`, `add`, `xor3`, `choose`, `majority`, `rotate!`, `shift!`, `load_block`,
/// `from_words` and `to_words`.
macro_rules! define_compress {
    ($features:literal) => {
        #[target_feature(enable = $features)]
        fn compress(states: &mut [[u64; 8]; LANES], runs: [&[Block]; LANES]) {
            let mut state = [splat(0); 8];
            for (word, vector) in state.iter_mut().enumerate() {
                *vector = from_words(states.map(|state| state[word]));
            }
            for index in 0..runs[0].len() {
                let mut schedule = load_block(std::array::from_fn(|lane| &runs[lane][index]));
                let mut working = state;
                let (first, later) = ROUND_CONSTANTS.split_at(16);
                rounds!(working, schedule, first, false);
                for constants in later.as_chunks::<16>().0 {
                    rounds!(working, schedule, constants, true);
                }
                for word in 0..8 {
                    state[word] = add(state[word], working[word]);
                }
            }
            for (word, vector) in state.into_iter().enumerate() {
                states.iter_mut().zip(to_words(vector)).for_each(|(state, new)| state[word] = new);
            }
        }
    };
}

/// A word of the schedule, from those that come 16, 15, 7 and 2 before it.
macro_rules! next_word {
    ($w16:expr, $w15:expr, $w7:expr, $w2:expr) => {{
        let sigma0 = xor3(rotate!($w15, 1), rotate!($w15, 8), shift!($w15, 7));
        let sigma1 = xor3(rotate!($w2, 19), rotate!($w2, 61), shift!($w2, 6));
        add(add($w16, sigma0), add($w7, sigma1))
    }};
}

/// A loop that is unrolled, so that every index is a constant and the arrays stay in registers.
macro_rules! sixteen_times {
    ($t:ident, $body:block) => {
        sixteen_times!($t, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($t:ident, $body:block, $($index:literal)*) => {$({
        let $t: usize = $index;
        $body
    })*};
}

/// Sixteen rounds.
macro_rules! rounds {
    ($working:ident, $w:ident, $constants:ident, $extend:literal) => {
        sixteen_times!(t, {
            if $extend {
                $w[t] = next_word!($w[t], $w[(t + 1) % 16], $w[(t + 9) % 16], $w[(t + 14) % 16]);
            }
            let [a, b, c, d, e, f, g, h] = $working;
            let sum0 = xor3(rotate!(a, 28), rotate!(a, 34), rotate!(a, 39));
            let sum1 = xor3(rotate!(e, 14), rotate!(e, 18), rotate!(e, 41));
            let t1 = add(add(h, add($w[t], splat($constants[t]))), add(choose(e, f, g), sum1));
            let t2 = add(sum0, majority(a, b, c));
            $working = [add(t1, t2), a, b, c, add(d, t1), e, f, g];
        })
    };
}

pub(super) use {define_compress, next_word, rounds, sixteen_times};

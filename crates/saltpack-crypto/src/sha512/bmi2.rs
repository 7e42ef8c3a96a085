//! The rounds of one block, in general registers.
#![allow(unsafe_code)]

/// The working variables `a` to `h`.
pub struct Working {
    variables: [u64; 8],
    /// One round's `a ^ b` is the next one's `b ^ c`.
    b_xor_c: u64,
}

impl Working {
    #[inline]
    pub fn new(state: &[u64; 8]) -> Self {
        Self { variables: *state, b_xor_c: state[1] ^ state[2] }
    }

    #[inline]
    pub fn add_to(self, state: &mut [u64; 8]) {
        for (word, mut variable) in state.iter_mut().zip(self.variables) {
            // SAFETY: it changes only that register. As plain sums, these would pass through a vector
            // register, and delay the next block.
            unsafe {
                std::arch::asm!("add {}, {}", inout(reg) variable, in(reg) *word, options(pure, nomem, nostack));
            }
            *word = variable;
        }
    }

    /// `input` is the sum of the round's constant and its word of the schedule.
    ///
    /// Written in Rust, it gets longer chains of sums and spills registers, and is slower.
    #[inline]
    #[target_feature(enable = "bmi2")]
    pub fn round(&mut self, input: u64) {
        let [a, b, c, mut d, e, f, g, h] = self.variables;
        let mut sum = h.wrapping_add(input);
        let a_xor_b;
        // SAFETY: it changes only the registers that it names, and BMI2 is enabled.
        unsafe {
            std::arch::asm!(
                // x = Ch(e, f, g), and y = Σ1(e).
                "mov {x}, {f}",
                "xor {x}, {g}",
                "rorx {y}, {e}, 14",
                "rorx {z}, {e}, 18",
                "and {x}, {e}",
                "xor {y}, {z}",
                "rorx {z}, {e}, 41",
                "xor {x}, {g}",
                "xor {y}, {z}",
                // The sum becomes T1, and d the next e. Meanwhile x = a ^ b.
                "add {sum}, {x}",
                "mov {x}, {a}",
                "rorx {z}, {a}, 28",
                "add {sum}, {y}",
                "xor {x}, {b}",
                "rorx {y}, {a}, 34",
                "add {d}, {sum}",
                // m = Maj(a, b, c), and z = Σ0(a). With them, the sum is the next a.
                "and {m}, {x}",
                "xor {z}, {y}",
                "rorx {y}, {a}, 39",
                "xor {m}, {b}",
                "xor {z}, {y}",
                "add {sum}, {m}",
                "add {sum}, {z}",
                a = in(reg) a,
                b = in(reg) b,
                d = inout(reg) d,
                e = in(reg) e,
                f = in(reg) f,
                g = in(reg) g,
                sum = inout(reg) sum,
                m = inout(reg) self.b_xor_c => _,
                x = out(reg) a_xor_b,
                y = out(reg) _,
                z = out(reg) _,
                options(pure, nomem, nostack),
            );
        }
        self.variables = [sum, a, b, c, d, e, f, g];
        self.b_xor_c = a_xor_b;
    }
}

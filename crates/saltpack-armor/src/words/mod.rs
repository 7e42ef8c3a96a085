//! Puts spaces between digits, and takes them out. A vector kernel does what it can of each, and
//! the plain code does the rest.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernel;

use kernel::Kernel;
pub(crate) use kernel::WORD_LEN;

/// The spare capacity that [`strip`] needs beyond the length of its text.
pub(crate) const SLACK: usize = 64;

const PLAIN: Kernel = Kernel { space: |_, _| 0, strip: |_, _| (0, 0) };

fn kernel() -> Kernel {
    #[cfg(target_arch = "x86_64")]
    {
        static CHOSEN: std::sync::OnceLock<Option<Kernel>> = std::sync::OnceLock::new();
        let chosen = CHOSEN.get_or_init(|| match std::env::var("SALTPACK_SIMD").as_deref() {
            Ok("portable") => None,
            Ok("avx2") => avx2::detect(),
            _ => avx512::detect().or_else(avx2::detect),
        });
        chosen.unwrap_or(PLAIN)
    }
    #[cfg(not(target_arch = "x86_64"))]
    PLAIN
}

/// The characters that the specification allows between digits.
pub(crate) const fn is_gap(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t' | b'>')
}

/// Appends `digits`, with a space or line break before each word but the first. `before` is the number
/// of digits already written.
pub(crate) fn append(digits: &[u8], before: u64, words_per_line: u64, text: &mut Vec<u8>) {
    let first_word = before.div_ceil(WORD_LEN as u64).max(1);
    let (head, digits) =
        digits.split_at(digits.len().min((first_word * WORD_LEN as u64 - before) as usize));
    text.extend_from_slice(head);
    let start = text.len();
    text.resize(start + digits.len() + digits.len().div_ceil(WORD_LEN), 0);
    space(kernel(), digits, &mut text[start..]);

    let until_line_break = (words_per_line - first_word % words_per_line) % words_per_line;
    let words = text[start..].chunks_mut(WORD_LEN + 1).skip(as_index(until_line_break));
    for word in words.step_by(as_index(words_per_line)) {
        word[0] = b'\n';
    }
}

fn as_index(count: u64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

fn space(kernel: Kernel, digits: &[u8], text: &mut [u8]) {
    let done = (kernel.space)(digits, text);
    let (words, last_word) = digits[done * WORD_LEN..].as_chunks::<WORD_LEN>();
    let (rooms, last_room) = text[done * (WORD_LEN + 1)..].as_chunks_mut::<{ WORD_LEN + 1 }>();
    for (word, [gap, room @ ..]) in words.iter().zip(rooms) {
        (*gap, *room) = (b' ', *word);
    }
    if let [gap, room @ ..] = last_room {
        *gap = b' ';
        room.copy_from_slice(last_word);
    }
}

/// Copies the digits of `text` to `digits` and skips gaps, up to the first other byte. Returns the
/// number of bytes read and of digits written.
pub(crate) fn strip(text: &[u8], digits: &mut [u8]) -> (usize, usize) {
    strip_with(kernel(), text, digits)
}

fn strip_with(kernel: Kernel, text: &[u8], digits: &mut [u8]) -> (usize, usize) {
    const OTHER: u8 = 2;
    /// 1 for a digit and 0 for a gap, to count without a branch.
    static CLASS: [u8; 256] = {
        let mut classes = [0; 256];
        let mut byte = 0;
        while byte < 256 {
            let is_digit = (byte as u8).is_ascii_alphanumeric();
            classes[byte] = if is_digit || is_gap(byte as u8) { is_digit as u8 } else { OTHER };
            byte += 1;
        }
        classes
    };
    let (mut read, mut written) = (kernel.strip)(text, digits);
    for &byte in text[read..].iter().take_while(|byte| CLASS[usize::from(**byte)] != OTHER) {
        digits[written] = byte;
        written += usize::from(CLASS[usize::from(byte)]);
        read += 1;
    }
    (read, written)
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn kernels() -> impl Iterator<Item = Kernel> {
        let all = [("plain", Some(PLAIN)), ("AVX2", avx2::detect()), ("AVX-512", avx512::detect())];
        all.into_iter().filter_map(|(name, kernel)| {
            if kernel.is_none() {
                testkit::skip(&format!("the {name} armor kernels: this processor lacks them"));
            }
            kernel
        })
    }

    fn check_strip(text: &[u8]) {
        let clean = text
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b" \n\r\t>".contains(byte));
        let expected: Vec<_> = clean.clone().copied().filter(u8::is_ascii_alphanumeric).collect();
        for kernel in kernels() {
            let mut digits = vec![0; text.len() + SLACK];
            let (read, written) = strip_with(kernel, text, &mut digits);
            assert_eq!((read, &digits[..written]), (clean.clone().count(), &expected[..]));
        }
    }

    #[test]
    fn every_byte_is_classed_alike_in_every_lane() {
        for (index, byte) in (0..70).flat_map(|index| (0..=255).map(move |byte| (index, byte))) {
            let mut text = b"0aZ 9zA".repeat(20);
            text[index] = byte;
            check_strip(&text);
        }
    }

    proptest! {
        #![proptest_config(testkit::seeded(300))]

        #[test]
        fn kernels_strip_as_a_filter_does(text in "([0-9A-Za-z]{0,20}[ \n\r\t>]{0,5}){0,40}.{0,3}", shift in 0..64usize) {
            check_strip(&text.as_bytes()[shift.min(text.len())..]);
        }

        #[test]
        fn kernels_space_as_a_join_does(digits in "[0-9A-Za-z]{64,500}", shift in 0..64usize) {
            let digits = &digits.as_bytes()[shift..];
            let expected: Vec<_> = digits.chunks(WORD_LEN).flat_map(|word| [b" ", word].concat()).collect();
            for kernel in kernels() {
                let mut text = vec![0; shift + expected.len()];
                space(kernel, digits, &mut text[shift..]);
                prop_assert_eq!(&text[shift..], &expected[..]);
            }
        }
    }
}

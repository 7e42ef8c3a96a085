//! Chooses the kernel for this processor.

use sha2::Digest as _;

use super::kernel::Kernel;
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::Digest;
use crate::stack::{SYMMETRIC, VECTOR_HASH, wipe_after};

const PORTABLE: Kernel = Kernel {
    lanes: 1,
    batch: |messages| messages.iter().map(|(prefix, body)| sha512(&[prefix, body])).collect(),
};

fn kernel() -> Kernel {
    #[cfg(target_arch = "x86_64")]
    {
        static CHOSEN: std::sync::OnceLock<Option<Kernel>> = std::sync::OnceLock::new();
        let chosen = CHOSEN.get_or_init(|| match std::env::var("SALTPACK_SIMD").as_deref() {
            Ok("portable") => None,
            Ok("avx2") => avx2::detect(),
            _ => avx512::detect().or_else(avx2::detect),
        });
        chosen.unwrap_or(PORTABLE)
    }
    #[cfg(not(target_arch = "x86_64"))]
    PORTABLE
}

/// The SHA-512 hash of the concatenation of `parts`.
pub fn sha512(parts: &[&[u8]]) -> Digest {
    wipe_after::<SYMMETRIC, _>(|| {
        let mut hash = sha2::Sha512::new();
        for part in parts {
            hash.update(part);
        }
        hash.finalize().into()
    })
}

/// The SHA-512 hash of each message, given as a prefix and a body. Their lengths may differ.
///
/// With AVX-512, eight messages of similar length take little longer than one.
pub fn sha512_batch(messages: &[(&[u8], &[u8])]) -> Vec<Digest> {
    wipe_after::<VECTOR_HASH, _>(|| (kernel().batch)(messages))
}

/// The number of messages that [`sha512_batch`] hashes at once on this processor: 1, 4 or 8.
pub fn sha512_lanes() -> usize {
    kernel().lanes
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    fn check(messages: &[(&[u8], &[u8])]) {
        let expected: Vec<_> = messages.iter().map(|(a, b)| sha512(&[a, b])).collect();
        for (name, kernel) in
            [("portable", Some(PORTABLE)), ("AVX2", avx2::detect()), ("AVX-512", avx512::detect())]
        {
            let Some(Kernel { batch, .. }) = kernel else {
                testkit::skip(&format!("SHA-512 in {name} lanes: this processor lacks it"));
                continue;
            };
            assert_eq!(batch(messages), expected, "{name}");
        }
    }

    #[test]
    fn lanes_pad_every_length_as_sha2_does() {
        let data = testkit::pattern(600);
        for (prefix, body) in
            [0, 1, 89, 127, 128, 129].into_iter().flat_map(|p| (0..400).map(move |b| (p, b)))
        {
            check(&[
                (&data[..prefix], &data[1..][..body]),
                (&data[2..][..prefix], &data[3..][..body]),
            ]);
        }
    }

    proptest! {
        #![proptest_config(testkit::seeded(300))]

        #[test]
        fn lanes_agree_with_sha2_at_any_lengths_and_alignments(
            data in vec(any::<u8>(), 3400),
            shapes in vec((0..64usize, 0..300usize, 0..3000usize), 0..20),
        ) {
            let cut = |&(start, prefix, body): &(usize, usize, usize)| {
                (&data[body..][..prefix], &data[start..][..body])
            };
            check(&shapes.iter().map(cut).collect::<Vec<_>>());
        }
    }
}

//! SHA-512 of one message, from `sha2`, and of several at once in the lanes of a vector unit.

use sha2::Digest as _;

use crate::Digest;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod rounds;

/// SHA-512 of data that comes in pieces.
#[derive(Debug, Clone, Default)]
pub struct Sha512(sha2::Sha512);

impl Sha512 {
    /// Adds `data`.
    pub fn update(&mut self, data: &[u8]) {
        self.0.update(data);
    }

    /// The hash of all that was added.
    pub fn finish(self) -> Digest {
        self.0.finalize().into()
    }
}

/// The hash of `parts`, one after the other.
pub fn sha512(parts: &[&[u8]]) -> Digest {
    let mut hash = Sha512::default();
    parts.iter().for_each(|part| hash.update(part));
    hash.finish()
}

/// The hash of each message, which is a prefix and then a body. Lengths may differ.
///
/// Eight messages of similar length take little longer than one, where there is AVX-512.
pub fn sha512_batch(messages: &[(&[u8], &[u8])]) -> Vec<Digest> {
    #[cfg(target_arch = "x86_64")]
    if messages.len() > 1 {
        static CHOSEN: std::sync::OnceLock<Option<lanes::Batch>> = std::sync::OnceLock::new();
        let batch = CHOSEN.get_or_init(|| match std::env::var("SALTPACK_SIMD").as_deref() {
            Ok("portable") => None,
            Ok("avx2") => avx2::detect(),
            _ => avx512::detect().or_else(avx2::detect),
        });
        if let Some(batch) = batch {
            return batch(messages);
        }
    }
    messages.iter().map(|(prefix, body)| sha512(&[prefix, body])).collect()
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    fn check(messages: &[(&[u8], &[u8])]) {
        let expected: Vec<_> = messages.iter().map(|(a, b)| sha512(&[a, b])).collect();
        for (name, batch) in [("AVX2", avx2::detect()), ("AVX-512", avx512::detect())] {
            match batch {
                Some(batch) => assert_eq!(batch(messages), expected, "{name}"),
                None => testkit::skip(&format!("SHA-512 in {name} lanes: this processor lacks it")),
            }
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

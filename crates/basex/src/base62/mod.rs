//! Chooses a kernel for base62. A vector kernel converts as many whole groups of blocks as it can, and
//! the portable one converts the remaining blocks. The generic code handles a short last block and
//! reports errors.

#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx512;
mod kernel;
#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod lanes;
mod portable;

use kernel::Kernel;

#[cfg(all(target_arch = "x86_64", feature = "std"))]
fn kernel() -> Option<Kernel> {
    static CHOSEN: std::sync::OnceLock<Option<Kernel>> = std::sync::OnceLock::new();
    *CHOSEN.get_or_init(|| match std::env::var("SALTPACK_SIMD").as_deref() {
        Ok("portable") => None,
        Ok("avx2") => avx2::detect(),
        _ => avx512::detect().or_else(avx2::detect),
    })
}

#[cfg(not(all(target_arch = "x86_64", feature = "std")))]
fn kernel() -> Option<Kernel> {
    None
}

pub(crate) fn encode(bytes: &[u8], text: &mut [u8]) -> usize {
    let done = kernel().map_or(0, |kernel| (kernel.encode)(bytes, text));
    done + (portable::KERNEL.encode)(&bytes[32 * done..], &mut text[43 * done..])
}

pub(crate) fn decode(text: &[u8], bytes: &mut [u8]) -> usize {
    let done = kernel().map_or(0, |kernel| (kernel.decode)(text, bytes));
    done + (portable::KERNEL.decode)(&text[43 * done..], &mut bytes[32 * done..])
}

#[cfg(all(test, target_arch = "x86_64", feature = "std"))]
mod tests {
    use std::{vec, vec::Vec};

    use proptest::{collection::vec as vec_of, prelude::*};

    use super::*;
    use crate::{BASE62, Encoding};

    fn kernels() -> impl Iterator<Item = (Kernel, usize)> {
        let all = [
            ("portable", Some(portable::KERNEL), 1),
            ("AVX2", avx2::detect(), 4),
            ("AVX-512", avx512::detect(), 8),
        ];
        all.into_iter().filter_map(|(name, kernel, lanes)| {
            if kernel.is_none() {
                testkit::skip(&std::format!("the {name} base62 kernel: this processor lacks it"));
            }
            Some((kernel?, lanes))
        })
    }

    fn plain() -> Encoding {
        Encoding { is_base62: false, ..BASE62.clone() }
    }

    /// Random blocks, and blocks whose digit groups sit where a quotient could round wrongly.
    fn block() -> impl Strategy<Value = Vec<u8>> {
        let edge = vec_of(prop::sample::select(&["0000", "zzzz", "0001", "00zz", "zz00"][..]), 10);
        prop_oneof![
            vec_of(any::<u8>(), 32),
            Just(vec![0xff; 32]),
            vec_of(prop_oneof![Just(0xff), Just(0xff), Just(0)], 32),
            ("[0-9a-x][0z]{2}", edge)
                .prop_map(|(top, rest)| plain().decode(top + &rest.concat()).unwrap()),
        ]
    }

    proptest! {
        #![proptest_config(testkit::seeded(400))]

        #[test]
        fn kernels_agree_with_the_plain_code(blocks in vec_of(block(), 0..40), shift in 0..64usize) {
            let bytes = [vec![0; shift], blocks.concat()].concat();
            let expected = plain().encode(&bytes[shift..]).unwrap().into_bytes();
            for (kernel, lanes) in kernels() {
                let done = blocks.len() / lanes * lanes;
                let mut text = vec![0; shift + expected.len()];
                prop_assert_eq!((kernel.encode)(&bytes[shift..], &mut text[shift..]), done);
                prop_assert_eq!(&text[shift..][..done * 43], &expected[..done * 43]);
                let mut back = vec![0; bytes.len()];
                prop_assert_eq!((kernel.decode)(&text[shift..], &mut back[shift..]), done);
                prop_assert_eq!(&back[..shift + done * 32], &bytes[..shift + done * 32]);
            }
        }
    }

    #[test]
    fn kernels_stop_at_exactly_the_texts_that_the_plain_code_refuses() {
        // In the largest block, raising any digit overflows.
        let largest = plain().encode(&[0xff; 8 * 32]).unwrap().into_bytes();
        for (kernel, lanes) in kernels() {
            for (index, byte) in (0..lanes * 43).flat_map(|i| (0..=255).map(move |b| (i, b))) {
                let mut text = largest[..lanes * 43].to_vec();
                text[index] = byte;
                let mut bytes = vec![0; lanes * 32];
                let done = (kernel.decode)(&text, &mut bytes);
                assert_eq!((done == lanes).then_some(bytes), plain().decode(&text).ok());
            }
        }
    }
}

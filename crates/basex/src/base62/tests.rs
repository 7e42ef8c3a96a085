use std::string::String;
use std::{vec, vec::Vec};

use proptest::{collection::vec as vec_of, prelude::*};
use testkit::basex_model::Model;

use super::*;

const PORTABLE: Kernel = Kernel {
    encode: |_, bytes, text| portable::encode(bytes, text),
    decode: |_, text, bytes| portable::decode(text, bytes),
};

/// Each kernel that takes `tables`, with its number of lanes.
fn kernels(tables: Option<&Ascii>) -> Vec<(Kernel, usize)> {
    let mut all = if tables.is_none() { vec![(PORTABLE, 1)] } else { Vec::new() };
    for (name, kernel, lanes) in [("AVX2", avx2::detect(), 4), ("AVX-512", avx512::detect(), 8)] {
        match kernel {
            Some(kernel) => all.push((kernel, lanes)),
            None => {
                testkit::skip(&std::format!("the {name} base62 kernel: this processor lacks it"))
            }
        }
    }
    all
}

fn model_of(symbols: &[u8]) -> (Model, Option<Ascii>) {
    let tables = (symbols != alphabets::BASE62.as_bytes()).then(|| Ascii::new(symbols));
    (Model::new(symbols.iter().copied().map(char::from).collect(), 32), tables)
}

fn alphabet() -> impl Strategy<Value = Vec<u8>> {
    let any_order = Just(Vec::from_iter(0..128)).prop_shuffle().prop_map(|all| all[..62].to_vec());
    prop_oneof![Just(alphabets::BASE62.into()), any_order]
}

/// Random blocks, and blocks whose digit groups sit where a quotient could round wrongly.
fn block() -> impl Strategy<Value = Vec<u8>> {
    let edge = vec_of(prop::sample::select(&["0000", "zzzz", "0001", "00zz", "zz00"][..]), 10);
    prop_oneof![
        vec_of(any::<u8>(), 32),
        Just(vec![0xff; 32]),
        vec_of(prop_oneof![Just(0xff), Just(0xff), Just(0)], 32),
        ("[0-9a-x][0z]{2}", edge)
            .prop_map(|(top, rest)| Model::base62().decode(&(top + &rest.concat())).unwrap()),
    ]
}

proptest! {
    #![proptest_config(testkit::seeded(600))]

    #[test]
    fn kernels_agree_with_the_model(symbols in alphabet(), blocks in vec_of(block(), 0..40), shift in 0..64usize) {
        let (model, tables) = model_of(&symbols);
        let bytes = [vec![0; shift], blocks.concat()].concat();
        let expected = model.encode(&bytes[shift..]).into_bytes();
        for (kernel, lanes) in kernels(tables.as_ref()) {
            let done = blocks.len() / lanes * lanes;
            let mut text = vec![0; shift + expected.len()];
            prop_assert_eq!((kernel.encode)(tables.as_ref(), &bytes[shift..], &mut text[shift..]), done);
            prop_assert_eq!(&text[shift..][..done * 43], &expected[..done * 43]);
            let mut back = vec![0; bytes.len()];
            prop_assert_eq!((kernel.decode)(tables.as_ref(), &expected, &mut back[shift..]), done);
            prop_assert_eq!(&back[..shift + done * 32], &bytes[..shift + done * 32]);
        }
    }
}

#[test]
fn kernels_stop_at_exactly_the_texts_that_the_model_refuses() {
    let scattered: Vec<u8> = (0..62).map(|digit| (digit * 37 % 128) as u8).collect();
    for symbols in [alphabets::BASE62.as_bytes(), &scattered] {
        let (model, tables) = model_of(symbols);
        // In the largest block, raising any digit overflows.
        let largest = model.encode(&[0xff; 32]).into_bytes();
        let kernels = kernels(tables.as_ref());
        for (index, byte) in (0..43).flat_map(|index| (0..=255).map(move |byte| (index, byte))) {
            let mut block = largest.clone();
            block[index] = byte;
            let expected =
                String::from_utf8(block.clone()).ok().and_then(|text| model.decode(&text));
            for (kernel, lanes) in &kernels {
                for lane in 0..*lanes {
                    let mut text = largest.repeat(*lanes);
                    let mut bytes = vec![0; lanes * 32];
                    text[43 * lane..][..43].copy_from_slice(&block);
                    let done = (kernel.decode)(tables.as_ref(), &text, &mut bytes);
                    assert_eq!(
                        (done == *lanes).then(|| &bytes[32 * lane..][..32]),
                        expected.as_deref()
                    );
                }
            }
        }
    }
}

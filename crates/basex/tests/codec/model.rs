//! Every call against a plain big-integer model, over random alphabets and block sizes.

use std::io::{Read, Write};

use basex::{BASE62, Encoding, ErrorKind, WideEncoding};
use proptest::{collection::vec, prelude::*, sample::Index};
use testkit::basex_model::Model;

fn model() -> impl Strategy<Value = Model> {
    let shuffled = |first: char, last: char, most: usize| {
        let symbols = Just((first..=last).collect::<Vec<_>>()).prop_shuffle();
        (symbols, 2..=most).prop_map(|(symbols, len)| symbols[..len].to_vec())
    };
    let wide = (257..80_000usize).prop_map(|len| ('¡'..).take(len).collect());
    let alphabet =
        prop_oneof![4 => shuffled('!', '~', 94), 2 => shuffled('!', 'Ҁ', 700), 1 => wide];
    let block = prop_oneof![4 => 1..48usize, 1 => 340..420usize];
    let base62 = Model::new(('0'..='9').chain('A'..='Z').chain('a'..='z').collect(), 32);
    prop_oneof![4 => (alphabet, block).prop_map(|(a, b)| Model::new(a, b)), 1 => Just(base62)]
}

fn encoding_of(model: &Model) -> WideEncoding {
    WideEncoding::new(&String::from_iter(&model.alphabet), model.block_bytes).unwrap()
}

/// `None` above 256 symbols.
fn narrow_encoding_of(model: &Model) -> Option<Encoding> {
    Encoding::new(&String::from_iter(&model.alphabet), model.block_bytes).ok()
}

proptest! {
    #![proptest_config(testkit::seeded(300))]

    #[test]
    fn encoding_agrees(model in model(), bytes in vec(any::<u8>(), 0..900), piece in 1..300usize) {
        let (encoding, text) = (encoding_of(&model), model.encode(&bytes));
        prop_assert_eq!(&encoding.encode_exact(&bytes), &text);
        prop_assert_eq!(&encoding.decode_exact(&text, bytes.len()).unwrap(), &bytes);

        let mut writer = encoding.writer(Vec::new());
        bytes.chunks(piece).for_each(|piece| writer.write_all(piece).unwrap());
        if model.decode(&text).as_ref() == Some(&bytes) {
            prop_assert_eq!(&encoding.encode(&bytes).unwrap(), &text);
            prop_assert_eq!(writer.finish().unwrap(), text.as_bytes());
        } else {
            prop_assert_eq!(encoding.encode(&bytes).unwrap_err().kind(), ErrorKind::AmbiguousLength);
            prop_assert!(writer.finish().is_err());
        }

        let Some(encoding) = narrow_encoding_of(&model) else { return Ok(()) };
        prop_assert_eq!(encoding.decode(encoding.encode_to_string(&bytes)), Ok(bytes.clone()));
        prop_assert_eq!(encoding.encoded_len(bytes.len()), text.chars().count());
        let mut buffer = vec![0; text.len()];
        prop_assert_eq!(encoding.encode_into(&bytes, &mut buffer), Ok(text.len()));
        prop_assert_eq!(&buffer, text.as_bytes());
        if let Some((_, short)) = buffer.split_last_mut() {
            let error = encoding.encode_into(&bytes, short).unwrap_err();
            prop_assert_eq!(error.kind(), ErrorKind::BufferTooSmall);
        }
    }

    #[test]
    fn decoding_agrees(
        model in model(),
        bytes in vec(any::<u8>(), 0..900),
        edits in vec((any::<Index>(), any::<Index>(), 0..4u8), 0..3),
        piece in 1..500usize,
    ) {
        let mut symbols: Vec<char> = model.encode(&bytes).chars().collect();
        for (place, symbol, edit) in edits {
            let place = place.index(symbols.len() + 1);
            match edit {
                0 => symbols.truncate(place),
                1 => symbols.insert(place, *symbol.get(&model.alphabet)),
                _ => symbols.insert(place, *symbol.get(&[' ', '\u{80}', '\u{80}', '\n'])),
            }
        }
        let skip = if model.alphabet.contains(&'\u{80}') { " " } else { " \u{80}" };
        let text = String::from_iter(symbols);
        let expected = model.decode(&text.replace(|c| skip.contains(c), ""));
        let encoding = encoding_of(&model).skipping(skip).unwrap();
        let whole = encoding.decode(&text);
        prop_assert_eq!(whole.as_ref().ok(), expected.as_ref());

        let (mut decoder, mut pieces) = (encoding.decoder(), Vec::new());
        // An error is kept, so `finish` gives it too.
        text.as_bytes().chunks(piece).for_each(|piece| _ = decoder.push(piece, &mut pieces));
        prop_assert_eq!(decoder.finish(&mut pieces).map(|()| pieces), whole);

        let mut read = Vec::new();
        let outcome = encoding.reader(text.as_bytes()).read_to_end(&mut read);
        prop_assert_eq!(outcome.ok().map(|_| &read), expected.as_ref());
        if let (Some(expected), Some(encoding)) = (expected, narrow_encoding_of(&model)) {
            let encoding = encoding.skipping(skip).unwrap();
            let mut buffer = vec![0; expected.len()];
            prop_assert_eq!(encoding.decode_into(&text, &mut buffer), Ok(expected.len()));
            prop_assert_eq!(buffer, expected);
        }
    }
}

#[test]
fn a_fault_deep_in_base62_has_its_position() {
    let mut text = BASE62.encode(&[7; 3200]).unwrap().into_bytes();
    text[43 * 50] = b'z';
    let error = BASE62.decode(&text).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Overflow, Some(43 * 50)));
    text[1234] = b'-';
    let error = BASE62.decode(&text).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Symbol, Some(1234)));
}

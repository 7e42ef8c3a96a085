//! The fast paths against the model, in every base that ASCII has.

use basex::{Encoding, ErrorKind, WideEncoding};
use testkit::basex_model::Model;
use testkit::noise;

/// The symbols are in no order, and the last character of ASCII is never one below base 128.
fn model(base: usize, block_bytes: usize) -> Model {
    let symbols = (0..127).map(|digit| char::from((digit * 45 % 127) as u8)).chain(['\x7f']);
    Model::new(symbols.take(base).collect(), block_bytes)
}

fn encoding_of(model: &Model) -> Encoding {
    Encoding::from_ascii(&String::from_iter(&model.alphabet), model.block_bytes)
}

/// Blocks at both ends of the range, and on both sides of powers of the base, where rounding could tell.
fn hard_blocks(model: &Model) -> Vec<Vec<u8>> {
    let (len, chars) = (model.block_bytes, model.chars_for(model.block_bytes));
    let mut blocks = vec![vec![0; len], vec![0xff; len], noise(len, chars)];
    let [zero, one, top] =
        [0, 1, model.alphabet.len() - 1].map(|digit| model.alphabet[digit].to_string());
    for digits in
        (1..chars).filter(|digits| *digits < 13 || digits % 9 == chars % 9 || chars - digits < 3)
    {
        let below = zero.repeat(chars - digits) + &top.repeat(digits);
        let power = zero.repeat(chars - digits - 1) + &one + &zero.repeat(digits);
        blocks.extend([below, power].iter().map(|text| model.decode(text).unwrap()));
    }
    blocks
}

#[test]
fn blocks_agree() {
    for (base, block) in (2..=128)
        .flat_map(|base| [1, 2, 3, 4, 5, 7, 8, 9, 16, 19, 32, 64, 65].map(|block| (base, block)))
    {
        let (model, place) = (model(base, block), format!("base {base}, {block} bytes"));
        let encoding = encoding_of(&model);
        let bytes =
            [hard_blocks(&model).concat(), noise(9 * block - 1 - base % block, base)].concat();
        let text = model.encode(&bytes);
        assert_eq!(encoding.encode_to_string(&bytes), text, "{place}");
        assert_eq!(encoding.decode(&text).unwrap(), bytes, "{place}");

        // Any digit that is raised in the largest block makes it overflow.
        let largest = model.encode(&vec![0xff; block]);
        assert_eq!(encoding.encode_to_string(vec![0xff; block]), largest, "{place}");
        for index in [0, largest.len() / 2, largest.len() - 1] {
            for symbol in [model.alphabet[base - 1], model.alphabet[0], '\x7f'] {
                let mut changed = largest.clone();
                changed.replace_range(index..=index, &symbol.to_string());
                for text in [changed.clone(), [&*largest, &changed].concat()] {
                    assert_eq!(encoding.decode(&text).ok(), model.decode(&text), "{place}");
                }
            }
        }
    }
}

#[test]
fn long_inputs_in_short_blocks_agree() {
    for (base, block) in (2..=128).flat_map(|base| (1..=5).map(move |block| (base, block))) {
        let model = model(base, block);
        let (encoding, blocks) = (encoding_of(&model), hard_blocks(&model));
        // Enough for the larger tables. The model is slow, so the blocks repeat.
        let bytes = [blocks.concat(), noise(40 * block, base)].concat();
        let (mut text, bytes) = (model.encode(&bytes).repeat(50).into_bytes(), bytes.repeat(50));
        assert_eq!(
            encoding.encode_to_string(&bytes).as_bytes(),
            text,
            "base {base}, {block} bytes"
        );
        assert_eq!(encoding.decode(&text).unwrap(), bytes, "base {base}, {block} bytes");

        let chars = model.chars_for(block);
        let start = text.len() - 2 * chars;
        text[start..][..chars].fill(model.alphabet[base - 1] as u8);
        let overflows = model.decode(str::from_utf8(&text[start..]).unwrap()).is_none();
        assert_eq!(
            encoding.decode(&text).err().map(|error| error.position()),
            overflows.then_some(Some(start as u64))
        );
        text[start] = 0x80;
        assert_eq!(encoding.decode(&text).unwrap_err().kind(), ErrorKind::Symbol);
    }
}

#[test]
fn lengths_agree() {
    for base in 2..=128 {
        let model = model(base, 70);
        let encoding = encoding_of(&model);
        let lengths: Vec<_> = (0..=70).map(|bytes| model.chars_for(bytes)).collect();
        assert!((0..=70).map(|bytes| encoding.encoded_len(bytes)).eq(lengths.iter().copied()));
        for chars in 0..=lengths[70] {
            assert_eq!(encoding.decoded_len(chars), lengths.iter().position(|len| *len == chars));
        }
    }
}

#[test]
fn numbers_agree() {
    let wide = [2, 3, 257, 5000, 70_000].map(|base| Vec::from_iter(('\u{10000}'..).take(base)));
    for alphabet in
        (2..=128).map(|base| model(base, 1).alphabet).chain(wide).chain([Model::base62().alphabet])
    {
        // The block size has no part in this.
        let encoding = WideEncoding::new(&String::from_iter(&alphabet), 32).unwrap();
        let (trimming, zero) = (encoding.clone().with_short_numbers(), alphabet[0]);
        let trim = |text: &str| match text.trim_start_matches(zero) {
            "" => zero.to_string(),
            digits => digits.to_owned(),
        };
        let (short, long) = (Model::new(alphabet.clone(), 8), Model::new(alphabet, 16));
        for bytes in hard_blocks(&short) {
            let (number, text) =
                (u64::from_be_bytes(bytes[..].try_into().unwrap()), short.encode(&bytes));
            assert_eq!(encoding.encode_u64(number), text);
            assert_eq!(trimming.encode_u64(number), trim(&text));
            assert_eq!(trimming.decode_u64(trim(&text)), Ok(number));
            assert_eq!(encoding.decode_u64(text), Ok(number));
        }
        for bytes in hard_blocks(&long) {
            let (number, text) =
                (u128::from_be_bytes(bytes[..].try_into().unwrap()), long.encode(&bytes));
            assert_eq!(encoding.encode_u128(number), text);
            assert_eq!(trimming.encode_u128(number), trim(&text));
            assert_eq!(trimming.decode_u128(trim(&text)), Ok(number));
            assert_eq!(encoding.decode_u128(text), Ok(number));
        }
        let highest = |model: &Model| {
            String::from_iter(model.alphabet.last()).repeat(model.chars_for(model.block_bytes))
        };
        let overflow =
            |model: &Model| model.decode(&highest(model)).is_none().then_some(ErrorKind::Overflow);
        assert_eq!(
            encoding.decode_u64(highest(&short)).err().map(|error| error.kind()),
            overflow(&short)
        );
        assert_eq!(
            encoding.decode_u128(highest(&long)).err().map(|error| error.kind()),
            overflow(&long)
        );
    }
}

//! The target for BaseX: every way in and out agrees with the model in big integers.

use std::io::{Read, Write};

use saltpack::basex::{Encoding, WideEncoding, alphabets};
use testkit::basex_model::Model;

use super::piece_for;
use crate::Wire;

/// No alphabet here has it.
const SKIPPED: &str = "\u{2003}";

pub fn basex(data: &[u8]) {
    let Some((&[base, block, first], data)) = data.split_first_chunk() else { return };
    let model = model_for(base, block, first);
    let alphabet = String::from_iter(&model.alphabet);
    let encoding = WideEncoding::new(&alphabet, model.block_bytes).expect("it is valid");

    let text = model.encode(data);
    assert_eq!(encoding.encode_exact(data), text);
    if let Ok(narrow) = Encoding::new(&alphabet, model.block_bytes) {
        assert_eq!(narrow.display(data).to_string(), text);
        assert_eq!(narrow.decode(&text).as_deref(), Ok(data));
        assert_eq!(narrow.decode_array::<5>(&text).ok(), data.try_into().ok());
    }
    assert_eq!(encoding.decode_exact(&text, data.len()).as_deref(), Ok(data));
    let mut writer = encoding.writer(Vec::new());
    data.chunks(piece_for(data))
        .for_each(|piece| writer.write_all(piece).expect("it is in memory"));
    assert_eq!(writer.finish().ok(), encoding.encode(data).ok().map(String::into_bytes));

    let symbols: String =
        data.iter().map(|byte| model.alphabet[usize::from(*byte) % model.alphabet.len()]).collect();
    for text in [data, symbols.as_bytes(), text.as_bytes()] {
        check_decoding(&encoding, &model, text);
    }
    check_numbers(&encoding, &model, data, &symbols);
    if first == 0 {
        check_long_input(&encoding, &model, data);
    }
    check_leniency(data);
}

fn model_for(base: u8, block: u8, first: u8) -> Model {
    let (block_bytes, first) = (1 + usize::from(block) % 70, u32::from(first));
    let ascii =
        |count| (0..count).map(|digit| char::from(((digit * 45 + first) % 128) as u8)).collect();
    match u32::from(base) {
        0..16 => Model::base62(),
        16..32 => Model::new(ascii(62), 32),
        base @ 32..159 => Model::new(ascii(base - 30), block_bytes),
        base => Model::new(
            (first..first + base * (1 + first % 3)).filter_map(char::from_u32).collect(),
            block_bytes,
        ),
    }
}

fn check_decoding(encoding: &WideEncoding, model: &Model, text: &[u8]) {
    let decoded = encoding.decode(text);
    assert_eq!(decoded.clone().ok(), str::from_utf8(text).ok().and_then(|text| model.decode(text)));

    let mut read = Vec::new();
    let source = Wire::new(text).in_pieces(3 * piece_for(text));
    let outcome = encoding.reader(source).read_to_end(&mut read);
    assert_eq!(
        outcome.map(|_| read).map_err(|error| error.downcast().expect("it is ours")),
        decoded
    );

    if let Ok(text) = str::from_utf8(text)
        && !text.contains(SKIPPED)
    {
        let (start, end) = text.split_at(text.floor_char_boundary(text.len() / 2));
        let lenient = encoding.skipping(SKIPPED).expect("it is no symbol");
        assert_eq!(lenient.decode([start, SKIPPED, end].concat()).ok(), decoded.ok());
    }
}

/// Short blocks get larger tables when there are thousands of them.
fn check_long_input(encoding: &WideEncoding, model: &Model, data: &[u8]) {
    let blocks = &data[..data.len() / model.block_bytes * model.block_bytes];
    if model.block_bytes <= 5 && !blocks.is_empty() {
        let copies = 1 + 2048 * model.block_bytes / blocks.len();
        let (bytes, text) = (blocks.repeat(copies), model.encode(blocks).repeat(copies));
        assert_eq!(encoding.encode_exact(&bytes), text);
        assert_eq!(encoding.decode_exact(&text, bytes.len()), Ok(bytes));
    }
}

fn check_numbers(encoding: &WideEncoding, model: &Model, data: &[u8], symbols: &str) {
    let Some(bytes) = data.first_chunk::<16>() else { return };
    let (short, long) =
        (Model::new(model.alphabet.clone(), 8), Model::new(model.alphabet.clone(), 16));
    let number = u128::from_be_bytes(*bytes);
    assert_eq!(encoding.encode_u128(number), long.encode(bytes));
    assert_eq!(encoding.encode_u64(number as u64), short.encode(&bytes[8..]));
    let trimming = encoding.clone().with_short_numbers();
    assert_eq!(trimming.decode_u128(trimming.encode_u128(number)), Ok(number));

    let text_for = |model: &Model| {
        String::from_iter(symbols.chars().cycle().take(model.chars_for(model.block_bytes)))
    };
    let (short_text, long_text) = (text_for(&short), text_for(&long));
    assert_eq!(
        encoding.decode_u64(&short_text).ok().map(|number| number.to_be_bytes().to_vec()),
        short.decode(&short_text)
    );
    assert_eq!(
        encoding.decode_u128(&long_text).ok().map(|number| number.to_be_bytes().to_vec()),
        long.decode(&long_text)
    );
    _ = (encoding.decode_u64(data), trimming.decode_u128(data));
}

fn check_leniency(data: &[u8]) {
    static LENIENT: Encoding = Encoding::from_ascii(alphabets::CROCKFORD, 5)
        .ignoring_case()
        .with_aliases("OIL", "011")
        .skipping_ascii("-");
    let text = String::from_utf8_lossy(data);
    let plain =
        text.to_ascii_uppercase().replace('O', "0").replace(['I', 'L'], "1").replace('-', "");
    assert_eq!(
        LENIENT.decode(data).ok(),
        Model::new(alphabets::CROCKFORD.chars().collect(), 5).decode(&plain)
    );
}

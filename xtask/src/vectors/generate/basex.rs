use anyhow::Result;
use integration::data::{Alphabet, Codec, Grounds, Section};
use integration::derived;
use testkit::basex_model::Model;

pub fn lines() -> Result<String> {
    let ascii = |name, alphabet: &str, block_bytes| {
        let mut line = cases(name, &Model::new(alphabet.chars().collect(), block_bytes));
        line.codec.alphabet = Some(alphabet.into());
        line
    };
    let ranges = |name, ranges: &[[u32; 2]], block_bytes| {
        let symbols =
            ranges.iter().flat_map(|[first, last]| *first..=*last).filter_map(char::from_u32);
        let mut line = cases(name, &Model::new(symbols.collect(), block_bytes));
        line.codec.code_point_ranges = ranges.to_vec();
        line
    };
    let base62 = String::from_iter(Model::base62().alphabet);
    let alphabets = [
        ascii("base3", "-0+", 7),
        ascii("octal", "01234567", 3),
        ascii("base26-reversed", &String::from_iter(('a'..='z').rev()), 10),
        ascii("base36", &base62[..36], 9),
        ascii("base58", &base62.replace(['0', 'O', 'I', 'l'], ""), 19),
        ascii("base62", &base62, 32),
        ascii("base62-long-blocks", &base62, 227),
        ascii("base85", &String::from_iter('!'..='u'), 4),
        ascii("mixed-widths", "aß€𝄞z", 2),
        ranges("braille", &[[0x2800, 0x28ff]], 5),
        ranges("base257", &[[0x100, 0x200]], 16),
        ranges("han-and-hangul", &[[0xac00, 0xd7a3], [0x4e00, 0x9fa5]], 28),
        ranges("nearly-all", &[[0x21, 0xd7ff], [0xe000, 0x10_ffff]], 25),
    ];
    alphabets.iter().map(|alphabet| Ok(serde_json::to_string(alphabet)? + "\n")).collect()
}

fn cases(name: &str, model: &Model) -> Alphabet {
    let block = model.block_bytes;
    let block_chars = model.chars_for(model.block_bytes);
    let mut lengths = vec![0, 1, 2, 3, block - 1, block, block + 1, 9 * block + 2];
    lengths.sort_unstable();
    lengths.dedup();
    let noise = |len| {
        (0..).flat_map(|index| derived(&format!("{name} {len} {index}"), 64).0).take(len).collect()
    };
    let mut inputs: Vec<Vec<u8>> = lengths.into_iter().map(noise).collect();
    inputs.extend([vec![0; block], vec![0xff; block], vec![0xff; block + 1]]);
    let valid = inputs.iter().map(|bytes| {
        let text = model.encode(bytes);
        let longer = model.decode(&text).filter(|decoded| decoded != bytes);
        [hex::encode(bytes), text].into_iter().chain(longer.map(hex::encode)).collect()
    });

    let repeat = |symbol: Option<&char>, len| String::from_iter(symbol).repeat(len);
    let mut invalid =
        vec![[repeat(model.alphabet.first(), block_chars - 1) + "\u{7}", "symbol".into()]];
    for len in
        [1, 2, 4, 8, block_chars - 1, block_chars].into_iter().filter(|len| *len <= block_chars)
    {
        let lowest = repeat(model.alphabet.first(), len);
        let highest = repeat(model.alphabet.last(), len);
        if model.decode(&lowest).is_none() {
            invalid.push([lowest, "length".into()]);
        } else if model.decode(&highest).is_none() {
            invalid.push([highest, "overflow".into()]);
        }
    }
    invalid.dedup();
    Alphabet {
        name: name.into(),
        codec: Codec {
            alphabet: None,
            code_point_ranges: Vec::new(),
            block_bytes: block,
            block_chars,
        },
        valid: valid.collect(),
        invalid,
        grounds: Grounds::required(
            Section::Basex.armor_link(),
            "A block is a big-endian number, written with the fewest digits that any block of its length needs.",
        ),
    }
}

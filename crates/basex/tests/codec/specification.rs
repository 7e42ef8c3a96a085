//! The specification's examples and table, and the edges of the interface.

use basex::{BASE62, Encoding, ErrorKind, TWITTER, WideEncoding, alphabets, efficient_block_sizes};

fn fault(encoding: &Encoding, text: &str) -> (ErrorKind, Option<u64>) {
    let error = encoding.decode(text).unwrap_err();
    (error.kind(), error.position())
}

static BASE64: Encoding = Encoding::from_ascii(alphabets::BASE64, 3);
static BASE85: Encoding = Encoding::from_ascii(alphabets::BASE85, 4);

#[test]
fn decimal_examples() {
    let decimal = Encoding::new("0123456789", 2).unwrap();
    assert_eq!(decimal.encode(&[0x00, 0xff]).unwrap(), "00255");
    assert_eq!(decimal.decode("00255").unwrap(), [0x00, 0xff]);
    assert_eq!(fault(&decimal, "0025570000"), (ErrorKind::Overflow, Some(5)));
    assert_eq!(fault(&decimal, "002550000"), (ErrorKind::Length, Some(5)));
    assert_eq!(fault(&decimal, "002é5"), (ErrorKind::Symbol, Some(3)));
}

#[test]
fn short_blocks_lean_right() {
    assert_eq!(BASE64.encode(b"Man").unwrap(), "TWFu");
    assert_eq!(BASE64.encode(b"Ma").unwrap(), "E1h");
    assert_eq!([0, 1, 2].map(|byte| BASE64.encode(&[byte]).unwrap()), ["AA", "AB", "AC"]);
    assert_eq!([0, 1, 2].map(|byte| BASE62.encode(&[byte]).unwrap()), ["00", "01", "02"]);
    assert_eq!(BASE85.encode(b"Man ").unwrap(), "9jqo^");
}

#[test]
fn the_table_of_efficient_sizes() {
    let sizes = efficient_block_sizes(62, 227).unwrap();
    let bytes: Vec<_> = sizes.iter().map(|size| size.bytes()).collect();
    let chars: Vec<_> = sizes.iter().map(|size| size.chars()).collect();
    assert_eq!(bytes, [1, 2, 5, 8, 11, 14, 17, 20, 23, 26, 29, 32, 227]);
    assert_eq!(chars, [2, 3, 7, 11, 15, 19, 23, 27, 31, 35, 39, 43, 305]);
    assert_eq!(efficient_block_sizes(1_110_602, 5).unwrap()[0].bytes(), 2);
    assert_eq!(efficient_block_sizes(1, 5).unwrap_err().kind(), ErrorKind::TooFewSymbols);
    assert_eq!(efficient_block_sizes(2, usize::MAX).unwrap_err().kind(), ErrorKind::BlockSize);
}

#[test]
fn ready_made_block_sizes_are_the_computed_ones() {
    for (base, block) in [(62, BASE62.block_size()), (TWITTER.base(), TWITTER.block_size())] {
        let characters: String = ('\0'..=char::MAX).take(base as usize).collect();
        assert_eq!(WideEncoding::new(&characters, block.bytes()).unwrap().block_size(), block);
    }
}

#[test]
fn a_tweet_holds_351_bytes_and_shared_lengths_are_refused() {
    let tweet = TWITTER.encode(&[0xff; 351]).unwrap();
    assert_eq!((TWITTER.base(), tweet.chars().count()), (1_110_602, 140));
    assert_eq!(TWITTER.decode(&tweet).unwrap(), [0xff; 351]);
    assert_eq!(TWITTER.decode_exact(&tweet, 350).unwrap_err().kind(), ErrorKind::Overflow);
    assert_eq!(TWITTER.decode_exact(&tweet, 352).unwrap_err().kind(), ErrorKind::Length);
    assert_eq!(TWITTER.encode(&[7]).unwrap_err().kind(), ErrorKind::AmbiguousLength);
    assert_eq!(TWITTER.decode_exact(TWITTER.encode_exact(&[7]), 1).unwrap(), [7]);
}

#[test]
fn an_encoding_that_cannot_fail_has_at_most_256_symbols() {
    let largest = Encoding::from_ranges(['\0'..='\u{ff}'], 300).unwrap();
    for bytes in (0..=300).map(|len| vec![0; len]) {
        assert_eq!(largest.decode(largest.encode_to_string(&bytes)), Ok(bytes));
    }
    let error = Encoding::from_ranges(['\0'..='\u{100}'], 300).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooManySymbols);
}

#[test]
fn an_error_of_length_says_what_was_expected() {
    let short = BASE62.clone().with_short_numbers();
    for (error, expected) in [
        (BASE62.decode_u128("LZ").unwrap_err(), "22 symbols"),
        (BASE62.decode_u64("0".repeat(12)).unwrap_err(), "11 symbols"),
        (BASE62.decode_array::<32>("0").unwrap_err(), "43 symbols"),
        (BASE62.decode_exact("0", 2).unwrap_err(), "3 symbols"),
        (BASE62.decode("0".repeat(47)).unwrap_err(), "46 or 48 symbols"),
        (short.decode_u64("").unwrap_err(), "at least one symbol"),
    ] {
        assert_eq!(
            error.to_string(),
            format!("the text has the wrong length: expected {expected}")
        );
    }
}

#[test]
fn the_whole_code_space_is_an_alphabet() {
    let everything = WideEncoding::from_ranges(['\0'..=char::MAX], 5).unwrap();
    assert_eq!(everything.base(), 0x11_0000 - 0x800);
    assert_eq!(everything.encode(&[0xd8, 0x00]).unwrap(), "\u{e000}");
}

#[test]
fn bad_encodings_are_refused() {
    let kind = |alphabet, size| Encoding::new(alphabet, size).unwrap_err().kind();
    assert_eq!(kind("a", 1), ErrorKind::TooFewSymbols);
    assert_eq!(kind("aba", 1), ErrorKind::RepeatedSymbol);
    assert_eq!(kind("ab", 0), ErrorKind::BlockSize);
    assert_eq!(kind("ab", 65_537), ErrorKind::BlockSize);
    assert_eq!(Encoding::new("ab", 65_536).unwrap().block_size().chars(), 8 * 65_536);
    assert_eq!(BASE62.skipping(" a").unwrap_err().kind(), ErrorKind::RepeatedSymbol);
}

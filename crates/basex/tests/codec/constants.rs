//! Encodings that are built at compile time, and formatting that does not allocate.

use std::fmt::Write;

use basex::{BASE62, Encoding};
use testkit::pattern;

const BINARY: Encoding = Encoding::from_ascii("01", 256);

fn greek() -> Encoding {
    Encoding::from_ranges(['α'..='ω'], 20).unwrap()
}

#[test]
fn a_const_encoding_equals_the_one_built_at_run_time() {
    let ascii: String = (0..128).map(char::from).collect();
    for (base, block) in
        (2..=128).flat_map(|base| (1..=34).chain([255, 256]).map(move |block| (base, block)))
    {
        assert_eq!(
            Encoding::from_ascii(&ascii[..base], block),
            Encoding::new(&ascii[..base], block).unwrap()
        );
    }
    let reordered = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    assert_eq!(Encoding::from_ascii(reordered, 32).encode_to_string([0; 256]), "a".repeat(8 * 43));
    for (alphabet, block) in [("a", 1), ("aba", 1), ("aé", 1), ("ab", 0), ("ab", 257)] {
        assert!(std::panic::catch_unwind(|| Encoding::from_ascii(alphabet, block)).is_err());
    }
}

#[test]
fn display_writes_the_same_text() {
    for encoding in [&BASE62, &greek(), &BINARY, &Encoding::new("01", 1000).unwrap()] {
        for bytes in [0, 1, 33, 351, 5000].map(pattern) {
            let mut text = String::new();
            write!(text, "{}", encoding.display(&bytes)).unwrap();
            assert_eq!(text, encoding.encode_to_string(&bytes));
        }
    }
}

#[test]
fn display_is_aligned_and_shortened_as_a_str_is() {
    for encoding in [&BASE62, &greek()] {
        for bytes in [0, 2, 5000].map(pattern) {
            let (shown, text) = (encoding.display(&bytes), encoding.encode_to_string(&bytes));
            assert_eq!(
                format!("{shown:8}|{shown:*^9000}|{shown:>5.2}"),
                format!("{text:8}|{text:*^9000}|{text:>5.2}")
            );
        }
    }
}

#[test]
fn lengths_are_constants() {
    const BY_REFERENCE: &Encoding = &BINARY;
    const LENGTHS: [usize; 2] = [BASE62.encoded_len(100), BY_REFERENCE.encoded_len(300)];
    const DECODED: [Option<usize>; 2] = [BASE62.decoded_len(135), BASE62.decoded_len(1)];
    assert_eq!((LENGTHS, DECODED), ([135, 2400], [Some(100), None]));
}

//! Numbers and arrays, and decoders that forgive how people type them.

use std::collections::HashSet;
use std::panic::catch_unwind;

use basex::ErrorKind::{Length, Overflow, RepeatedSymbol, Symbol};
use basex::{BASE62, Encoding, Error, ErrorKind, alphabets};
use proptest::prelude::*;

static ULID: Encoding = Encoding::from_ascii(alphabets::CROCKFORD, 16)
    .ignoring_case()
    .with_aliases("OIL", "011")
    .skipping_ascii("-");

fn fault<T: std::fmt::Debug>(outcome: Result<T, Error>) -> (ErrorKind, Option<u64>) {
    let error = outcome.unwrap_err();
    (error.kind(), error.position())
}

#[test]
fn numbers_have_one_width_and_sort() {
    let numbers = [0, 1, 61, 62, 1 << 32, u64::MAX - 1, u64::MAX];
    assert!(numbers.map(|number| BASE62.encode_u64(number)).is_sorted());
    assert_eq!(BASE62.encode_u64(61), "0000000000z");
    assert_eq!(&*BASE62.encode_u64(u64::MAX), "LygHa16AHYF");
    assert_eq!(BASE62.encode_u128(u128::MAX).to_string(), "7n42DGM5Tflk9n8mt7Fhc7");
    let id = BASE62.encode_u64(7);
    assert_eq!(format!("{id:>12}|{id:?}"), " 00000000007|\"00000000007\"");
    assert!(HashSet::from([id]).contains("00000000007"));
}

#[test]
fn a_bad_number_names_its_fault() {
    assert_eq!(fault(BASE62.decode_u64("LygHa16AHYG")), (Overflow, Some(0)));
    assert_eq!(fault(BASE62.decode_u128("7n42DGM5Tflk9n8mt7Fhc8")), (Overflow, Some(0)));
    assert_eq!(fault(BASE62.decode_u64("00000-00000")), (Symbol, Some(5)));
    assert_eq!(fault(BASE62.decode_u64(b"00000000000\xe2")), (Symbol, Some(11)));
    for len in [0, 1, 10, 12, 22, 23, 100] {
        assert_eq!(fault(BASE62.decode_u64("0".repeat(len))).0, Length);
    }
}

static SHORT: Encoding = Encoding::from_ascii(alphabets::BASE62, 32).with_short_numbers();

proptest! {
    #![proptest_config(testkit::seeded(5000))]

    #[test]
    fn short_numbers_are_those_of_the_base62_crate(bits in any::<u128>(), shift in 0..128) {
        let number: u128 = bits >> shift;
        let text = base62::encode(number);
        prop_assert_eq!(SHORT.encode_u128(number), &text);
        prop_assert_eq!(SHORT.encode_u64(number as u64), base62::encode(number as u64));
        for text in [text.clone(), format!("{text:0>22}"), format!("{text:0>60}")] {
            prop_assert_eq!(SHORT.decode_u128(&text), Ok(number));
            prop_assert_eq!(SHORT.decode_u64(&text).ok(), number.try_into().ok());
        }

        let lower_case_first = Encoding::from_ranges(['0'..='9', 'a'..='z', 'A'..='Z'], 32);
        let alternative = lower_case_first.unwrap().with_short_numbers();
        prop_assert_eq!(alternative.encode_u128(number), base62::encode_alternative(number));
    }

    #[test]
    fn short_numbers_are_refused_where_the_base62_crate_refuses(text in "[0-9A-Za-z]{0,22}[-é]?") {
        prop_assert_eq!(SHORT.decode_u128(&text).ok(), base62::decode(&text).ok());
    }
}

#[test]
fn zero_keeps_one_digit() {
    assert_eq!([SHORT.encode_u64(0), SHORT.encode_u128(0)], ["0", "0"]);
}

#[test]
fn an_array_has_exactly_its_length() {
    let text = BASE62.encode_to_string([7; 40]);
    assert_eq!(BASE62.decode_array(&text), Ok([7; 40]));
    assert_eq!(fault(BASE62.decode_array::<41>(&text)).0, Length);
    assert_eq!(fault(BASE62.decode_array::<39>(&text)).0, Length);
    assert_eq!(fault(BASE62.decode_array::<0>(&text)).0, Length);
    assert_eq!(fault(BASE62.decode_array::<2>("6-7")), (Symbol, Some(1)));
}

#[test]
fn a_ulid_is_read_as_people_type_it() {
    // The example of the ULID specification.
    let number = 0x01563e3a_b5d3d676_4c61efb9_9302bd5b;
    assert_eq!(ULID.encode_u128(number), "01ARZ3NDEKTSV4RRFFQ69G5FAV");
    for typed in [
        "01arz3ndektsv4rrffq69g5fav",
        "OLARZ3NDEKTSV4RRFFQ69G5FAV",
        "oi-arz3n-DEKTSV4RRFFQ69G5FAV-",
    ] {
        assert_eq!(ULID.decode_u128(typed), Ok(number));
        assert_eq!(ULID.decode_array(typed), Ok(u128::to_be_bytes(number)));
    }
    assert_eq!(fault(ULID.decode_u128("01ARZ3NDEKTSV4RRFFQ69G5FAU")), (Symbol, Some(25)));
    assert_eq!(fault(ULID.decode_u128("80000000000000000000000000")).0, Overflow);
    let in_another_order = Encoding::from_ascii(alphabets::CROCKFORD, 16)
        .skipping_ascii("-")
        .with_aliases("OIL", "011")
        .ignoring_case();
    assert_eq!(in_another_order, ULID);
}

#[test]
fn an_alias_is_read_deep_in_base62() {
    let bytes = testkit::pattern(3200);
    for alphabet in [alphabets::BASE62.to_owned(), alphabets::BASE62.chars().rev().collect()] {
        let encoding =
            Encoding::from_ascii(&alphabet, 32).with_aliases("_", "Q").skipping_ascii("\n");
        let text = encoding.encode_to_string(&bytes);
        assert_eq!(encoding.decode(text.replace('Q', "_")).unwrap(), bytes);
        for width in [43, 76, 1000] {
            assert_eq!(
                encoding
                    .decode(Vec::from_iter(text.as_bytes().chunks(width)).join(&b'\n'))
                    .unwrap(),
                bytes
            );
        }
    }
}

#[test]
fn what_is_ambiguous_is_refused() {
    let base = || Encoding::from_ascii("0123456789a", 4);
    let cases: [(&(dyn Fn() -> Encoding + std::panic::RefUnwindSafe), &str); 9] = [
        (&|| BASE62.clone().ignoring_case(), "two cases"),
        (&|| base().with_aliases("A", "0").ignoring_case(), "two cases"),
        (&|| base().skipping_ascii("A").ignoring_case(), "two cases"),
        (&|| base().ignoring_case().skipping_ascii("A"), "already stands"),
        (&|| base().with_aliases("1", "0"), "already means"),
        (&|| base().with_aliases("x", "y"), "not in the alphabet"),
        (&|| base().with_aliases("xy", "0"), "one symbol"),
        (&|| base().skipping_ascii("é"), "ASCII"),
        (&|| Encoding::new("αβ", 1).unwrap().ignoring_case(), "ASCII"),
    ];
    for (build, cause) in cases {
        assert!(
            catch_unwind(build).unwrap_err().downcast::<&str>().unwrap().contains(cause),
            "{cause}"
        );
    }
    assert_eq!(fault(ULID.skipping("o")).0, RepeatedSymbol);
}

#[test]
fn each_skipping_adds_to_the_last() {
    for encoding in [&BASE62, &Encoding::new("αβγ", 4).unwrap()] {
        let lenient = encoding.skipping(" \u{a0}").unwrap().skipping("\n\u{2003}").unwrap();
        let text = encoding.encode_to_string(b"hi");
        assert_eq!(lenient.decode(format!(" \u{a0}{text}\n\u{2003}")).unwrap(), b"hi");
    }
}

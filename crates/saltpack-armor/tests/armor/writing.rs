//! The writer against a plain model, and the strict reader.

use std::io::{Read, Write};

use proptest::prelude::*;
use saltpack_armor::{Armor, Dearmor, ErrorKind, MessageType};
use testkit::basex_model::Model;

#[test]
fn lines_have_200_words_of_15() {
    let bytes = testkit::pattern(10_000);
    let digits = Model::base62().encode(&bytes);
    let words: Vec<_> =
        digits.as_bytes().chunks(15).map(|word| str::from_utf8(word).unwrap()).collect();
    let lines: Vec<_> = words.chunks(200).map(|line| line.join(" ")).collect();
    let frame = "SALTPACK DETACHED SIGNATURE.";
    let expected = format!("BEGIN {frame} {}. END {frame}\n", lines.join("\n"));
    assert_eq!(Armor::new(MessageType::Detached).encode(&bytes), expected);
    assert_eq!(
        Armor::new(MessageType::Detached).wrap(0).unwrap().encode(&bytes).lines().count(),
        1
    );
}

#[test]
fn impossible_brands_and_widths_are_refused() {
    let armor = || Armor::new(MessageType::Signed);
    for brand in ["", "TWO WORDS", "É", "A.", &"A".repeat(129)] {
        assert_eq!(armor().brand(brand).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert!(armor().wrap(15).is_err());
    for brand in ["BEGIN", "END", "SALTPACK", "BEGINNER", "xBEGIN", &"b".repeat(128)] {
        let text = armor().brand(brand).unwrap().encode(b"x");
        for dearmor in [Dearmor::strict(), Dearmor::forgiving()] {
            assert_eq!(dearmor.decode(&text).unwrap().0.brand(), Some(brand));
        }
    }
}

#[test]
fn the_strict_reader_takes_what_the_specification_allows_and_no_more() {
    let read = |text: &str| {
        Dearmor::strict()
            .decode(text)
            .map(|(_, bytes)| bytes)
            .map_err(|error| (error.kind(), error.line_and_column().unwrap()))
    };
    let message =
        |body: &str| format!("BEGIN SALTPACK SIGNED MESSAGE.{body}. END SALTPACK SIGNED MESSAGE.");
    assert_eq!(
        read("> BEGIN\n>\tSALTPACK SIGNED  MESSAGE . 6\r\n>x7 .END SALTPACK SIGNED>MESSAGE.\n>"),
        Ok(b"hi".to_vec())
    );
    assert_eq!(read(&message("")), Ok(Vec::new()));
    assert_eq!(read(&message("\r\n6x-7")), Err((ErrorKind::Malformed, (2, 3))));
    assert_eq!(read(&message("zz")), Err((ErrorKind::Malformed, (1, 33))));
    assert_eq!(read(&message("6x70")), Err((ErrorKind::Malformed, (1, 35))));
    assert_eq!(
        read(&message(&format!("\n{} \n0", "zZ".repeat(21)))),
        Err((ErrorKind::Malformed, (3, 1)))
    );
    assert_eq!(read(&(message("") + "\nbye")), Err((ErrorKind::TrailingData, (2, 1))));
    assert_eq!(read(message("").trim_end_matches('.')), Err((ErrorKind::Truncated, (1, 60))));
    for wrong in [
        message("").to_lowercase(),
        message("").replace("END", "END ACME"),
        message("").replacen("SIGNED", "ENCRYPTED", 1),
        message("").replace(" SALTPACK", " TWO WORDS SALTPACK"),
        message("").replacen('.', "!", 1),
    ] {
        assert_eq!(read(&wrong).unwrap_err().0, ErrorKind::Malformed, "{wrong}");
    }
}

proptest! {
    #![proptest_config(testkit::seeded(100))]

    #[test]
    fn any_writes_give_the_same_text_within_the_width(
        len in 0..30_000usize, piece in 1..9000usize, columns in 16..200usize, brand in "[0-9A-Za-z]{1,15}",
    ) {
        let bytes = testkit::pattern(len);
        let armor = Armor::new(MessageType::Encrypted).brand(&brand).unwrap().wrap(columns).unwrap();
        let mut writer = armor.writer(Vec::new());
        bytes.chunks(piece).for_each(|piece| writer.write_all(piece).unwrap());
        let text = String::from_utf8(writer.finish().unwrap()).unwrap();
        prop_assert_eq!(&text, &armor.encode(&bytes));
        prop_assert!(text.lines().all(|line| line.len() <= columns));

        for dearmor in [Dearmor::strict(), Dearmor::forgiving()] {
            let (mut reader, mut read) = (dearmor.reader(text.as_bytes()), Vec::new());
            reader.read_to_end(&mut read).unwrap();
            prop_assert_eq!(&read, &bytes);
            prop_assert_eq!(reader.info().unwrap().brand(), Some(&brand[..]));
        }
    }
}

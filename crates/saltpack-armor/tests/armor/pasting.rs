//! The forgiving reader: mixtures of what pasting does to a text, and what it explains.

use proptest::prelude::*;
use proptest::sample::select;
use saltpack_armor::{Armor, Dearmor, Error, ErrorKind, MessageType};

fn bytes(len: usize) -> Vec<u8> {
    (0..len).map(|index| (index * index * 31 + 200) as u8).collect()
}

fn clean(len: usize) -> String {
    Armor::new(MessageType::Signed).brand("ACME").unwrap().encode(&bytes(len))
}

/// Reads the text whole and in pieces, which must agree.
fn read_in_pieces(dearmor: Dearmor, text: &[u8], piece: usize) -> Result<Vec<u8>, Error> {
    let (mut parser, mut bytes) = (dearmor.parser(), Vec::new());
    text.chunks(piece).for_each(|piece| drop(parser.push(piece, &mut bytes)));
    let result = parser.finish(&mut bytes).map(|()| bytes);
    assert_eq!(result, dearmor.decode(text).map(|(_, bytes)| bytes));
    result
}

fn read(text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
    read_in_pieces(Dearmor::forgiving(), text.as_ref(), 1)
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn what_cannot_be_read_is_explained_with_its_place() {
    // Both while the header is unconfirmed and on the fast path.
    for place in [52, 324] {
        let text = clean(400);
        for (insertion, cause) in [
            ("…", "ellipsis"),
            ("...", "ellipsis"),
            ("<br>", "HTML"),
            ("</p>", "HTML"),
            ("&#62;", "HTML"),
            ("\\n", "JSON"),
            ("=20", "quoted-printable"),
            ("%20", "URL"),
            ("\x1b[0m", "colour codes"),
            ("Ａ", "U+FF21"),
            ("а", "U+0430"),
            (". ", "footer is missing"),
        ] {
            let error = read(format!("Hi,\r\n{}\n{insertion}{}", &text[..place], &text[place..]))
                .unwrap_err();
            assert!(error.cause().contains(cause), "{insertion}: {error}");
            assert_eq!(error.line_and_column(), Some((3, 1)), "{insertion}");
        }
        let error = read(format!("{}-{}", &text[..place], &text[place..])).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!(
                "line 1, column {}: the character '-' (U+002D) does not belong in armor",
                place + 1
            )
        );
    }
}

#[test]
fn a_missing_part_or_another_format_is_named() {
    let text = clean(400);
    let mangled = "\u{feff}─¢û¿saltpackÆ\u{2}\0\0─ and so on";
    for (input, kind, cause) in [
        (" \n".into(), ErrorKind::Truncated, "empty"),
        ("Hello.".into(), ErrorKind::Malformed, "no saltpack message"),
        (text[20..].into(), ErrorKind::Malformed, "header before it is missing"),
        (text[20..text.len() - 2].into(), ErrorKind::Malformed, "header before it is missing"),
        (text[..80].into(), ErrorKind::Truncated, "footer"),
        (text[..text.len() - 3].into(), ErrorKind::Truncated, "footer"),
        (text.replace("END ACME", "END OTHER").into(), ErrorKind::Malformed, "does not match"),
        (text.repeat(2).into(), ErrorKind::TrailingData, "second message"),
        ([&text[..100], &text[119..]].concat().into(), ErrorKind::Malformed, "lost"),
        (text.replace(' ', "&nbsp;").into(), ErrorKind::Malformed, "HTML"),
        ("\n-----BEGIN PGP MESSAGE-----\n".into(), ErrorKind::Malformed, "PGP"),
        ("age-encryption.org/v1\n".into(), ErrorKind::Malformed, "age message"),
        ("AGE-SECRET-KEY-1QQQ".into(), ErrorKind::Malformed, "secret key"),
        (b"\xc4\xe2\x96\xa8saltpack\x92\x02\0".to_vec(), ErrorKind::Malformed, "has no armor"),
        (b"PK\x03\x04".to_vec(), ErrorKind::Malformed, "binary data"),
        (utf16(mangled, u16::to_le_bytes), ErrorKind::Malformed, "PowerShell"),
        ("\u{fffd}\u{fffd}\u{fffd}saltpack\u{fffd}".into(), ErrorKind::Malformed, "PowerShell"),
    ] {
        let error = read(input).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(cause), "{cause}: {error}");
    }
}

#[test]
fn a_frame_without_a_type_is_read_only_in_capitals_and_never_strictly() {
    let text = clean(400).replace("SIGNED ", "");
    let (frame, read) = Dearmor::forgiving().decode(&text).unwrap();
    assert_eq!((frame.has_type(), frame.brand(), read), (false, Some("ACME"), bytes(400)));
    assert!(Dearmor::strict().decode(&text).is_err());
    assert!(Dearmor::forgiving().decode(clean(400) + "Now begin your saltpack message.").is_ok());
}

#[test]
fn a_change_of_case_is_suspected() {
    let suspicion = |text: &str| {
        let mut parser = Dearmor::forgiving().parser();
        let error = parser.push(text.as_bytes(), &mut Vec::new()).err();
        error.or(parser.suspicion()).map(|error| error.to_string())
    };
    assert_eq!(suspicion(&clean(400)), None);
    assert!(suspicion(&clean(400).to_lowercase()).unwrap().contains("lower case"));
    assert!(suspicion(&clean(400).to_uppercase()).unwrap().contains("upper case"));
}

#[test]
fn a_damaged_message_is_not_passed_over_for_the_next() {
    let damaged = clean(400).replacen("MESSAGE. ", "MESSAGE. é", 1);
    assert!(read(damaged + &clean(100)).unwrap_err().cause().contains("U+00E9"));
}

#[test]
fn text_around_and_inside_the_armor_is_limited() {
    let (text, limit) = (clean(400), 1 << 20);
    for (dearmor, filler) in
        [(Dearmor::forgiving(), "#"), (Dearmor::forgiving(), " "), (Dearmor::strict(), " ")]
    {
        for place in
            [0, 330, text.len() - 1].into_iter().filter(|place| filler == " " || *place != 330)
        {
            let padded = |len: usize| {
                dearmor.decode(
                    [&text[..place], &filler.repeat(len), text[place..].trim_end()].concat(),
                )
            };
            assert_eq!(padded(limit).unwrap().1, bytes(400));
            assert_eq!(padded(limit + 1).unwrap_err().kind(), ErrorKind::Limit);
        }
    }
    assert!(Dearmor::forgiving().text_limit(3).decode(format!("Hi! {text}")).is_err());
    assert!(Dearmor::forgiving().text_limit(4).decode(format!("Hi! {text}")).is_ok());
}

const GREETINGS: &[&str] = &[
    "",
    "\u{feff}",
    "Hi. Let us begin\n",
    "Voilà 😀… <a@example.org> wrote:\n\n```text\n",
    "{\"message\": \"",
    "It starts with BEGIN SALTPACK SIGNED MESSAGE. Copy all of it, please.\n",
    "Let us begin the saltpack signed message. ",
    "Here I send a saltpack signed message.\n",
    "-----BEGIN MESSAGE-----\n",
];
const FAREWELLS: &[&str] = &["", "\n", "\"}", "\n```\n-- \nThe end. № 5", " */"];
const PREFIXES: &[&str] =
    &["", "> ", ">>", "# ", "//", " * ", "-- ", "; ", "% ", "\\", "  \\\\", "\t", "│ ", "| > "];
const SUFFIXES: &[&str] = &["", "", " ", " \\", "=", "\" +", " │"];
const BREAKS: &[&str] = &["\n", "\r\n", "\r", "\n\n", "\u{2028}", "\u{85}"];
const SPACES: &[&str] = &[" ", "\u{a0}", "\u{2003}", "\u{3000}", " \u{200b}", "\t", "  "];
const INVISIBLES: &[&str] = &["", "\u{ad}", "\u{200d}", "\u{feff}", "\u{2060}", "\u{202c}"];

proptest! {
    #![proptest_config(testkit::seeded(1500))]

    #[test]
    fn any_mixture_of_pastes_opens(
        (len, columns, every, piece) in (0..500usize, 1..120usize, 1..40usize, 1..200usize),
        (greeting, farewell) in (select(GREETINGS), select(FAREWELLS)),
        (prefix, suffix, line_break) in (select(PREFIXES), select(SUFFIXES), select(BREAKS)),
        (space, invisible) in (select(SPACES), select(INVISIBLES)),
        (is_lower_case, has_last_period, encoding) in (any::<bool>(), any::<bool>(), 0..5),
    ) {
        let mut text = clean(len).trim_end().to_owned();
        if is_lower_case {
            let frame = "ACME SALTPACK SIGNED MESSAGE";
            text = text.replace(frame, &frame.to_lowercase()).replace(". END ", ". end ");
        }
        text.truncate(text.len() - usize::from(!has_last_period));
        let lines = text.as_bytes().chunks(columns).map(|line| {
            let pieces: Vec<_> = line.chunks(every).map(|piece| str::from_utf8(piece).unwrap()).collect();
            format!("{prefix}{}{suffix}", pieces.join(invisible).replace(' ', space))
        });
        let text = format!("{greeting}{}{farewell}", lines.collect::<Vec<_>>().join(line_break));
        let saved = match encoding {
            0 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
            _ => text.clone().into_bytes(),
        };
        prop_assert_eq!(read_in_pieces(Dearmor::forgiving(), &saved, piece), Ok(bytes(len)), "{}", text);
    }

    #[test]
    fn no_insertion_changes_a_digit(len in 0..300usize, place: prop::sample::Index, insertion in "[^0-9A-Za-z]{1,3}") {
        let mut text = clean(len);
        text.insert_str(place.index(text.len()), &insertion);
        prop_assert!(read(&text).is_err() || read(&text) == Ok(bytes(len)));
    }
}

#[test]
fn a_brand_may_have_the_first_word_in_it() {
    for brand in ["BEGIN", "BEGINNER", "REBEGIN", "END"] {
        let text = Armor::new(MessageType::Signed).brand(brand).unwrap().encode(b"hi");
        assert_eq!(Dearmor::forgiving().decode(text).unwrap().0.brand(), Some(brand));
    }
}

#[test]
fn what_is_not_alone_is_other_content_and_the_reverse() {
    for len in [2, 400] {
        let text = clean(len);
        let (start, rest) =
            text.trim_end().trim_end_matches('.').split_at(if len > 2 { 324 } else { 36 });
        // The text before the armor, in the margin of one line, and after the footer's last word.
        for (before, margin, after, is_alone) in [
            ("", "", "", true),
            ("\u{feff}\n\t> ", "\u{a0}\u{200b}>", "\r\n.\n>\x1a", true),
            ("Pay\n", "", ".", false),
            ("BEGIN SALTPACK SIGNED MESSAGE. ", "", ".", false),
            (".", "", ".", false),
            ("**", "", "**.", false),
            ("\0", "", ".", false),
            ("否", "", ".", false),
            ("", "# ", ".", false),
            ("", "\0", ".", false),
            ("", "", " Pay.", false),
            ("", "", "..", false),
            ("", "", ". 否", false),
        ] {
            let document = format!("{before}{start}\n{margin}{rest}{after}");
            let mut parser = Dearmor::forgiving().parser();
            parser.push(document.as_bytes(), &mut Vec::new()).unwrap();
            parser.finish(&mut Vec::new()).unwrap();
            assert_eq!(parser.has_other_content(), !is_alone, "{document}");

            let alone = read_in_pieces(Dearmor::alone(), document.as_bytes(), 1);
            let expected = if is_alone { Ok(bytes(len)) } else { Err(ErrorKind::OtherContent) };
            assert_eq!(alone.map_err(|error| error.kind()), expected, "{document}");
        }
    }
}

#[test]
fn no_byte_is_output_after_other_content_and_all_are_before_it() {
    for (text, expected) in [(format!("Hi. {}", clean(400)), 0), (clean(400) + "Hi.", 400)] {
        for piece in [1, 1000] {
            let (mut parser, mut bytes) = (Dearmor::alone().parser(), Vec::new());
            text.as_bytes().chunks(piece).for_each(|piece| drop(parser.push(piece, &mut bytes)));
            assert!(parser.finish(&mut bytes).is_err());
            assert_eq!(bytes.len(), expected);
        }
    }
}

//! What a document holds besides its messages.

use std::io::{self, Read};

use base64::prelude::*;
use saltpack_extract::Surroundings::{self, BinaryData, Nothing, OtherContent, Quoting};
use saltpack_extract::{FirstMessage, MAX_DOCUMENT_LEN, search};

use crate::{armor, message};

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

/// Each is the text before the armor, in the margin of one line, and after the footer's last word.
const CASES: [(&str, &str, &str, Surroundings); 17] = [
    ("", "", ".\n", Nothing),
    ("\n\t", "\u{a0}\u{2003}\r\n", "", Nothing),
    ("", "", "\n.", Nothing),
    ("", "> ", ".", Quoting),
    ("", "│ ", ".", Quoting),
    ("", "\u{200b}", ".", Quoting),
    ("**", "", "**.", Quoting),
    ("/*\n", "", ".\n*/", Quoting),
    ("Pay.\n", "", ".", OtherContent),
    ("", "$(!)", ".", OtherContent),
    ("", "→", ".", OtherContent),
    ("", "", " Pay.", OtherContent),
    ("", "", " (!).", OtherContent),
    ("", "", "..", OtherContent),
    ("", "", ". Заплатите", OtherContent),
    ("\0\n", "", ".", BinaryData),
    ("", "\0", ".", BinaryData),
];

fn with_margin(text: &str, margin: &str) -> String {
    let line = text[..text.len() * 3 / 4].rfind('\n').unwrap() + 1;
    format!("{}{margin}{}", &text[..line], text[line..].trim_end().trim_end_matches('.'))
}

#[test]
fn each_kind_of_surroundings_is_told_apart() {
    let text = armor(&message(1, 400), 64);
    for (before, margin, after, expected) in CASES {
        let document = format!("{before}{}{after}", with_margin(&text, margin));
        let contents = search(document.as_bytes()).unwrap();
        assert_eq!(
            (contents.messages().len(), contents.surroundings()),
            (1, expected),
            "{document}"
        );
        assert_eq!(expected.has_other_content(), matches!(expected, OtherContent | BinaryData));
        if expected != BinaryData {
            assert_eq!(search(&utf16(&document)).unwrap().surroundings(), expected);
        }
    }
    for (document, expected) in [
        (message(1, 400), Nothing),
        (BASE64_STANDARD.encode(message(1, 400)).into(), Quoting),
        (BASE64_STANDARD.encode(format!("Pay. {text}")).into(), OtherContent),
        ([b"\xe9", text.as_bytes()].concat(), OtherContent),
        (format!("To: b\n\n\0{text}").into(), OtherContent),
        (format!("\nFrom a\nTo: b\n\n\0{text}").into(), OtherContent),
        (format!("Content-Transfer-Encoding: base64\n\n{text}").into(), OtherContent),
    ] {
        let contents = search(&document).unwrap();
        assert_eq!((contents.messages().len(), contents.surroundings()), (1, expected));
    }
    for second in [&text, &armor(&message(2, 400), 64)] {
        let contents = search(format!("{text}{second}").as_bytes()).unwrap();
        assert_eq!(
            (contents.surroundings(), contents.surroundings_of_all()),
            (OtherContent, Nothing)
        );
    }
}

/// Gives one byte at a time around `slow`, so that characters are split there.
struct Uneven<'a> {
    text: &'a [u8],
    position: usize,
    slow: usize,
}

impl Read for Uneven<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = self.slow.saturating_sub(self.position + 200).clamp(1, buffer.len());
        let most = if self.position > self.slow + 200 { buffer.len() } else { most };
        let count = (&self.text[self.position..]).read(&mut buffer[..most])?;
        self.position += count;
        Ok(count)
    }
}

#[test]
fn a_tally_agrees_with_the_search_however_the_text_is_split() {
    let text = armor(&message(1, 300), 64);
    let header = "BEGIN ACME SALTPACK SIGNED MESSAGE ";
    let decoys = [
        (header, "", "", OtherContent),
        ("", "", "7", OtherContent),
        ("", "", "否", OtherContent),
        (". ", "", "", OtherContent),
    ];
    for (before, margin, after, expected) in CASES.into_iter().chain(decoys) {
        let document = format!("{before}{}{after}", with_margin(&text, margin));
        // UTF-16 is never binary data.
        let wide = (expected != BinaryData).then(|| utf16(&document));
        for bytes in wide.into_iter().chain([document.into_bytes()]) {
            for len in [1, 7, 1000] {
                let mut tally = saltpack_extract::Tally::default();
                bytes.chunks(len).for_each(|piece| tally.push(piece));
                let found = tally.finish(saltpack_armor::MessageType::Signed, Some("ACME"));
                assert_eq!(found, expected, "{before:?} {margin:?} {after:?}");
            }
        }
    }
}

#[test]
fn a_tally_knows_the_header_of_each_type() {
    use saltpack_armor::MessageType::{Detached, Encrypted, Signed};
    for message_type in [Encrypted, Signed, Detached] {
        let mut tally = saltpack_extract::Tally::default();
        tally.push(saltpack_armor::Armor::new(message_type).encode(&message(1, 300)).as_bytes());
        assert_eq!(tally.finish(message_type, None), Nothing);
    }
}

#[test]
fn a_tally_knows_a_header_that_names_no_type() {
    let text = armor(&message(1, 300), 30).replace("SIGNED", "");
    // These words have as many letters as the type would.
    for (around, expected) in [("", Nothing), (" PAYBOB ", OtherContent)] {
        let document = format!("{around}{text}{around}");
        assert_eq!(search(document.as_bytes()).unwrap().surroundings(), expected);
        for len in [1, 7, 1000] {
            let mut tally = saltpack_extract::Tally::default();
            document.as_bytes().chunks(len).for_each(|piece| tally.push(piece));
            assert_eq!(tally.finish(saltpack_armor::MessageType::Signed, Some("ACME")), expected);
        }
    }
}

#[test]
fn a_message_that_is_not_kept_has_the_same_surroundings() {
    let text = armor(&message(1, 2_200_000), 64);
    for (before, margin, after, expected) in CASES {
        let document = format!("{before}{}{after}", with_margin(&text, margin));
        let mut encodings = vec![document.clone().into_bytes()];
        encodings.extend((!margin.is_ascii() || before == "**").then(|| utf16(&document)));
        for bytes in encodings {
            let source = Uneven { text: &bytes, position: 99, slow: bytes.len() * 3 / 4 };
            let mut first = FirstMessage::new(bytes[..99].to_vec(), source);
            let known = first.surroundings_before();
            assert_eq!(known, if before.is_empty() { Nothing } else { expected }, "{before:?}");
            io::copy(&mut first, &mut io::sink()).unwrap();
            assert!(first.is_cut());
            let searched = first.search().unwrap();
            assert_eq!(searched.surroundings, expected, "{before:?} {margin:?} {after:?}");
            assert!(searched.streamed == Some(0) && !searched.is_later_copy);
        }
    }
}

#[test]
fn a_body_is_kept_on_request_and_a_later_copy_is_told_from_it() {
    let text = armor(&message(1, 1_600_000), 64);
    for should_keep in [true, false] {
        let twice = text.repeat(2);
        let mut first = FirstMessage::new(Vec::new(), twice.as_bytes());
        first.keep_body(should_keep);
        io::copy(&mut first, &mut io::sink()).unwrap();
        assert_eq!(first.is_cut(), !should_keep);
        let searched = first.search().unwrap();
        assert_eq!((searched.is_later_copy, searched.surroundings), (!should_keep, OtherContent));
    }
}

/// It has the shape of a binary detached signature.
fn signature(number: u8) -> Vec<u8> {
    let header =
        [&b"\xc4\x52\x95\xa8saltpack\x92\x02\x00\x02"[..], &[7; 36], &[number; 32]].concat();
    [&header[..], b"\xc4\x40", &[number; 64]].concat()
}

fn detached(bytes: &[u8]) -> String {
    armor(bytes, 64).replace("SIGNED MESSAGE", "DETACHED SIGNATURE")
}

#[test]
fn joined_signatures_are_split_in_any_mix() {
    let [a, b, c] = [1, 2, 3].map(signature);
    let [text_a, text_b] = [&a, &b].map(|bytes| detached(bytes).into_bytes());
    let cut = b[..147].to_vec();
    let space = b" \n".to_vec();
    for (pieces, expected, surroundings) in [
        (vec![&a, &b, &c], vec![&a, &b, &c], Nothing),
        (vec![&a, &space, &text_b, &c], vec![&a, &b, &c], Nothing),
        (vec![&text_a, &b], vec![&a, &b], Nothing),
        (vec![&a, &b"Bob:".to_vec(), &b], vec![&a, &b], OtherContent),
        (vec![&cut, &a], vec![&cut, &a], Nothing),
        (vec![&cut, &text_a], vec![&cut, &a], Nothing),
        (vec![&text_a, &b[2..].to_vec()], vec![&a], BinaryData),
    ] {
        let contents = search(&pieces.into_iter().flatten().copied().collect::<Vec<_>>()).unwrap();
        let found: Vec<_> = contents.messages().iter().map(|message| message.bytes()).collect();
        assert_eq!(found, expected.iter().map(|bytes| &bytes[..]).collect::<Vec<_>>());
        assert_eq!(contents.surroundings_of_all(), surroundings);
    }
    assert_eq!(search(&a.repeat(2)).unwrap().surroundings(), BinaryData);
    assert_eq!(search(&text_a.repeat(2)).unwrap().surroundings(), OtherContent);
    // Each of these is one binary message, with whatever follows it.
    let attached = [&a[..15], &[1], &a[16..]].concat();
    for file in [[&a[..], b"\n"].concat(), [&a[..], &b, &[0]].concat(), [attached, b].concat()] {
        assert_eq!(search(&file).unwrap().messages()[0].bytes(), file);
    }
}

#[test]
fn a_damaged_signature_is_not_taken_for_a_copy_or_for_prose() {
    let (good, other) = (detached(&signature(1)), detached(&signature(2)));
    let headless = other.split_once('\n').unwrap().1;
    for (document, count) in [
        (format!("{good}{}", &other[..120]), 2),
        (format!("{good}{}", &good[..150]), 1),
        (format!("{good}{headless}"), 2),
        (format!("{headless}{good}"), 2),
        (format!("{good}Copy up to here. END SALTPACK DETACHED SIGNATURE."), 1),
        (format!("{good}{}", headless.replace("END", "THE")), 1),
        (format!("{good}{}", headless.replace("DETACHED", "SIGNED")), 1),
        (format!("{}<wbr>{}{}", &good[..110], &good[110..], &other[..120]), 2),
        (format!("{good}BEGIN SALTPACK DETACHED SIGNATURE. PS incomprehensibilities."), 1),
        (good.replacen(' ', "&nbsp;", 2), 1),
    ] {
        assert_eq!(search(document.as_bytes()).unwrap().messages().len(), count, "{document}");
    }
    let contents = search(headless.as_bytes()).unwrap();
    assert!(
        contents.messages()[0].fault().unwrap().cause().contains("header before it is missing")
    );
}

#[test]
fn a_body_is_cut_between_characters_and_at_the_latest_at_the_limit() {
    let wide = armor(&message(1, 400_000), 0).replace(' ', &"\u{2003}".repeat(20));
    for padding in ["", " ", "  "] {
        let text = wide.replacen("\u{2003}k", &format!("{padding}k"), 1);
        let mut first = FirstMessage::new(Vec::new(), text.as_bytes());
        io::copy(&mut first, &mut io::sink()).unwrap();
        assert!(first.is_cut() && first.search().unwrap().surroundings == Nothing);
    }
    let endless = io::repeat(b'a').take(MAX_DOCUMENT_LEN as u64 + 100_000);
    let start = format!("{}{}", " ".repeat(50_000), &armor(&message(1, 400), 0)[..400]);
    let mut first = FirstMessage::new(start.into(), endless);
    first.keep_body(true);
    io::copy(&mut first, &mut io::sink()).unwrap();
    assert!(first.is_cut());
}

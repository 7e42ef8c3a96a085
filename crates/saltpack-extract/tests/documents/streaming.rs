//! The first message of a text that is not held whole.

use std::io::{self, Read};

use saltpack_extract::{FirstMessage, MAX_DOCUMENT_LEN, Surroundings, find};

use crate::{armor, message};

#[test]
fn the_first_message_streams_and_the_rest_is_kept() {
    let (long, short) = (message(1, 3 << 20), message(2, 200));
    let first = format!("Hello. Here it is.\n{}", armor(&long, 80).trim_end());
    let text = format!("{first}\nAnd then:\n{}", armor(&short, 80));
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for (text, first, is_utf16) in [
        (text.clone().into_bytes(), first.clone().into_bytes(), false),
        (utf16(&text), utf16(&first), true),
    ] {
        let (mut reader, mut read) =
            (FirstMessage::new(text[..100].to_vec(), &text[100..]), Vec::new());
        io::copy(&mut reader, &mut read).unwrap();
        assert!(reader.is_cut() && read == first);
        let (kept, start) = reader.finish().unwrap();
        let messages = find(&kept).unwrap();
        assert!(
            kept.len() < 1 << 20 && start == long[..128] && long.starts_with(messages[0].bytes())
        );
        assert!(messages.len() == 2 && messages[1].bytes() == short);
        assert!(is_utf16 || messages[1].place() == find(&text).unwrap()[1].place());
    }
}

#[test]
fn no_byte_after_the_footer_is_waited_for() {
    let first = format!("Hello. {}", armor(&message(1, 400), 64).trim_end());
    let encodings: [fn(u16) -> Vec<u8>; 3] = [
        |unit| vec![unit as u8],
        |unit| unit.to_le_bytes().into(),
        |unit| unit.to_be_bytes().into(),
    ];
    for encode in encodings {
        let first: Vec<_> = first.encode_utf16().flat_map(encode).collect();
        let text = [&first[..], b"more"].concat();
        let (mut source, mut read, mut byte) = (&text[20..], Vec::new(), [0]);
        let mut reader = FirstMessage::new(text[..20].to_vec(), &mut source);
        while reader.read(&mut byte).unwrap() == 1 {
            read.extend(byte);
        }
        assert_eq!((read, source), (first, &b"more"[..]));
    }
}

#[test]
fn the_length_of_the_body_alone_decides_whether_it_is_cut() {
    for (text_len, message_len, is_cut) in [(900_000, 1 << 20, false), (6000, 2 << 20, true)] {
        let text = "~".repeat(text_len) + "\n" + &armor(&message(1, message_len), 0);
        let mut reader = FirstMessage::new(Vec::new(), text.as_bytes());
        io::copy(&mut reader, &mut io::sink()).unwrap();
        assert_eq!(reader.is_cut(), is_cut);
        let (kept, start) = reader.finish().unwrap();
        assert!(start.len() == 128 && find(&kept).unwrap()[0].bytes().starts_with(&start));
    }
}

#[test]
fn no_more_text_is_kept_than_can_be_searched() {
    for more in [0, 1, 100_000] {
        let text = vec![b'~'; MAX_DOCUMENT_LEN + more];
        let copied = io::copy(&mut FirstMessage::new(Vec::new(), &text[..]), &mut io::sink());
        let unread = FirstMessage::new(Vec::new(), &text[..]).finish().map(|(kept, _)| kept.len());
        let held = FirstMessage::new(text, io::empty()).finish();
        assert_eq!(unread.ok(), (more == 0).then_some(MAX_DOCUMENT_LEN));
        assert_eq!([copied.is_ok(), held.is_ok()], [more == 0; 2]);
    }
}

#[test]
fn what_is_kept_around_a_cut_body_counts_to_the_byte() {
    let first = armor(&message(1, 3 << 20), 80);
    let kept_len = |after: usize| {
        let text = first.as_bytes().chain(io::repeat(b'~').take(after as u64));
        let mut reader = FirstMessage::new(Vec::new(), text);
        io::copy(&mut reader, &mut io::sink()).unwrap();
        reader.finish().ok().map(|(kept, _)| kept.len())
    };
    let room = MAX_DOCUMENT_LEN - kept_len(0).unwrap();
    assert_eq!([kept_len(room), kept_len(room + 1)], [Some(MAX_DOCUMENT_LEN), None]);
}

#[test]
fn a_body_is_kept_on_request_until_it_is_too_long_to_search() {
    let start = format!("BEGIN SALTPACK ENCRYPTED MESSAGE. {}", "A".repeat(500));
    for (len, is_cut) in [(3 << 20, false), (MAX_DOCUMENT_LEN + 100_000, true)] {
        let mut reader = FirstMessage::new(start.clone().into(), io::repeat(b'A').take(len as u64));
        reader.keep_body(true);
        io::copy(&mut reader, &mut io::sink()).unwrap();
        assert_eq!(reader.is_cut(), is_cut);
    }
}

#[test]
fn a_cut_body_keeps_its_number_of_lines() {
    let text = armor(&message(1, 3 << 20), 80);
    let mut reader = FirstMessage::new(Vec::new(), text.as_bytes());
    while reader.read(&mut [0; 10_000]).unwrap() > 0 {}
    let (kept, _) = reader.finish().unwrap();
    assert_eq!(String::from_utf8(kept).unwrap().lines().count(), text.lines().count());
}

#[test]
fn a_cut_splits_no_character() {
    let whole = armor(&message(1, 2 << 20), 0);
    let (start, rest) = whole.split_at(500);
    for shift in ["", " ", "  "] {
        let text = format!("{start}{shift}{}{rest}", "\u{2003}".repeat(20_000));
        let mut reader = FirstMessage::new(Vec::new(), text.as_bytes());
        io::copy(&mut reader, &mut io::sink()).unwrap();
        assert!(reader.is_cut());
        assert!(String::from_utf8(reader.finish().unwrap().0).is_ok());
    }
}

#[test]
fn what_comes_before_the_header_is_known_before_the_end() {
    for (before, expected) in [
        ("\n", Surroundings::Nothing),
        ("Hello\n", Surroundings::OtherContent),
        ("\x7fELF\0\0\0\0\n", Surroundings::BinaryData),
    ] {
        let text = before.to_owned() + &armor(&message(1, 400), 0)[..300];
        let reader = FirstMessage::new(text.into(), io::empty());
        assert_eq!(reader.surroundings_before(), expected);
    }
}

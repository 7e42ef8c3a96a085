//! Whether a document holds anything besides its messages.

use base64::prelude::*;
use saltpack_extract::find;

use crate::{armor, message};

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn is_alone(document: &[u8]) -> bool {
    let contents = find(document).unwrap();
    assert_eq!(contents.len(), 1);
    !contents.surroundings().has_other_content()
}

#[test]
fn only_white_space_and_quoting_may_surround_a_message() {
    let bytes = message(1, 400);
    let text = armor(&bytes, 64);
    assert!(is_alone(&bytes));
    for (document, expected) in [
        (text.clone(), true),
        (text.replace('\n', "\r\n> "), true),
        (text.trim_end().trim_end_matches('.').into(), true),
        (format!("\n\u{a0}{text}\x1a"), true),
        (text.replace('\n', "\n# "), false),
        (format!("Pay.\n{text}"), false),
        (format!("{text}."), false),
        (format!("{text}\0"), false),
        (text.repeat(2), false),
        (format!("To: b\n\n{text}"), false),
        (BASE64_STANDARD.encode(&bytes), false),
        (text[..300].into(), false),
        (armor(&bytes[..300], 64), false),
    ] {
        assert_eq!(is_alone(document.as_bytes()), expected, "{document}");
        assert_eq!(is_alone(&utf16(&document)), expected, "{document}");
    }
}

/// It has the shape of a binary detached signature.
fn signature(number: u8) -> Vec<u8> {
    let header =
        [&b"\xc4\x52\x95\xa8saltpack\x92\x02\x00\x02"[..], &[7; 36], &[number; 32]].concat();
    [&header[..], b"\xc4\x40", &[number; 64]].concat()
}

#[test]
fn joined_signatures_are_split_in_any_mix() {
    let [a, b, c] = [1, 2, 3].map(signature);
    let [text_a, text_b] = [&a, &b].map(|bytes| armor(bytes, 64).into_bytes());
    let encoded = BASE64_STANDARD.encode([&a[..], &b].concat()).into_bytes();
    for (pieces, expected, has_only_messages) in [
        (vec![&a, &b, &c], vec![&a, &b, &c], true),
        (vec![&a, &b" \n".to_vec(), &text_b, &c], vec![&a, &b, &c], true),
        (vec![&text_a, &text_b, &c], vec![&a, &b, &c], true),
        (vec![&a, &a], vec![&a], true),
        (vec![&text_a, &b"Bob:".to_vec(), &text_b], vec![&a, &b], false),
        (vec![&text_a, &b[..147].to_vec()], vec![&a], false),
        (vec![&text_a, &b[2..].to_vec()], vec![&a], false),
        (vec![&encoded], vec![&a, &b], false),
    ] {
        let contents = find(&pieces.into_iter().flatten().copied().collect::<Vec<_>>()).unwrap();
        let found: Vec<_> = contents.iter().map(|message| message.bytes()).collect();
        assert_eq!(found, expected.iter().map(|bytes| &bytes[..]).collect::<Vec<_>>());
        assert_eq!(contents.has_only_messages(), has_only_messages);
        assert!(contents.surroundings().has_other_content());
    }
    assert_eq!(find(&a).unwrap()[0].place(), "the whole input");
    assert_eq!(find(&[&a[..], &b].concat()).unwrap()[1].place(), "part 2");
    assert!(!find(b"").unwrap().has_only_messages());
    // Each of these is one binary message, with whatever follows it.
    let attached = [&a[..15], &[1], &a[16..]].concat();
    for file in [[&a[..], b"\n"].concat(), [&a[..], &b, &[0]].concat(), [attached, b].concat()] {
        assert_eq!(find(&file).unwrap()[0].bytes(), file);
    }
}

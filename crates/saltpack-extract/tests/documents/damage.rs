//! A damaged message counts beside a whole one, unless it is a copy of that.

use base64::prelude::*;
use saltpack_extract::{Error, find};
use serde_json::json;

use crate::saved::assert_finds;
use crate::{armor, message};

/// The same text as it is, and in each encoding that can break armor up.
fn forms(text: &str) -> [String; 5] {
    [
        text.into(),
        format!("Zoë <z@example.org> wrote:\n{text}"),
        format!("<p>{}</p>", text.replace('\n', "<br>").replacen(' ', "&nbsp;", 1)),
        format!("log: {}", json!(text)),
        format!(
            "To: b\nContent-Transfer-Encoding: quoted-printable\n\n{}",
            text.replace(' ', "=20").replace('…', "=E2=80=A6")
        ),
    ]
}

#[test]
fn a_damaged_message_counts_once_in_every_form() {
    let old = armor(&message(1, 400), 64);
    let new = armor(&message(2, 400), 64);
    let (_, headless) = new.split_once('\n').unwrap();
    let without_line = |number| {
        let lines = new.lines().enumerate().filter(|(index, _)| *index != number);
        lines.map(|(_, line)| format!("{line}\n")).collect::<String>()
    };
    for damaged in [
        &new[..75],
        &new[..100],
        &new[..300],
        &new[..new.len() - 10],
        headless,
        &new[300..],
        headless.trim_end().trim_end_matches('.'),
        &new.replace("BEGIN", "BEGN"),
        &without_line(1),
        &without_line(4),
        &format!("{}…{}", &new[..200], &new[400..]),
    ] {
        for text in [format!("{damaged}\n.\n{old}"), format!("{old}\n{damaged}")] {
            for document in forms(&text) {
                let messages = find(document.as_bytes()).unwrap();
                assert_eq!(messages.len(), 2, "{document}");
            }
        }
    }
    let fault = find(headless.as_bytes()).unwrap()[0].fault().unwrap().clone();
    assert!(fault.cause().contains("header before it is missing"));
}

#[test]
fn a_message_without_its_header_counts_at_any_width_and_in_any_company() {
    let old = armor(&message(1, 400), 0);
    for len in 400..432 {
        let new = armor(&message(2, len), 0);
        let headless = new.split_once('.').unwrap().1;
        for width in [16, 20, 32, 40, 64, 72] {
            let lines = headless.as_bytes().chunks(width).map(|line| str::from_utf8(line).unwrap());
            let document = lines.collect::<Vec<_>>().join("\n") + &old;
            assert_eq!(find(document.as_bytes()).unwrap().len(), 2, "{document}");
        }
    }
    let new = armor(&message(2, 400), 0);
    let headless = new.split_once('.').unwrap().1;
    let mail = |text| {
        format!("To: b\nContent-Transfer-Encoding: base64\n\n{}\n", BASE64_STANDARD.encode(text))
    };
    for document in [
        format!("{}\nOn Monday, Bob wrote:\n{old}", headless.trim_end().trim_end_matches('.')),
        format!("{headless}{}", json!(old)),
        format!("{}{headless}", mail(&old)),
        format!("{}\n{}", mail(&old), mail(&new)),
    ] {
        assert_eq!(find(document.as_bytes()).unwrap().len(), 2, "{document}");
    }
}

#[test]
fn a_copy_that_is_cut_anywhere_is_no_other_message() {
    let bytes = message(1, 400);
    let whole = armor(&bytes, 64);
    for len in (40..whole.len() - 5).step_by(7) {
        for after in ["…\n", "\n", "\nSent from a phone\n"] {
            for document in forms(&format!("{}{after}{whole}", &whole[..len])) {
                assert_finds(&document, &bytes);
            }
        }
    }
}

#[test]
fn the_longest_of_several_damaged_copies_stands_for_them() {
    let text = armor(&message(1, 400), 64);
    let document = [100, 300, 400, 200].map(|len| format!("{}…\n", &text[..len])).concat();
    let lens: Vec<_> = find(document.as_bytes()).unwrap().iter().map(|m| m.bytes().len()).collect();
    assert_eq!(lens, [224]);
}

#[test]
fn a_mention_of_a_header_or_a_footer_is_no_message() {
    let bytes = message(1, 400);
    let whole = armor(&bytes, 64);
    for mention in [
        "Copy from BEGIN SALTPACK SIGNED MESSAGE. to. END SALTPACK SIGNED MESSAGE.",
        "Copy up to here. END SALTPACK SIGNED MESSAGE.",
        "BEGIN SALTPACK SIGNED MESSAGE. Incomprehensibilities follow in someVeryLongName.",
    ] {
        assert_finds(&format!("{mention}\n{whole}{mention}"), &bytes);
    }
    let headless = armor(&message(2, 400), 64).split_once('\n').unwrap().1.to_owned();
    let document = format!(
        "{whole}It began with BEGIN SALTPACK SIGNED MESSAGE. Here is the rest.\n{headless}"
    );
    assert_eq!(find(document.as_bytes()).unwrap().len(), 2);
}

#[test]
fn damaged_messages_are_limited() {
    let remains = |count| -> String {
        (0..count).map(|number| format!("aA{number:023}. END SALTPACK MESSAGE.\n")).collect()
    };
    assert_eq!(find(remains(10_000).as_bytes()).unwrap().len(), 10_000);
    assert_eq!(find(remains(10_001).as_bytes()).unwrap_err(), Error::TooManyMessages);
}

#[test]
fn a_token_later_in_the_sentence_does_not_make_a_mentioned_header_a_message() {
    let prose = "is how such a text starts, and ".repeat(5);
    let document =
        format!("BEGIN SALTPACK SIGNED MESSAGE. {prose} my token is {}", "aB3".repeat(20));
    assert!(find(document.as_bytes()).unwrap().is_empty());
}

#[test]
fn of_two_equal_damaged_copies_the_first_is_listed() {
    let cut = &armor(&message(1, 400), 0)[..300];
    let messages = find(format!("{cut}.\nAgain:\n{cut}.\n").as_bytes()).unwrap();
    let places: Vec<_> = messages.into_iter().map(|message| message.place().to_owned()).collect();
    assert_eq!(places, ["line 1"]);
}

#[test]
fn a_message_without_its_header_counts_after_a_json_string() {
    let new = armor(&message(2, 400), 0);
    let (_, headless) = new.split_once('.').unwrap();
    let document = format!("log: {}\n.\n{headless}", json!(armor(&message(1, 400), 64)));
    let messages = find(document.as_bytes()).unwrap();
    assert_eq!(messages.len(), 2);
    assert_eq!(messages[0].frame().unwrap().brand(), Some("ACME"));
}

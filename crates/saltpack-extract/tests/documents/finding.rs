//! Messages in nested documents. The mail is written by `lettre`, and the JSON by `serde_json`.

use base64::prelude::*;
use lettre::message::header::{ContentTransferEncoding, ContentType};
use lettre::message::{Attachment, Body, MultiPart, SinglePart};
use proptest::collection::vec;
use proptest::prelude::*;
use saltpack_extract::{Error, MAX_DOCUMENT_LEN, find};
use serde_json::json;

use crate::{armor, message};

fn wrapped(text: &str, columns: usize) -> String {
    text.as_bytes()
        .chunks(columns)
        .map(|line| str::from_utf8(line).unwrap().to_owned() + "\n")
        .collect()
}

fn found(document: impl AsRef<[u8]>) -> Vec<(Vec<u8>, bool)> {
    let messages = find(document.as_ref()).unwrap();
    messages.iter().map(|message| (message.bytes().to_vec(), message.fault().is_none())).collect()
}

fn escaped(text: &str, style: u8) -> String {
    let text =
        text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    match style % 3 {
        0 => format!(
            "<html><style>p > a {{}}</style><body>{}</body></html>",
            text.replace('\n', "<br/>\n")
        ),
        1 => format!(
            "<div title=\"a>b\">{}</div>",
            text.replace(' ', "&nbsp;").replace('\n', "</div><div>")
        ),
        _ => format!("<pre>{}</pre>", text.replace("SALT", "<b>S&#65;L</b><!-- x --><wbr>&#x54;")),
    }
}

fn mail(content: Vec<u8>, style: u8) -> Vec<u8> {
    use ContentTransferEncoding::{Base64, QuotedPrintable};
    let part = |content_type: &str, bytes: Vec<u8>, encoding| {
        let body = Body::new_with_encoding(bytes, encoding).unwrap();
        SinglePart::builder().header(ContentType::parse(content_type).unwrap()).body(body)
    };
    let builder = lettre::Message::builder()
        .from("a@example.org".parse().unwrap())
        .to("b@example.org".parse().unwrap())
        .subject("Grüße");
    let mixed = || MultiPart::mixed().singlepart(SinglePart::plain("See the file.".to_owned()));
    let mail =
        match (
            style % 6,
            String::from_utf8(content.clone()).ok().filter(|text| !text.contains('\0')),
        ) {
            (0, Some(text)) => builder.body(text),
            (1, Some(_)) => {
                builder.singlepart(part("text/plain; charset=utf-8", content, QuotedPrintable))
            }
            (2, Some(text)) => {
                let utf16 = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                builder.singlepart(part("text/plain; charset=utf-16be", utf16, Base64))
            }
            (3, _) => builder.multipart(MultiPart::related().multipart(mixed().singlepart(part(
                "message/rfc822",
                content,
                Base64,
            )))),
            _ => {
                let attachment = Attachment::new("note".into());
                builder.multipart(mixed().singlepart(
                    attachment.body(content, "application/octet-stream".parse().unwrap()),
                ))
            }
        };
    mail.unwrap().formatted()
}

fn mailbox(mails: [Vec<u8>; 2]) -> Vec<u8> {
    let escaped = |line: &str| {
        format!(
            "{}{line}",
            if line.trim_start_matches('>').starts_with("From ") { ">" } else { "" }
        )
    };
    let entry = |mail: Vec<u8>| {
        String::from_utf8(mail).unwrap().split_inclusive('\n').map(escaped).collect::<String>()
    };
    mails.map(|mail| format!("From a Mon Jan  1\r\n{}\r\n", entry(mail))).concat().into()
}

fn wrap_in(document: Vec<u8>, (layer, style): (u8, u8)) -> Vec<u8> {
    let text = String::from_utf8(document.clone()).ok().filter(|text| !text.contains('\0'));
    match (layer, text) {
        (0, Some(text)) => {
            json!({"a": [1.5, null, {"b\"": [[text]]}], "c": true}).to_string().into()
        }
        (1, Some(text)) => format!("{:#}", json!([{"text": text}])).replace('/', "\\/").into(),
        (2, Some(text)) => {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        (3, _) => wrapped(&BASE64_STANDARD.encode(document), 76).into(),
        (4, _) => mailbox([mail(b"Hello.".into(), 0), mail(document, style)]),
        _ => mail(document, style),
    }
}

proptest! {
    #![proptest_config(testkit::seeded(600))]

    #[test]
    fn messages_are_found_in_any_nesting(
        lens in vec(140..900usize, 1..4),
        (form, style, columns) in (0..8u8, any::<u8>(), prop_oneof![Just(0), 16..100usize]),
        layers in vec((0..8u8, any::<u8>()), 0..4),
    ) {
        let mut messages: Vec<_> = lens.iter().enumerate().map(|(number, len)| message(number, *len)).collect();
        let thread = |messages: &[Vec<u8>]| -> String {
            let quoted = |(depth, bytes): (usize, &Vec<u8>)| {
                let text = format!("On Monday, Zoë <z@example.org> wrote:\n{}", armor(bytes, columns));
                text.lines().map(|line| format!("{}{line}\n", "> ".repeat(depth))).collect::<String>()
            };
            messages.iter().chain(messages.first()).enumerate().map(quoted).collect()
        };
        if form >= 4 {
            messages.truncate(1);
        }
        let document = match form {
            0 | 1 => thread(&messages).into(),
            2 => escaped(&thread(&messages), style).into(),
            3 => messages.iter().map(|bytes| format!("Here:\n{}\n", wrapped(&BASE64_STANDARD.encode(bytes), 64))).collect::<String>().into(),
            4 => messages[0].clone(),
            5 => wrapped(&hex::encode_upper(&messages[0]), 60).into(),
            6 => messages[0].iter().map(|byte| format!("{byte:02x} ")).collect::<String>().into(),
            _ => format!("TOKEN={}\n", BASE64_URL_SAFE_NO_PAD.encode(&messages[0])).into(),
        };
        let document = layers.into_iter().fold(document, wrap_in);
        let expected: Vec<_> = messages.into_iter().map(|bytes| (bytes, true)).collect();
        prop_assert!(found(&document) == expected, "{:?}\n{}", find(&document), String::from_utf8_lossy(&document));
    }
}

#[test]
fn places_count_mails_parts_and_lines() {
    let text = |number| format!("Hello,\n\n{}", armor(&message(number, 200), 64));
    let mailbox = mailbox([mail(text(1).into(), 1), mail(text(2).into(), 5)]);
    let places: Vec<_> =
        find(&mailbox).unwrap().iter().map(|message| message.place().to_owned()).collect();
    assert_eq!(places, ["mail 1, body, line 3", "mail 2, part 2, body, line 3"]);
}

#[test]
fn each_limit_is_refused_by_name() {
    assert_eq!(find(&vec![b' '; MAX_DOCUMENT_LEN + 1]).unwrap_err(), Error::TooLong);
    let mut longest = message(0, 65);
    longest.extend(vec![0; MAX_DOCUMENT_LEN - longest.len()]);
    assert_eq!(find(&longest).unwrap().len(), 1);
    let text = armor(&message(0, 200), 0);
    // Each layer decodes all of it again.
    let layered = format!("&{}{text}{}", "amp;".repeat(29), "~".repeat(400_000));
    assert_eq!(find(layered.as_bytes()).unwrap_err(), Error::TooDeep);
    assert_eq!(found(&layered[..1000]).len(), 1);
    let forwarded = |depth| "Content-Type: message/rfc822\n\n".repeat(depth) + &text;
    assert_eq!(found(forwarded(30)).len(), 1);
    assert_eq!(find(forwarded(100_000).as_bytes()).unwrap_err(), Error::TooDeep);
    assert_eq!(
        find(format!("&{}{text}", "amp;".repeat(1000)).as_bytes()).unwrap_err(),
        Error::TooDeep
    );
    assert_eq!(found(format!("{}{}", "[".repeat(1 << 20), json!(text))).len(), 1);

    let many = |count| (0..count).map(|number| armor(&message(number, 140), 0)).collect::<String>();
    let shortened = (0..9).map(|number| armor(&message(number, 140), 0)[..150].to_owned() + "…\n");
    assert_eq!(found(many(10_000) + &shortened.collect::<String>()).len(), 10_000);
    assert_eq!(find(many(10_001).as_bytes()).unwrap_err(), Error::TooManyMessages);
    assert_eq!(found(text.repeat(20_000)).len(), 1);
}

#[test]
fn no_underline_or_ruler_hides_a_message() {
    let (bytes, marks) = (message(1, 140), || (' '..='~').filter(|c| !c.is_alphanumeric()));
    let text = armor(&bytes, 64);
    for ruler in marks().flat_map(|a| marks().map(move |b| format!("{a}{b}").repeat(40))) {
        for end in ["\n", "\n\n", "\r\n\r\n"] {
            let document = format!("Title{end}{ruler}{end}{text}{ruler}{end}");
            let messages = find(document.as_bytes()).expect(&ruler);
            assert!(messages.len() == 1 && messages[0].bytes() == bytes, "{ruler}");
        }
    }
}

#[test]
fn a_message_is_found_in_the_headers_and_in_the_line_that_starts_a_mail() {
    let [a, b, c] = [1, 2, 3].map(|number| armor(&message(number, 140), 0));
    assert_eq!(found(format!("From Bob: {a}Note: {b}\n{c}")).len(), 3);
}

#[test]
fn a_text_that_only_looks_encoded_is_searched_as_it_is() {
    let text = armor(&message(1, 200), 64);
    for other in ["a=b=20", "x =\n", "\"C:\\Users\\me\""] {
        assert_eq!(found(format!("{other}\n{text}")).len(), 1, "{other}");
    }
    // It has half of an emoji.
    assert_eq!(found(json!(text).to_string().replacen('"', "\"\\ud83d ", 1)).len(), 1);
}

#[test]
fn a_line_that_begins_something_else_is_no_brand() {
    let bytes = message(1, 200);
    let text = armor(&bytes, 64).replace("ACME ", "");
    for line in
        ["-----BEGIN MESSAGE-----", "BEGIN TRANSACTION;", "BEGIN", "begin here", "BEGIN\nWORK"]
    {
        assert_eq!(found(format!("{line}\n{text}")), [(bytes.clone(), true)], "{line}");
    }
}

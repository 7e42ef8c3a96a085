//! Messages as mail programs, editors and browsers save them.

use base64::prelude::*;
use saltpack_extract::find;

use crate::{armor, message};

#[track_caller]
pub fn assert_finds(document: &str, bytes: &[u8]) {
    let messages = find(document.as_bytes()).unwrap();
    let is_right =
        matches!(&messages[..], [only] if only.bytes() == bytes && only.fault().is_none());
    assert!(is_right, "{messages:?}\n{document}");
}

#[test]
fn markup_inside_the_armor_is_read_as_a_browser_does() {
    let bytes = message(1, 400);
    let text = armor(&bytes, 0);
    let long_comment = format!("<!-- {} -->", "an editor's note, ".repeat(20));
    for markup in [
        "<span title='a>b'></span>",
        "<span title=\"it's > 1\" class='say \"a'></span>",
        "<a href=x?y='z>",
        "<!--\nsaved by an editor\n-->",
        &long_comment,
        "<!-->",
        "<!-- a -- b > c --!>",
        "<!--[if mso]><td>Cell</td><![endif]-->",
        "<?xml:namespace prefix = o ?>",
        "<script>if (a < b) c = '</p>';</script>",
        "<style>p > a { color: red }</style>",
        "<O:P></O:P>",
        "&nbsp",
        "&#32",
        "&#10;",
    ] {
        // In the header, while it is unconfirmed, in the body, and in the footer.
        for place in [5, 52, 324, text.len() - 10] {
            assert_finds(&format!("<p>{}{markup}{}</p>", &text[..place], &text[place..]), &bytes);
        }
    }
}

#[test]
fn the_words_of_a_comment_are_no_digits_even_if_they_would_decode() {
    let bytes = message(1, 400);
    let text = armor(&bytes, 0);
    for len in 1..44 {
        let comment = format!("<!--\n{}\n-->", "0".repeat(len));
        assert_finds(&format!("<p>{}{comment}{}", &text[..324], &text[324..]), &bytes);
    }
}

#[test]
fn a_message_counts_where_a_browser_does_not_show_it() {
    let bytes = message(1, 400);
    let escaped = armor(&bytes, 0).replace(' ', "&#32;");
    for page in [
        format!("<!-- <p>{escaped}</p> -->"),
        format!("<script>{escaped}</script>"),
        format!("<input value='{escaped}'>"),
        format!("<textarea>{escaped}</textarea>"),
        format!("If a <b then: {}", armor(&bytes, 0)),
    ] {
        assert_finds(&page, &bytes);
    }
    // Each line is a comment of its own, so the marks are margins.
    let comments: String =
        armor(&bytes, 64).lines().map(|line| format!("<!-- {line} -->\n")).collect();
    assert_finds(&comments, &bytes);
    let page = format!("<p\nclass=a>&#10;<!--\n-->\n{escaped}");
    assert_eq!(find(page.as_bytes()).unwrap()[0].place(), "HTML, line 4");
}

#[test]
fn emphasis_may_surround_the_header_and_the_footer() {
    let bytes = message(1, 400);
    let text = armor(&bytes, 0);
    let [header, body, footer] = [0, 1, 2].map(|index| text.split('.').nth(index).unwrap().trim());
    for mark in ["*", "**", "__", "***", "~~", "`"] {
        assert_finds(&format!("{mark}{header}.{mark} {body}. {mark}{footer}.{mark}"), &bytes);
        assert_finds(
            &format!("{mark}{header}{mark}. {mark}{body}{mark}. {mark}{footer}{mark}."),
            &bytes,
        );
    }
}

#[test]
fn text_before_a_mailbox_or_after_a_base64_body_is_no_part_of_the_message() {
    for len in 400..403 {
        let bytes = message(1, len);
        let lines: Vec<_> = bytes.chunks(57).map(|line| BASE64_STANDARD.encode(line)).collect();
        let mail = format!("To: b\nContent-Transfer-Encoding: base64\n\n{}\n", lines.join("\n"));
        for document in [
            format!("{}   \n{mail}<?xml version=\"1.0\"?>\n<plist/>\n", mail.len()),
            format!("\nFrom a Mon Jan  1\n{mail}"),
            format!("\u{feff}\n \nFrom a Mon Jan  1\n{mail}"),
            format!("{mail}\n-- \nThe list"),
            format!("{mail}________\nUnsubscribe"),
            format!("{mail}Sent from a phone"),
        ] {
            assert_finds(&document, &bytes);
            assert_finds(&document.replace('\n', "\r\n"), &bytes);
        }
        let with_another = format!("{mail}-- \n{}", armor(&message(2, 200), 64));
        assert_eq!(find(with_another.as_bytes()).unwrap().len(), 2);
    }
}

#[test]
fn a_closed_script_does_not_interrupt_a_message_in_a_page_inside_a_page() {
    let bytes = message(1, 300);
    let mut page = armor(&bytes, 64).replace('\n', "<br><script>track()</script>");
    for _ in 0..4 {
        assert_finds(&page, &bytes);
        page = page.replace('&', "&amp;").replace('<', "&lt;");
    }
}

#[test]
fn a_page_may_have_any_number_of_elements_that_are_never_closed() {
    let bytes = message(1, 300);
    let text = armor(&bytes, 64).replace('\n', "<br>");
    for tag in ["<script src=x />", "<style/>", "<iframe src=x />", "<textarea>", "<noscript>"] {
        assert_finds(&format!("<html>{}{text}</html>", tag.repeat(100)), &bytes);
    }
}

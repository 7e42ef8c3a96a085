//! Messages as mail programs, editors and browsers save them.

use base64::prelude::*;
use saltpack_extract::find;

use crate::{armor, message};

#[track_caller]
fn assert_finds(document: &str, bytes: &[u8]) {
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
        format!("If a <b then: {escaped}"),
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
fn a_damaged_signature_counts_whatever_part_of_it_is_lost() {
    let signature =
        |number| armor(&message(number, 126), 0).replace("SIGNED MESSAGE", "DETACHED SIGNATURE");
    let (good, other) = (signature(1), signature(2));
    let body = other.find('.').unwrap() + 2..other.find(". END").unwrap();
    for start in body.clone().step_by(3) {
        for end in (start + 2..body.end).step_by(5).filter(|end| end - start < 100) {
            let document = format!("{good}{}{}", &other[..start], &other[end..]);
            assert_eq!(find(document.as_bytes()).unwrap().len(), 2, "{document}");
        }
    }
    let mention =
        "From BEGIN SALTPACK DETACHED SIGNATURE. to the words END SALTPACK DETACHED SIGNATURE.";
    assert_finds(&format!("{mention}\n{}", good.replace(' ', " <wbr>")), &message(1, 126));
}

fn signature(number: usize) -> String {
    armor(&message(number, 126), 64).replace("SIGNED MESSAGE", "DETACHED SIGNATURE")
}

#[test]
fn a_damaged_signature_counts_whatever_is_in_its_margin() {
    let good = signature(1);
    for margin in ["> ", "% ", "%", "= ", "=> ", "< ", "<< ", "& ", "\\ "] {
        for lost_line in [0, 1] {
            let mut document = good.clone();
            for (number, line) in signature(2).lines().enumerate() {
                if number != lost_line {
                    document += &format!("{margin}{line}\n");
                }
            }
            assert_eq!(find(document.as_bytes()).unwrap().len(), 2, "{document}");
        }
    }
    for half_escape in ["=z1", "=1z"] {
        let document = good.clone() + &signature(2).replacen('\n', &format!("\n{half_escape}"), 1);
        assert_eq!(find(document.as_bytes()).unwrap().len(), 2, "{document}");
    }
}

#[test]
fn an_escape_in_a_signature_is_no_damage() {
    let text = signature(1);
    // It comes after the first word of the body.
    let (start, rest) = text.split_at(text.find('.').unwrap() + 17);
    for escape in ["<wbr>", "</b>", "<!-- a -->", "<?a?>", "&nbsp;", "&#32;", "=20", "=\n", "=\r\n"]
    {
        assert_finds(&format!("{start}{escape}{rest}"), &message(1, 126));
    }
    // At the start of a line, it is in the margin.
    for escape in ["<wbr>", "</b>", "&nbsp;", "&#32;", "=20"] {
        assert_finds(&format!("{start}\n{escape}{rest}"), &message(1, 126));
    }
    for escape in ["\\n", "\\r", "\\t", "\\u0020"] {
        let one_line = format!("Look: \"{start}{escape}{rest}\"").replace('\n', " ");
        assert_finds(&one_line, &message(1, 126));
    }
    let before_the_body = text.replacen('\n', "\\n", 1).replace('\n', " ");
    assert_finds(&format!("Look: \"{before_the_body}\""), &message(1, 126));
}

#[test]
fn a_signature_in_a_box_or_with_a_copy_in_a_link_counts_once() {
    let text = signature(1);
    for mark in ["=", "%"] {
        let boxed: String = text.lines().map(|line| format!("{mark} {line} =\n")).collect();
        assert_finds(&boxed, &message(1, 126));
    }
    let link = text.replace(' ', "+").replace('\n', "%0A");
    assert_finds(&format!("<pre>{text}</pre><a href='?s={link}'>"), &message(1, 126));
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

//! A damaged signature must count beside a good one, and an encoded one must count only once.

use saltpack_extract::{Error, find};

use crate::saved::assert_finds;
use crate::{armor, message};

fn one_line_signature(number: usize) -> String {
    armor(&message(number, 126), 0).replace("SIGNED MESSAGE", "DETACHED SIGNATURE")
}

fn signature(number: usize) -> String {
    armor(&message(number, 126), 64).replace("SIGNED MESSAGE", "DETACHED SIGNATURE")
}

/// Like the signatures of one signer, these have the same bytes before the nonce.
fn signature_by_one_signer(number: usize) -> String {
    let bytes = [&message(1, 126)[..52], &message(number, 126)[52..]].concat();
    armor(&bytes, 64).replace("SIGNED MESSAGE", "DETACHED SIGNATURE")
}

fn sentences(armor: &str) -> [String; 3] {
    let mut sentences = armor.split('.');
    std::array::from_fn(|_| sentences.next().unwrap().to_owned())
}

fn count(document: &str) -> usize {
    find(document.as_bytes()).unwrap().len()
}

/// No layer decodes this.
fn in_link(text: &str) -> String {
    format!("https://example/?s={}\n", text.replace('\n', "%0A"))
}

#[test]
fn a_damaged_signature_counts_whatever_part_of_it_is_lost() {
    let good = one_line_signature(1);
    let other = one_line_signature(2);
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

#[test]
fn a_damaged_signature_counts_whatever_is_in_its_margin() {
    let good = signature(1);
    let marks = ["> ", "% ", "%", "= ", "=", "=> ", "< ", "<", "<< ", "& ", "&", "&#", "\\ ", "\\"];
    for margin in marks {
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
fn a_damaged_signature_counts_even_if_the_damage_looks_like_an_escape() {
    let good = signature_by_one_signer(1);
    let other = signature_by_one_signer(2);
    // From the header to the last digit that the two have in common.
    let common_len = good.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    for place in 0..common_len {
        for mark in ["<", "&", "\\", "=", "%", "<b>", "&amp;", "=41", "%20"] {
            let damaged = format!("{}{mark}{}", &other[..place], &other[place + 1..]);
            for document in [format!("{good}{damaged}"), format!("{damaged}> {good}")] {
                assert!(count(&document) >= 2, "{document}");
            }
        }
    }
}

#[test]
fn a_signature_that_no_layer_decodes_counts_as_damaged_unless_it_is_a_copy() {
    let good = signature_by_one_signer(1);
    assert_eq!(count(&(in_link(&good) + &good)), 1);

    let others = [3, 2].map(|number| in_link(&signature_by_one_signer(number)));
    for [first, second] in [[0, 1], [1, 0]] {
        let document = format!("{}{}{}{good}", in_link(&good), others[first], others[second]);
        let messages = find(document.as_bytes()).unwrap();
        assert_eq!(messages.len(), 2, "{document}");
        assert_eq!(messages[0].place(), "line 2");
        assert!(messages[0].fault().is_some());
    }

    // Damage to a message of another kind does not stand for it.
    let truncated = &armor(&message(4, 400), 64)[..300];
    assert_eq!(count(&format!("{good}{}{truncated}", others[0])), 3);
}

#[test]
fn a_copy_from_a_form_counts_once() {
    let good = one_line_signature(1);
    for (number, expected) in [(1, 1), (2, 2)] {
        let field = one_line_signature(number).trim_end().replace(' ', "+");
        assert_eq!(count(&format!("{good}?s={field}")), expected, "{field}");
    }
}

#[test]
fn a_copy_in_a_link_does_not_hide_a_later_signature_without_a_header() {
    let good = signature_by_one_signer(1);
    let other = signature_by_one_signer(2);
    let headless = other.split_once('.').unwrap().1;
    assert_eq!(count(&format!("{good}{}{headless}", in_link(&good))), 2);
}

#[test]
fn a_damaged_signature_is_not_excused_by_a_later_copy_of_a_good_one() {
    let good = signature_by_one_signer(1);
    let damaged = signature_by_one_signer(2).replacen('\n', "%", 1);
    let copy = good.replace(' ', "%20").replace('\n', "%0A");
    for damaged in [&damaged, &damaged[..200]] {
        assert_eq!(count(&format!("{good}{damaged}\n?s={copy}")), 2, "{damaged}");
    }
}

#[test]
fn a_copy_that_starts_to_decode_does_not_hide_a_later_signature_without_a_header() {
    let good = signature_by_one_signer(1);
    let (start, rest) = good.split_at(good.match_indices('\n').nth(1).unwrap().0);
    let copy = format!("{start}{}", in_link(rest));
    assert_eq!(count(&format!("{good}{copy}")), 1);

    let other = signature_by_one_signer(2);
    let headless = other.split_once('.').unwrap().1;
    assert_eq!(count(&format!("{good}{copy}{headless}")), 2);
}

#[test]
fn a_garbled_signature_counts_even_if_an_escape_comes_late() {
    let good = signature_by_one_signer(1);
    let [header, body, _] = sentences(&signature_by_one_signer(2));
    for lost in 1..60 {
        let document = format!("{good}{header}. {}\nsize=1234\n", &body[1 + lost..]);
        assert_eq!(count(&document), 2, "{document}");
    }
}

#[test]
fn a_damaged_signature_counts_even_without_spaces() {
    let good = signature_by_one_signer(1);
    let [header, body, footer] = sentences(&signature_by_one_signer(2));
    let digits = body.replace([' ', '\n'], "");
    for place in 0..60 {
        let damaged = format!("{header}. {}%{}.{footer}.", &digits[..place], &digits[place + 1..]);
        assert_eq!(count(&format!("{good}{damaged}")), 2, "{damaged}");
    }
}

#[test]
fn a_preview_in_a_page_is_a_copy_once_it_has_86_digits() {
    let good = signature_by_one_signer(1);
    for (number, copies) in [(1, 1), (2, 0)] {
        let [header, body, _] = sentences(&signature_by_one_signer(number));
        let digit_places = body.match_indices(char::is_alphanumeric);
        for (digits, (last, _)) in (1..).zip(digit_places).skip(15) {
            let page = format!("<p>{header}.<br>{}\u{2026}</p><pre>{good}</pre>", &body[..=last]);
            let expected = if digits < 86 { 2 } else { 2 - copies };
            assert_eq!(count(&page), expected, "{page}");
        }
    }
}

#[test]
fn a_damaged_signature_in_a_page_counts_once() {
    let other = signature_by_one_signer(2).replacen('\n', "<br>", 2).replacen('\n', "<br>000", 1);
    let truncated = &other[..other.find("<br>000").unwrap() - 30];
    assert_eq!(count(&format!("{}<p>{truncated}</p>", signature(3))), 2);
}

#[test]
fn a_mention_in_a_page_is_no_signature_even_beside_long_names() {
    let names = "<a class='someVeryLongName otherVeryLongName'></a>";
    let page = format!(
        "BEGIN SALTPACK DETACHED SIGNATURE. {names}. END SALTPACK DETACHED SIGNATURE.\n{}",
        signature(1)
    );
    assert_finds(&page, &message(1, 126));
}

#[test]
fn signatures_in_doubt_are_limited() {
    let mut document = String::new();
    for number in 0..40_001 {
        let word = format!("aA{number:013} ");
        document += &format!("BEGIN SALTPACK DETACHED SIGNATURE. a%{}\n", word.repeat(3));
        if number == 39_999 {
            assert_eq!(count(&document), 1);
        }
    }
    assert_eq!(find(document.as_bytes()).unwrap_err(), Error::TooManyMessages);
}

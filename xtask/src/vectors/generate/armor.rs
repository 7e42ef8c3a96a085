//! Armor as the specification has it. How forgiving a reader is beyond that is its own affair.

use integration::Format;
use integration::forge::Forge;
use testkit::basex_model::Model;
use testkit::pattern;

use super::{CHUNK, Cases, TEXT_LEN};

/// Words of 15, and 200 of them on a line.
fn body(message: &[u8]) -> String {
    let digits: Vec<_> = Model::base62().encode(message).chars().collect();
    let words: Vec<String> = digits.chunks(15).map(String::from_iter).collect();
    words.chunks(200).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n")
}

pub fn add(cases: &mut Cases) {
    let frame = match cases.format {
        Format::Sign => "SALTPACK SIGNED MESSAGE",
        Format::Detached => "SALTPACK DETACHED SIGNATURE",
        _ => "SALTPACK ENCRYPTED MESSAGE",
    };
    let armor = |body: &str| format!("BEGIN {frame}. {body}. END {frame}.\n");
    for length in [0, 5000] {
        let sample = cases.sample(&format!("armor {length}"));
        let text = armor(&body(&Forge::message(&sample, &pattern(length), 1 << 20)));
        cases.ok(&format!("armored-{length}-bytes.txt"), &sample, length, text.into()).writer =
            Some(sample.inputs.clone());
    }
    if cases.version != Some(2) {
        return;
    }

    let sample = cases.sample("armor");
    let message = Forge::message(&sample, &pattern(TEXT_LEN), CHUNK);
    let words = body(&message);
    let text = armor(&body(&message));
    let mut add = |name: &str, expected, released, text: String| {
        cases.add(&format!("armor-{name}.txt"), &sample, expected, released, text.into());
    };
    add("with-brand", "ok", 0, text.replace("SALTPACK", "Example2 SALTPACK"));
    let branded = |len| text.replace("SALTPACK", &format!("{} SALTPACK", "B".repeat(len)));
    add("brand-of-128", "ok", 0, branded(128));
    add("brand-of-129", "malformed", 0, branded(129));
    // The footer gets the same spaces, and is two characters shorter.
    let padded = |len| {
        text.replace(" SALTPACK", &format!("{:1$}SALTPACK", "", len - "BEGIN".len() - frame.len()))
    };
    add("frame-of-512", "ok", 0, padded(512));
    add("frame-of-513", "ok", 0, padded(513));
    add("quoted-word-by-word", "ok", 0, format!("> {}", text.replace(' ', "\r\n>\t")));
    add("payload-quoted", "ok", 0, armor(&words.replace(' ', "\r\n>\t")));
    add("space-before-period", "ok", 0, armor(&format!("{words} ")));
    add("without-spaces", "ok", 0, armor(&words.replace(' ', "")));
    add("block-overflows", "malformed", 0, armor(&format!("zz{}", &words[2..])));
    add("foreign-symbol", "malformed", 0, armor(&words.replacen(' ', "_", 1)));
    add("footer-names-a-brand", "malformed", 3, text.replace("END SALT", "END OTHER SALT"));
    let other = if frame.contains("SIGNED") { "ENCRYPTED" } else { "SIGNED" };
    let other_footer = format!("BEGIN {frame}. {words}. END SALTPACK {other} MESSAGE.\n");
    add("footer-of-another-type", "malformed", 3, other_footer);
    add("footer-missing", "truncated malformed", 3, format!("BEGIN {frame}. {words}"));
    add("around-a-cut-message", "truncated", 2, armor(&body(&message[..message.len() - 1])));
    add("around-trailing-data", "trailing-data", 3, armor(&body(&[&message[..], &[0]].concat())));
}

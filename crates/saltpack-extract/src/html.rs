//! The text of HTML, with its line feeds where they were.

use mail_parser::decoders::html::add_html_token;
use memchr::{memchr, memchr_iter, memchr2};

/// Armor takes it for a line break, but it does not count as a line of the source.
const LINE_SEPARATOR: &str = "\u{2028}";
const MAX_ENTITY_LEN: usize = 34;
const BLOCKS: [&str; 10] = ["br", "p", "div", "li", "tr", "td", "pre", "blockquote", "hr", "body"];

/// `None` if there is no tag and no entity. Comments and scripts are kept, since a message in them
/// must be counted too.
pub fn to_text(html: &[u8]) -> Option<Vec<u8>> {
    let (mut text, mut rest, mut is_changed) = (Vec::new(), html, false);
    let mut has_closing = true;
    while let Some(index) = memchr2(b'<', b'&', rest) {
        text.extend_from_slice(&rest[..index]);
        rest = &rest[index..];
        let len = match rest {
            [b'&', ..] => entity(rest, &mut text),
            [_, b'!', b'-', b'-', ..] => Some(comment(rest)),
            [_, b'/' | b'!' | b'?' | b'a'..=b'z' | b'A'..=b'Z', ..] if has_closing => {
                let len = tag(rest, &mut text);
                has_closing = len.is_some();
                len
            }
            _ => None,
        };
        is_changed |= len.is_some();
        text.extend(len.is_none().then_some(rest[0]));
        rest = &rest[len.unwrap_or(1)..];
    }
    is_changed.then(|| {
        text.extend_from_slice(rest);
        text
    })
}

/// A short comment may split a word, and cannot hold a message. Of a long one, only the start goes.
fn comment(rest: &[u8]) -> usize {
    let start = rest[..rest.len().min(128)].split(|byte| *byte == b'\n').next().unwrap_or_default();
    start.windows(3).position(|end| end == b"-->").map_or(4, |index| index + 3)
}

fn tag(rest: &[u8], text: &mut Vec<u8>) -> Option<usize> {
    let tag = &rest[1..memchr(b'>', rest)?];
    // A `>` in a quoted value does not end the tag.
    let mut len = tag.len() + 2;
    if memchr_iter(b'"', tag).count() % 2 == 1 {
        let more = &rest[len..rest.len().min(len + 256)];
        let end = memchr(b'"', more).and_then(|quote| Some(quote + memchr(b'>', &more[quote..])?));
        len += end.map_or(0, |end| end + 1);
    }
    let name =
        tag.strip_prefix(b"/").unwrap_or(tag).split(|byte| !byte.is_ascii_alphanumeric()).next()?;
    if BLOCKS.iter().any(|block| name.eq_ignore_ascii_case(block.as_bytes())) {
        text.extend_from_slice(LINE_SEPARATOR.as_bytes());
    }
    text.extend(memchr_iter(b'\n', &rest[..len]).map(|_| b'\n'));
    Some(len)
}

fn entity(rest: &[u8], text: &mut Vec<u8>) -> Option<usize> {
    let entity = &rest[..=memchr(b';', &rest[..rest.len().min(MAX_ENTITY_LEN)])?];
    let mut decoded = String::new();
    add_html_token(&mut decoded, Some(entity).filter(|entity| entity.is_ascii())?, false);
    (decoded.as_bytes() != entity).then(|| {
        text.extend_from_slice(if decoded == "\n" { LINE_SEPARATOR } else { &decoded }.as_bytes());
        entity.len()
    })
}

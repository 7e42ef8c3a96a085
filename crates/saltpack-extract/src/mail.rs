//! Mail and mbox files. `mail-parser` reads the headers and the character sets. The parts are split
//! here, one level at a time, so that the search's limits on depth and memory hold for them too.

use mail_parser::decoders::charsets::map::charset_decoder;
use mail_parser::{MessageParser, MimeHeaders};
use memchr::memmem;

use crate::encoded;

const KNOWN_HEADERS: [&str; 9] = [
    "from",
    "to",
    "date",
    "subject",
    "received",
    "message-id",
    "mime-version",
    "content-type",
    "content-transfer-encoding",
];
/// Of the headers that describe the content, no more is parsed.
const MAX_CONTENT_HEADERS_LEN: usize = 64 << 10;

pub enum Body<'a> {
    Parts(Box<dyn Iterator<Item = &'a [u8]> + 'a>),
    Plain(&'a [u8]),
    /// The `trailer` is text after the encoded body, such as Apple Mail and mailing lists add.
    Decoded {
        body: Vec<u8>,
        trailer: &'a [u8],
    },
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|byte| *byte == b'\n')
}

fn header_name(line: &[u8]) -> Option<&[u8]> {
    let len = line.iter().position(|byte| *byte == b':' || !byte.is_ascii_graphic())?;
    (len > 0 && line[len] == b':').then(|| &line[..len])
}

fn is_continuation(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..])
}

/// The headers with the blank line after them, and the body. Without that line, all is body.
fn split(entity: &[u8]) -> (&[u8], &[u8]) {
    let mut len = 0;
    for line in lines(entity) {
        if matches!(line, b"\n" | b"\r\n") {
            return entity.split_at(len + line.len());
        }
        if header_name(line).is_none() && !(len > 0 && is_continuation(line)) {
            break;
        }
        len += line.len();
    }
    (&[], entity)
}

/// Apple Mail puts a line with the length before the headers.
fn without_length(text: &[u8]) -> &[u8] {
    let first = lines(text).next().unwrap_or_default();
    let is_length = first.first().is_some_and(u8::is_ascii_digit)
        && first.trim_ascii().iter().all(u8::is_ascii_digit);
    &text[if is_length { first.len() } else { 0 }..]
}

pub fn is_mail(text: &[u8]) -> bool {
    let mut names = lines(split(without_length(text).trim_ascii_start()).0).filter_map(header_name);
    names.any(|name| KNOWN_HEADERS.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes())))
}

pub fn is_mailbox(text: &[u8]) -> bool {
    text.starts_with(b"From ") && lines(text).nth(1).and_then(header_name).is_some()
}

/// Each `From ` line, and the mail that follows it.
pub fn split_mailbox(mut text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let (from_line, rest) = text.split_at(lines(text).next()?.len());
        let mut starts = memmem::find_iter(rest, b"\nFrom ").map(|index| index + 1);
        let mail;
        (mail, text) =
            rest.split_at(starts.find(|start| is_mailbox(&rest[*start..])).unwrap_or(rest.len()));
        Some((from_line, mail))
    })
}

/// A mailbox puts one more `>` before each line that could pass for the start of a mail.
pub fn unescape(mail: &[u8]) -> Option<Vec<u8>> {
    memmem::find(mail, b">From ")?;
    let mut plain = Vec::with_capacity(mail.len());
    for line in lines(mail) {
        let marks = line.iter().take_while(|byte| **byte == b'>').count();
        let is_escaped = marks > 0 && line[marks..].starts_with(b"From ");
        plain.extend_from_slice(if is_escaped { &line[1..] } else { line });
    }
    Some(plain)
}

/// The headers of a mail or of a part, and its body with the transfer encoding taken off.
pub fn parse(entity: &[u8]) -> (&[u8], Body<'_>) {
    let (headers, body) =
        split(if is_mail(entity) { without_length(entity).trim_ascii_start() } else { entity });
    let mut content_headers = Vec::new();
    let mut is_wanted = false;
    for line in lines(headers) {
        if let Some(name) = header_name(line) {
            is_wanted = name.get(..9).is_some_and(|start| start.eq_ignore_ascii_case(b"content-t"));
        }
        if is_wanted && content_headers.len() + line.len() <= MAX_CONTENT_HEADERS_LEN {
            content_headers.extend_from_slice(line);
        }
    }
    content_headers.extend_from_slice(b"\r\n");
    let Some(parsed) = MessageParser::default().parse_headers(&content_headers) else {
        return (headers, Body::Plain(body));
    };
    let content_type = parsed.content_type();
    if let Some(boundary) = content_type.and_then(|value| value.attribute("boundary")) {
        return (headers, Body::Parts(Box::new(split_parts(body, format!("--{boundary}")))));
    }
    let mut trailer: &[u8] = &[];
    let decoded = match parsed.content_transfer_encoding().map(str::to_ascii_lowercase).as_deref() {
        Some("base64") => {
            let encoded;
            (encoded, trailer) = body.split_at(base64_len(body));
            Some(encoded::base64(encoded))
        }
        Some("quoted-printable") => Some(encoded::quoted_printable(body, false)),
        _ => None,
    };
    // Mail programs call a binary message text, too.
    let bytes = decoded.as_deref().unwrap_or(body);
    let charset =
        content_type.and_then(|value| charset_decoder(value.attribute("charset")?.as_bytes()));
    let text =
        charset.filter(|_| !encoded::is_message(bytes)).map(|decode| decode(bytes).into_bytes());
    match text.or(decoded) {
        Some(body) => (headers, Body::Decoded { body, trailer }),
        None => (headers, Body::Plain(body)),
    }
}

/// The length of `body` up to the first line of prose, markup or rules that follows base64.
fn base64_len(body: &[u8]) -> usize {
    let mut len = 0;
    let mut has_begun = false;
    for line in lines(body) {
        let text = line.trim_ascii();
        let first_word_len = text.iter().position(u8::is_ascii_whitespace);
        let is_prose = first_word_len.is_some_and(|len| len < 16) && !text.starts_with(b">");
        let is_rule = text.starts_with(b"--") || text.starts_with(b"__");
        if has_begun && (is_prose || is_rule || text.contains(&b'<')) {
            break;
        }
        has_begun |= !text.is_empty();
        len += line.len();
    }
    len
}

/// The parts between the lines that start with `delimiter`. What is before and after them comes last.
fn split_parts(body: &[u8], delimiter: String) -> impl Iterator<Item = &[u8]> {
    let mut offset = 0;
    let mut part_start = 0;
    let mut pieces = lines(body).map(Some).chain([None]).filter_map(move |line| {
        let Some(line) = line else { return Some(&body[part_start..]) };
        let line_start = offset;
        offset += line.len();
        let after = line.strip_prefix(delimiter.as_bytes())?.trim_ascii_end();
        matches!(after, b"" | b"--").then(|| {
            // The line break before a delimiter belongs to it.
            let part = &body[std::mem::replace(&mut part_start, offset)..line_start];
            part.strip_suffix(b"\r\n").or(part.strip_suffix(b"\n")).unwrap_or(part)
        })
    });
    let preamble = pieces.next();
    pieces.chain(preamble)
}

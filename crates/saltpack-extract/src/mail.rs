//! Mail and mbox files. `mail-parser` splits them, one level at a time: asked for a whole mail, it would
//! take any depth and any memory.

use std::borrow::Cow;

use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::charsets::map::charset_decoder;
use mail_parser::mailbox::mbox::MessageIterator;
use mail_parser::parsers::MessageStream;
use mail_parser::{MessageParser, MimeHeaders};

use crate::encoded;

const KNOWN_HEADERS: [&str; 5] =
    ["from", "to", "subject", "content-type", "content-transfer-encoding"];
/// The headers of a mail or of a part are parsed this far.
const MAX_HEADERS_LEN: usize = 1 << 20;

pub enum Body<'a> {
    Multipart { body: &'a [u8], boundary: String },
    // Apple Mail and mailing lists add a `trailer` after base64.
    Content { body: Cow<'a, [u8]>, trailer: &'a [u8] },
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split_inclusive(|byte| *byte == b'\n')
}

fn header_name(line: &[u8]) -> Option<&[u8]> {
    let len = line.iter().position(|byte| *byte == b':' || !byte.is_ascii_graphic())?;
    (len > 0 && line[len] == b':').then(|| &line[..len])
}

/// Whether `text` starts with headers, one of which is a mail's, and a blank line.
pub fn is_mail(text: &[u8]) -> bool {
    let mut has_known_header = false;
    for (index, line) in lines(text).enumerate() {
        // Apple Mail puts a line with the length before the headers.
        let is_length = index == 0 && line.trim_ascii().iter().all(u8::is_ascii_digit);
        if let Some(name) = header_name(line) {
            has_known_header |=
                KNOWN_HEADERS.iter().any(|known| name.eq_ignore_ascii_case(known.as_bytes()));
        } else if !is_length && !matches!(line, [b' ' | b'\t', ..]) {
            return has_known_header && line.trim_ascii().is_empty();
        }
    }
    false
}

pub fn is_mailbox(text: &[u8]) -> bool {
    text.starts_with(b"From ") && lines(text).nth(1).and_then(header_name).is_some()
}

pub fn mails(mailbox: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    MessageIterator::new(mailbox).flatten().map(|mail| mail.unwrap_contents())
}

/// The parts of a multipart `body`, and then any text after them.
pub fn parts<'a>(body: &'a [u8], boundary: &'a str) -> impl Iterator<Item = Cow<'a, [u8]>> {
    let mut stream = MessageStream::new(body);
    let mut has_more = stream.seek_next_part(boundary.as_bytes());
    std::iter::from_fn(move || {
        if !has_more {
            return None;
        }
        stream.skip_crlf();
        let (end, part) = stream.mime_part(boundary.as_bytes());
        has_more = end != usize::MAX;
        Some(part)
    })
}

/// The body of a mail or of a part, without its transfer encoding and its character set.
pub fn body(entity: &[u8]) -> Body<'_> {
    let start = &entity[..entity.len().min(MAX_HEADERS_LEN)];
    let Some(headers) = MessageParser::default().parse_headers(start) else {
        return Body::Content { body: entity.into(), trailer: &[] };
    };
    let headers_len = headers.headers().last().map_or(0, |last| last.offset_end as usize);
    let rest = &entity[headers_len..];
    let body = rest.strip_prefix(b"\r\n").or(rest.strip_prefix(b"\n")).unwrap_or(rest);
    let content_type = headers.content_type();
    if let Some(boundary) = content_type.and_then(|value| value.attribute("boundary")) {
        return Body::Multipart { body, boundary: boundary.into() };
    }
    let encoding = headers.content_transfer_encoding().map(str::to_ascii_lowercase);
    let is_base64 = encoding.as_deref() == Some("base64");
    let (body, trailer) = body.split_at(if is_base64 { base64_len(body) } else { body.len() });
    let mut body = match encoding.as_deref() {
        Some("base64") => base64_decode(body).unwrap_or_default().into(),
        Some("quoted-printable") => encoded::quoted_printable(body).into(),
        _ => Cow::Borrowed(body),
    };
    let charset = content_type.and_then(|value| value.attribute("charset"));
    // Mail programs call a binary message text, too.
    if let Some(decode) = charset.and_then(|name| charset_decoder(name.as_bytes()))
        && !encoded::is_message(&body)
    {
        body = decode(&body).into_bytes().into();
    }
    Body::Content { body, trailer }
}

fn base64_len(body: &[u8]) -> usize {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/=".contains(byte);
    lines(body).take_while(|line| line.trim_ascii().iter().all(is_digit)).map(<[u8]>::len).sum()
}

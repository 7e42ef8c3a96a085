//! The encodings and lines of a text.

use std::borrow::Cow;

use saltpack_armor::Utf16;

/// Any text that is not UTF-16 is left as it is.
pub fn to_utf8(text: &[u8]) -> Cow<'_, [u8]> {
    match Utf16::detect(text) {
        Some(utf16) => Cow::Owned(utf16.decode(text).collect::<String>().into_bytes()),
        None => Cow::Borrowed(text),
    }
}

pub fn without_byte_order_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

/// Finds the line numbers of increasing offsets.
#[derive(Default)]
pub struct Lines {
    offset: usize,
    breaks: usize,
}

impl Lines {
    pub fn at(&mut self, text: &[u8], offset: usize) -> usize {
        self.breaks += memchr::memchr_iter(b'\n', &text[self.offset..offset]).count();
        self.offset = offset;
        self.breaks + 1
    }
}

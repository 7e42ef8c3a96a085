use basex::BASE62;
use memchr::{memchr2_iter, memmem, memrchr};

use super::charset::{classify, first_character};
use super::diagnosis::NO_HEADER;
use super::grammar::{OneArmor, read_one};
use super::margins::Margins;
use super::search::{Found, Search, WINDOW};
use crate::frame::FORMAT_NAME;
use crate::read::body::Body;
use crate::read::cursor::Cursor;
use crate::{Error, Frame};

/// The letters of `DETACHED SIGNATURE`, which is the longest end of a frame.
const MAX_TYPE_LEN: usize = 17;

/// A header and the armor after it, or a footer that no readable armor leads to. Made by [`find_all`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence {
    /// The contents of the header. A footer has none.
    pub frame: Option<Frame>,
    /// Where the header or the footer starts in the text, in bytes.
    pub offset: usize,
    /// Whether the armor reaches its footer.
    pub has_footer: bool,
    /// The bytes of the message. If there is a `fault`, these are the bytes before it.
    pub bytes: Vec<u8>,
    /// Why the armor is incomplete or invalid. A header that is only mentioned in prose has one too.
    pub fault: Option<Error>,
}

/// Finds all armor in `text`, in order, and reads each as
/// [`Dearmor::forgiving`](crate::Dearmor::forgiving) does. It takes linear time. For UTF-16, call
/// [`Utf16::decode`](crate::Utf16::decode) first.
pub fn find_all(text: &[u8]) -> impl Iterator<Item = Occurrence> {
    let mut cursor = Cursor::default();
    std::iter::from_fn(move || {
        let mut search = Search::default();
        let (frame, header) = match next_frame(text, &mut search, &mut cursor)? {
            Found::Header(frame, header) => (frame, header),
            Found::Footer(footer) => return Some(lone_footer(footer)),
        };
        let body = Body::new(frame.clone(), header, &cursor);
        let margins = Margins::new(search.has_backslash);
        let OneArmor { blocks, end, fault } =
            read_one(body, margins, cursor, &text[cursor.offset as usize..]);
        // Without a footer the search goes on from the header, since the body may run into the next one.
        cursor = end.unwrap_or(cursor);
        Some(Occurrence {
            frame: Some(frame),
            offset: header.offset as usize,
            has_footer: end.is_some(),
            bytes: BASE62.decode(blocks).expect("each block was checked"),
            fault,
        })
    })
}

fn lone_footer(footer: Cursor) -> Occurrence {
    Occurrence {
        frame: None,
        offset: footer.offset as usize,
        has_footer: true,
        bytes: Vec::new(),
        fault: Some(footer.malformed(NO_HEADER)),
    }
}

/// Moves `cursor` past the next header or footer. Only the text around a format name is read letter by letter.
fn next_frame(text: &[u8], search: &mut Search, cursor: &mut Cursor) -> Option<Found> {
    let mut name_end = cursor.offset as usize;
    loop {
        name_end = find_name_end(text, name_end)?;
        let passed = &text[name_end.min(cursor.offset as usize)..name_end];
        let lines = &passed[..start_of_reach(passed)];
        if !lines.is_empty() {
            cursor.pass_lines(lines);
            *search = Search::default();
        }
        let reach = letter_offsets(&text[name_end..]).nth(MAX_TYPE_LEN);
        let end = reach.map_or(text.len(), |reach| name_end + reach);
        while (cursor.offset as usize) < end
            && let Some((character, len)) = first_character(&text[cursor.offset as usize..])
        {
            let found = search.read(character, classify(character), *cursor);
            cursor.pass(character, len);
            if found.is_some() {
                return found;
            }
        }
        if end == text.len() {
            return search.end_line();
        }
    }
}

/// The end of the next format name that ends after `from`. Anything but other letters may separate its letters.
fn find_name_end(text: &[u8], from: usize) -> Option<usize> {
    let mut ends = memchr2_iter(b'k', b'K', &text[from..]).map(|index| from + index + 1);
    ends.find(|end| {
        let letters = text[..*end].iter().rev().filter(|byte| byte.is_ascii_alphanumeric());
        letters.map(u8::to_ascii_uppercase).take(FORMAT_NAME.len()).eq(FORMAT_NAME.bytes().rev())
    })
}

/// The start of the last line that a frame can start in, if its name ends `text`.
fn start_of_reach(text: &[u8]) -> usize {
    let before = &text[..letter_offsets(text).nth_back(WINDOW).unwrap_or(0)];
    let line = memrchr(b'\n', before).map_or(0, |index| index + 1);
    // The text of a page may have no other line breaks.
    let separator = "\u{2028}".as_bytes();
    line + memmem::rfind(&before[line..], separator).map_or(0, |index| index + separator.len())
}

fn letter_offsets(text: &[u8]) -> impl DoubleEndedIterator<Item = usize> {
    (0..text.len()).filter(|index| text[*index].is_ascii_alphanumeric())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PIECES: [&str; 24] = [
        "BEGIN ",
        "END ",
        "SALTPACK ",
        "SALT\nPACK",
        "saltpack",
        "KEYBASE ",
        "DETACHED SIGNATURE",
        "ENCRYPTED MESSAGE",
        ".",
        " ",
        "\\",
        "\n",
        "\r",
        "\r\n",
        "\x0c",
        "\u{85}",
        "\u{2028}",
        "é",
        "BEGIN SALTPACK ",
        "END SALTPACK ",
        "DETACHED SIGNATURE.",
        "SIGNED MESSAGE\n",
        "Some words of prose that go on for long enough to be skipped, with a k in them",
        "AWordOfSixtyFourLettersThatCouldBeHalfOfABrandOrJustPartOfAHash0",
    ];

    fn every_frame(
        text: &[u8],
        next: fn(&[u8], &mut Search, &mut Cursor) -> Option<Found>,
    ) -> Vec<String> {
        let mut cursor = Cursor::default();
        let describe = || {
            let mut search = Search::default();
            Some(match next(text, &mut search, &mut cursor)? {
                Found::Header(frame, start) => {
                    format!("{frame:?} {start:?} {cursor:?} {}", search.has_backslash)
                }
                Found::Footer(start) => format!("{start:?} {cursor:?}"),
            })
        };
        std::iter::from_fn(describe).collect()
    }

    fn without_skipping(text: &[u8], search: &mut Search, cursor: &mut Cursor) -> Option<Found> {
        while let Some((character, len)) = first_character(&text[cursor.offset as usize..]) {
            let found = search.read(character, classify(character), *cursor);
            cursor.pass(character, len);
            if found.is_some() {
                return found;
            }
        }
        search.end_line()
    }

    proptest! {
        #![proptest_config(testkit::seeded(2000))]

        #[test]
        fn skipping_changes_nothing(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..200)) {
            let text = pieces.concat().into_bytes();
            prop_assert_eq!(every_frame(&text, next_frame), every_frame(&text, without_skipping));
        }
    }
}

use basex::BASE62;

use super::charset::{classify, first_character};
use super::diagnosis::NO_HEADER;
use super::grammar::{OneArmor, read_one};
use super::margins::Margins;
use super::search::{Found, Search};
use crate::read::body::Body;
use crate::read::cursor::Cursor;
use crate::{Error, Frame};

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

/// Moves `cursor` past the next header or footer.
fn next_frame(text: &[u8], search: &mut Search, cursor: &mut Cursor) -> Option<Found> {
    while let Some((character, len)) = first_character(&text[cursor.offset as usize..]) {
        let found = search.read(character, classify(character), *cursor);
        cursor.pass(character, len);
        if found.is_some() {
            return found;
        }
    }
    search.end_line()
}

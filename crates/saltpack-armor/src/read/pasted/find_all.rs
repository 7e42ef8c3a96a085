use basex::BASE62;

use super::charset::{classify, first_character};
use super::grammar::{OneArmor, read_one};
use super::margins::Margins;
use super::search::{Found, Search};
use crate::read::body::Body;
use crate::read::cursor::Cursor;
use crate::{Error, Frame};

/// An armor header found in a text, and the message after it. Made by [`find_all`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence {
    /// The contents of the header.
    pub frame: Frame,
    /// Where the header starts in the text, in bytes.
    pub offset: usize,
    /// Where the last word of the footer ends, if the armor reaches it. Its period may follow.
    pub end: Option<usize>,
    /// The bytes of the message. If there is a `fault`, these are the bytes before it.
    pub bytes: Vec<u8>,
    /// Why the armor is incomplete or invalid. A header that is only mentioned in prose has one too.
    pub fault: Option<Error>,
}

/// Finds every armor header in `text`, in order, and reads each as
/// [`Dearmor::forgiving`](crate::Dearmor::forgiving) does. It takes linear time. For UTF-16, call
/// [`Utf16::decode`](crate::Utf16::decode) first.
pub fn find_all(text: &[u8]) -> impl Iterator<Item = Occurrence> {
    let mut cursor = Cursor::default();
    std::iter::from_fn(move || {
        let mut search = Search::default();
        let (frame, header) = next_header(text, &mut search, &mut cursor)?;
        let body = Body::new(frame.clone(), header, &cursor);
        let margins = Margins::new(search.has_backslash);
        let OneArmor { blocks, end, fault } =
            read_one(body, margins, cursor, &text[cursor.offset as usize..]);
        // Without a footer the search goes on from the header, since the body may run into the next one.
        cursor = end.unwrap_or(cursor);
        Some(Occurrence {
            frame,
            offset: header.offset as usize,
            end: end.map(|end| end.offset as usize),
            bytes: BASE62.decode(blocks).expect("each block was checked"),
            fault,
        })
    })
}

/// Where the first armor header in `text` starts, in bytes. It reads no further than that header.
pub fn find_header(text: &[u8]) -> Option<usize> {
    let (_, header) = next_header(text, &mut Search::default(), &mut Cursor::default())?;
    Some(header.offset as usize)
}

/// Moves `cursor` past the next header, and returns its contents and its start.
fn next_header(text: &[u8], search: &mut Search, cursor: &mut Cursor) -> Option<(Frame, Cursor)> {
    loop {
        let (character, len) = first_character(&text[cursor.offset as usize..])?;
        let found = search.read(character, classify(character), *cursor);
        cursor.pass(character, len);
        if let Some(Found::Header(frame, header)) = found {
            return Some((frame, header));
        }
    }
}

use basex::BASE62;

use super::charset::{classify, first_character};
use super::grammar::read_one;
use super::margins::Margins;
use super::search::{Found, Search};
use crate::read::body::Body;
use crate::read::cursor::Cursor;
use crate::{Error, Frame};

/// A header in a text, and what follows it. Made by [`find_all`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence {
    /// What the header says.
    pub frame: Frame,
    /// Where the header starts in the text, in bytes.
    pub offset: usize,
    /// The bytes of the message, or those before the `fault`.
    pub bytes: Vec<u8>,
    /// Why the armor is not whole. A header that prose only mentions has a fault too.
    pub fault: Option<Error>,
}

/// Every header in `text`, in order, each read as by [`Dearmor::forgiving`](crate::Dearmor::forgiving).
/// The time is in proportion to the text. For UTF-16, call [`decode_utf16`](crate::decode_utf16) first.
pub fn find_all(text: &[u8]) -> impl Iterator<Item = Occurrence> {
    let mut cursor = Cursor::default();
    std::iter::from_fn(move || {
        let mut search = Search::default();
        let (frame, header) = loop {
            let (character, len) = first_character(&text[cursor.offset as usize..])?;
            let found = search.read(character, classify(character), cursor);
            cursor.pass(character, len);
            if let Some(Found::Header(frame, header)) = found {
                break (frame, header);
            }
        };
        // After a fault the search goes on from the header, since the body may run into the next one.
        let (body, margins) =
            (Body::new(frame.clone(), header, &cursor), Margins::new(search.has_backslash));
        let (rest, mut blocks) = (&text[cursor.offset as usize..], Vec::new());
        let fault = read_one(body, margins, &mut cursor, rest, &mut blocks).err();
        let bytes = BASE62.decode(blocks).expect("each block was checked");
        Some(Occurrence { frame, offset: header.offset as usize, bytes, fault })
    })
}

use basex::BASE62;

use super::charset::{classify, first_character};
use super::grammar::read_one;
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
        let (frame, header) = loop {
            let (character, len) = first_character(&text[cursor.offset as usize..])?;
            let found = search.read(character, classify(character), cursor);
            cursor.pass(character, len);
            if let Some(Found::Header(frame, header)) = found {
                break (frame, header);
            }
        };
        // After an error the search goes on from the header, since the body may run into the next one.
        let (body, margins) =
            (Body::new(frame.clone(), header, &cursor), Margins::new(search.has_backslash));
        let (rest, mut blocks) = (&text[cursor.offset as usize..], Vec::new());
        let fault = read_one(body, margins, &mut cursor, rest, &mut blocks).err();
        let bytes = BASE62.decode(blocks).expect("each block was checked");
        Some(Occurrence { frame, offset: header.offset as usize, bytes, fault })
    })
}

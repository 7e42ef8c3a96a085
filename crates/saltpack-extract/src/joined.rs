//! A document that holds nothing but whole messages: one alone, or several that `cat` has joined.

use memchr::{memchr_iter, memmem};
use saltpack_armor::Dearmor;
use saltpack_format::is_well_formed;

/// The start of the list in the header of a signature, up to its two version numbers.
const NAME: &[u8] = b"\x95\xa8saltpack\x92";
const BIN_8: u8 = 0xc4;
const DETACHED_MODE: u8 = 2;
/// The marker and the length of a `bin`.
const PREFIX_LEN: usize = 2;
const SIGNATURE_PACKET_LEN: usize = PREFIX_LEN + 64;

#[derive(Default)]
pub struct Joined<'a> {
    /// Each is the armor of some messages, or a binary detached signature. No other binary message says
    /// where it ends without being read.
    pub pieces: Vec<&'a [u8]>,
    pub message_count: usize,
}

/// `None` if `document` holds anything else.
pub fn split(mut document: &[u8]) -> Option<Joined<'_>> {
    let mut joined = Joined::default();
    while !document.is_empty() {
        let piece;
        let next_signature = find_signature(document).unwrap_or(document.len());
        if next_signature == 0 {
            let len = PREFIX_LEN + usize::from(document[1]) + SIGNATURE_PACKET_LEN;
            piece = document.get(..len).filter(|bytes| is_well_formed(bytes))?;
            joined.message_count += 1;
        } else {
            piece = &document[..next_signature];
            joined.message_count += count_armored(piece)?;
        }
        joined.pieces.push(piece);
        document = &document[piece.len()..];
    }
    (joined.message_count > 0).then_some(joined)
}

fn find_signature(document: &[u8]) -> Option<usize> {
    memmem::find_iter(document, NAME).find_map(|name| {
        let start = name.checked_sub(PREFIX_LEN)?;
        let mode = *document.get(name + NAME.len() + 2)?;
        (document[start] == BIN_8 && mode == DETACHED_MODE).then_some(start)
    })
}

fn count_armored(mut text: &[u8]) -> Option<usize> {
    let mut count = 0;
    while !text.is_empty() {
        // Armor has three periods. The last message takes the rest of the text.
        let mut periods = memchr_iter(b'.', text).skip(2);
        let len = match (periods.next(), periods.next()) {
            (Some(third), Some(_)) => third + 1,
            _ => text.len(),
        };
        let (_, bytes) = Dearmor::alone().decode(&text[..len]).ok()?;
        if !is_well_formed(&bytes) {
            return None;
        }
        text = &text[len..];
        count += 1;
    }
    Some(count)
}

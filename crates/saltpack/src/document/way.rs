//! Decides whether an input is streamed or searched. Only its bytes count, and not when they arrive.

use std::io;

use saltpack_armor::Dearmor;
use saltpack_format::is_binary;

use super::choice::Rules;
use super::input::Input;
use crate::{Inspector, Mode};

/// More than the header of a signature, and less than any message.
const START_LEN: usize = 128;
/// Armor that has no footer within this length is streamed.
const LONG_ARMOR_LEN: usize = 4 << 20;
/// Its digits are thrown away, so they should not take much memory.
const PIECE_LEN: usize = 64 << 10;

pub(super) enum Way {
    /// The input is one message, which is opened as it arrives.
    Stream,
    /// The input is read whole, and searched for messages.
    Search,
}

impl Way {
    pub fn of(input: &mut Input<'_>, rules: Rules) -> io::Result<Self> {
        let start = input.peek(START_LEN)?;
        let is_streamed = if is_binary(start) == Some(true) {
            // A file may hold several of those.
            !is_detached_signature(start)
        } else {
            rules.number.is_none() && is_long_armor(input.peek(LONG_ARMOR_LEN)?)
        };
        Ok(if is_streamed { Self::Stream } else { Self::Search })
    }
}

fn is_detached_signature(start: &[u8]) -> bool {
    Inspector::new().inspect(start).is_ok_and(|header| header.mode() == Mode::DetachedSignature)
}

fn is_long_armor(start: &[u8]) -> bool {
    if start.len() < LONG_ARMOR_LEN {
        return false;
    }
    let mut parser = Dearmor::alone().digit_parser();
    for piece in start.chunks(PIECE_LEN) {
        // The parser would read on through prose, to word its error.
        if parser.push(piece, &mut Vec::new()).is_err() || parser.has_other_content() {
            return false;
        }
    }
    parser.frame().is_some() && !parser.has_footer()
}

//! Judges what surrounds one armored message as its text streams by, without searching it.

use memchr::memchr;
use saltpack_armor::{MessageType, Utf16};
use saltpack_format::is_binary;

use crate::surroundings::{MarginTally, Surroundings};

/// Enough to tell the encoding of a text.
const START_LEN: usize = 64;
/// The last letters of a header that names no type.
const UNTYPED: &str = "SALTPACKMESSAGE";

/// Says what an input holds besides its message, for a program that has opened it with a streaming
/// reader. It takes no memory, and none of the code that [`search`](crate::search) needs.
///
/// Armor has three periods, and its header and footer have a known number of letters. Any further period
/// or letter is other content.
#[derive(Default)]
pub struct Tally {
    start: Vec<u8>,
    /// `None` until the start is known, and for a binary message.
    margins: Option<MarginTally>,
    periods: usize,
    /// Before the first period, and after the second.
    outer_letters: [usize; 2],
    /// The last letters before the first period.
    header_end: [u8; UNTYPED.len()],
}

impl Tally {
    /// Takes the next piece of the input.
    pub fn push(&mut self, mut piece: &[u8]) {
        if self.start.len() < START_LEN {
            let (head, rest) = piece.split_at(piece.len().min(START_LEN - self.start.len()));
            self.start.extend_from_slice(head);
            piece = rest;
            if self.start.len() == START_LEN && is_binary(&self.start) != Some(true) {
                self.margins = Some(MarginTally::new(Utf16::detect(&self.start)));
                self.count(&self.start.clone());
            }
        }
        self.count(piece);
    }

    /// The result for an input whose message has opened, and has this type and `brand`.
    pub fn finish(&self, message_type: MessageType, brand: Option<&str>) -> Surroundings {
        let Some(margins) = &self.margins else { return Surroundings::Nothing };
        let name = match message_type {
            _ if self.header_end == UNTYPED.as_bytes() => UNTYPED,
            MessageType::Signed => "SALTPACKSIGNEDMESSAGE",
            MessageType::Detached => "SALTPACKDETACHEDSIGNATURE",
            _ => "SALTPACKENCRYPTEDMESSAGE",
        };
        let frame_len = brand.map_or(0, str::len) + name.len();
        let expected = ["BEGIN".len() + frame_len, "END".len() + frame_len];
        if self.periods > 3 || self.outer_letters != expected {
            return margins.total().max(Surroundings::OtherContent);
        }
        margins.total()
    }

    fn count(&mut self, mut text: &[u8]) {
        let Some(margins) = &mut self.margins else { return };
        loop {
            let period = memchr(b'.', text);
            let part = &text[..period.unwrap_or(text.len())];
            // Text without a period takes the tally's quick path.
            margins.push(part);
            if self.periods != 1 {
                let letters = part.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
                self.outer_letters[usize::from(self.periods > 0)] += letters;
            }
            if self.periods == 0 {
                for letter in part.iter().filter(|byte| byte.is_ascii_alphanumeric()) {
                    self.header_end.rotate_left(1);
                    self.header_end[UNTYPED.len() - 1] = *letter;
                }
            }
            let Some(period) = period else { return };
            margins.push(b".");
            self.periods += 1;
            text = &text[period + 1..];
        }
    }
}

impl std::fmt::Debug for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Tally").finish_non_exhaustive()
    }
}

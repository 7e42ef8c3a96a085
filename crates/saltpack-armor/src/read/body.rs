//! The digits between the header and the footer, for both readers.

use basex::BASE62;

use super::cursor::Cursor;
use crate::frame::END;
use crate::{BLOCK_DIGITS, Error, ErrorKind, Frame, words};

/// The length of text that is stripped at a time, so that its digits stay in the cache.
const RUN: usize = 24 << 10;
/// The digits of 32 bytes of 0xff. They sort as their values do, so a later block overflows.
const LARGEST_BLOCK: &[u8; BLOCK_DIGITS] = b"yhjskwdA6OZ1AL1YmHWZWm8LLG7HjnuCA2j5rOw8Xp1";

pub(crate) struct Body {
    pub frame: Frame,
    pub header_place: Cursor,
    /// It starts with the digits of a block that is not yet whole.
    scratch: Vec<u8>,
    pub digits: u64,
    first_block: Vec<u8>,
    /// The offset after the latest letter of the armor.
    pub last_letter_end: u64,
}

impl Body {
    pub fn new(frame: Frame, header_place: Cursor, start: &Cursor) -> Self {
        Self {
            frame,
            header_place,
            scratch: Vec::new(),
            digits: 0,
            first_block: Vec::new(),
            last_letter_end: start.offset,
        }
    }

    /// The fast path: reads digits and white space from the start of `text`, and returns the length
    /// read. It appends the digits of whole blocks, which it has checked will decode.
    pub fn read(
        &mut self,
        text: &[u8],
        cursor: &mut Cursor,
        limit: u64,
        blocks: &mut Vec<u8>,
    ) -> Result<usize, Error> {
        // A gap inside one run is then within the limit.
        let text = &text[..text.len().min(RUN).min(limit.clamp(1, RUN as u64) as usize)];
        let waiting = self.partial_block().len();
        self.scratch.resize(self.scratch.len().max(waiting + text.len() + words::SLACK), 0);
        let (read, count) = words::strip(text, &mut self.scratch[waiting..]);
        let text = &text[..read];
        let digits = &self.scratch[waiting..][..count];

        let start = *cursor;
        let first_letter = text.iter().position(u8::is_ascii_alphanumeric).unwrap_or(read);
        self.check_gap(&start.after_clean(&text[..first_letter]), limit)?;
        self.first_block.extend(digits.iter().take(BLOCK_DIGITS - self.first_block.len()));
        let whole = self.scratch[..waiting + count].as_chunks().0;
        let overflow = whole.iter().position(|block| block[0] >= b'y' && block > LARGEST_BLOCK);
        blocks.extend_from_slice(whole[..overflow.unwrap_or(whole.len())].as_flattened());
        if let Some(index) = overflow {
            let mut places = (0..read).filter(|index| text[*index].is_ascii_alphanumeric());
            let last_digit = places.nth((index + 1) * BLOCK_DIGITS - waiting - 1);
            return Err(self.damaged(&start.after_clean(&text[..last_digit.unwrap_or(read)])));
        }
        let whole_len = whole.len() * BLOCK_DIGITS;
        self.scratch.copy_within(whole_len..waiting + count, 0);
        self.digits += count as u64;
        if let Some(last) = text.iter().rposition(u8::is_ascii_alphanumeric) {
            self.last_letter_end = start.offset + last as u64 + 1;
        }
        cursor.pass_clean(text);
        Ok(read)
    }

    pub fn check_gap(&self, cursor: &Cursor, limit: u64) -> Result<(), Error> {
        cursor.check_distance(self.last_letter_end, limit, "between the words of the armor")
    }

    /// Appends the last, short block. `period` is where the body ended.
    pub fn finish(&self, period: &Cursor, blocks: &mut Vec<u8>) -> Result<(), Error> {
        BASE62.decode(self.partial_block()).map_err(|_| self.damaged(period))?;
        blocks.extend_from_slice(self.partial_block());
        Ok(())
    }

    fn partial_block(&self) -> &[u8] {
        &self.scratch[..(self.digits % BLOCK_DIGITS as u64) as usize]
    }

    /// A real first block has letters of both cases.
    pub fn suspicion(&self) -> Option<Error> {
        let lower = self.first_block.iter().filter(|digit| digit.is_ascii_lowercase()).count();
        let upper = self.first_block.iter().filter(|digit| digit.is_ascii_uppercase()).count();
        let case = match (lower, upper) {
            (20.., 0) => "lower",
            (0, 20..) => "upper",
            _ => return None,
        };
        Some(
            self.header_place.malformed(format!(
                "the message was changed to {case} case, which loses its content"
            )),
        )
    }

    pub fn footer(&self) -> String {
        self.frame.words(END).join(" ")
    }

    pub fn footer_missing(&self, end: &Cursor) -> Error {
        end.error(
            ErrorKind::Truncated,
            format!("the text is cut short: the footer \"{}.\" is missing", self.footer()),
        )
    }

    pub fn footer_differs(&self, place: &Cursor) -> Error {
        place.malformed(format!(
            "the footer does not match the header: it should be \"{}.\"",
            self.footer()
        ))
    }

    fn damaged(&self, place: &Cursor) -> Error {
        let cause =
            "the armor is damaged: characters were lost, added or changed before this point";
        self.suspicion().unwrap_or_else(|| place.malformed(cause))
    }
}

#[test]
fn the_largest_block_is_all_ones() {
    assert_eq!(BASE62.decode(LARGEST_BLOCK).unwrap(), [0xff; 32]);
}

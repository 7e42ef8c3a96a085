//! Writes armor. The text of each part of a message depends only on its offset.

use basex::BASE62;

use crate::frame::{BEGIN, END, is_brand};
use crate::words::{self, WORD_LEN};
use crate::{BLOCK_DIGITS, Error, ErrorKind, Frame, MessageType};

const WORDS_PER_LINE: u64 = 200;
/// The number of blocks that are encoded at a time, so that their digits stay in the cache.
const BLOCKS_AT_A_TIME: usize = 256;

/// Settings for writing armor.
///
/// ```
/// use saltpack_armor::{Armor, MessageType};
///
/// let text = Armor::new(MessageType::Signed).brand("ACME")?.encode(b"hi");
/// assert_eq!(text, "BEGIN ACME SALTPACK SIGNED MESSAGE. 6x7. END ACME SALTPACK SIGNED MESSAGE.\n");
/// # Ok::<(), saltpack_armor::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Armor {
    frame: Frame,
    columns: Option<usize>,
}

impl Armor {
    /// The number of bytes in a base62 block.
    pub const BLOCK_LEN: usize = 32;

    /// Armor with no brand and the specification's spacing: words of 15 characters, and 200 words on a
    /// line.
    pub fn new(message_type: MessageType) -> Self {
        Self { frame: Frame { message_type: Some(message_type), brand: None }, columns: None }
    }

    /// Sets the type of the message.
    pub fn message_type(mut self, message_type: MessageType) -> Self {
        self.frame.message_type = Some(message_type);
        self
    }

    /// Names the application in the header and the footer.
    ///
    /// # Errors
    /// If `brand` is not 1 to 128 ASCII letters and digits.
    pub fn brand(mut self, brand: &str) -> Result<Self, Error> {
        if !is_brand(brand) {
            return Err(Error::new(
                ErrorKind::InvalidInput,
                "a brand is 1 to 128 ASCII letters and digits",
                None,
            ));
        }
        self.frame.brand = Some(brand.to_owned());
        Ok(self)
    }

    /// Limits lines to `columns` characters, unless the brand is longer. With 0, the armor is one line.
    ///
    /// # Errors
    /// If `columns` is 1 to 15, which is too short for a word and a period.
    pub fn wrap(self, columns: usize) -> Result<Self, Error> {
        if (1..=WORD_LEN).contains(&columns) {
            return Err(Error::new(
                ErrorKind::InvalidInput,
                "a line has 16 columns or more, or 0 for one long line",
                None,
            ));
        }
        Ok(Self { columns: Some(columns), ..self })
    }

    /// Encodes `bytes` as armor.
    pub fn encode(&self, bytes: &[u8]) -> String {
        let mut text = Vec::with_capacity(bytes.len() / 2 * 3 + 128);
        self.append_header(&mut text);
        self.append_body(0, bytes, &mut text);
        self.append_footer(&mut text);
        String::from_utf8(text).expect("armor is ASCII")
    }

    /// The length of the armor of `len` bytes, or `None` if it does not fit in a `u64`.
    pub fn encoded_len(&self, len: u64) -> Option<u64> {
        let mut frames = Vec::new();
        self.append_header(&mut frames);
        self.append_footer(&mut frames);
        let last_block = BASE62.encoded_len((len % Self::BLOCK_LEN as u64) as usize);
        let digits = digits_of_whole_blocks(len)?.checked_add(last_block as u64)?;
        let gaps = digits.saturating_sub(1) / WORD_LEN as u64;
        digits.checked_add(gaps)?.checked_add(frames.len() as u64)
    }

    /// Appends the header. This, `append_body` and `append_footer` let several threads encode parts of
    /// one message.
    pub fn append_header(&self, text: &mut Vec<u8>) {
        self.append_frame(BEGIN, text);
        text.push(self.gap_at_frame());
    }

    /// Appends the words of `bytes`, which start at `offset` in the message. All parts but the last
    /// must be whole [blocks](Self::BLOCK_LEN).
    ///
    /// # Panics
    /// If `offset` is inside a block, or the part ends past 2^63 bytes.
    pub fn append_body(&self, offset: u64, bytes: &[u8], text: &mut Vec<u8>) {
        assert!(offset.is_multiple_of(Self::BLOCK_LEN as u64), "a part starts inside a block");
        assert!(
            offset.saturating_add(bytes.len() as u64) <= 1 << 63,
            "a part ends past 2^63 bytes"
        );
        let words_per_line = match self.columns {
            None => WORDS_PER_LINE,
            Some(0) => u64::MAX,
            Some(columns) => (columns / (WORD_LEN + 1)) as u64,
        };
        let mut digits_before = digits_of_whole_blocks(offset).expect("the offset is checked");
        let mut digits =
            vec![0; bytes.len().div_ceil(Self::BLOCK_LEN).min(BLOCKS_AT_A_TIME) * BLOCK_DIGITS];
        text.reserve(bytes.len() / 30 * BLOCK_DIGITS + 64);
        for blocks in bytes.chunks(BLOCKS_AT_A_TIME * Self::BLOCK_LEN) {
            let count = BASE62.encode_into(blocks, &mut digits).expect("there is room");
            words::append(&digits[..count], digits_before, words_per_line, text);
            digits_before += count as u64;
        }
    }

    /// Appends the period that ends the body, the footer, and a line break.
    pub fn append_footer(&self, text: &mut Vec<u8>) {
        text.extend([b'.', self.gap_at_frame()]);
        self.append_frame(END, text);
        text.push(b'\n');
    }

    fn width(&self) -> Option<usize> {
        self.columns.filter(|columns| *columns > 0)
    }

    fn gap_at_frame(&self) -> u8 {
        if self.width().is_some() { b'\n' } else { b' ' }
    }

    fn append_frame(&self, first: &'static str, text: &mut Vec<u8>) {
        let sentence = self.frame.words(first).join(" ") + ".";
        let mut line_start = text.len();
        for (index, word) in sentence.split(' ').enumerate() {
            if index > 0
                && self
                    .width()
                    .is_some_and(|width| text.len() - line_start + 1 + word.len() > width)
            {
                text.push(b'\n');
                line_start = text.len();
            } else if index > 0 {
                text.push(b' ');
            }
            text.extend_from_slice(word.as_bytes());
        }
    }
}

fn digits_of_whole_blocks(len: u64) -> Option<u64> {
    (len / Armor::BLOCK_LEN as u64).checked_mul(BLOCK_DIGITS as u64)
}

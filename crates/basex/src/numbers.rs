//! Integers at a fixed width, for IDs.

use crate::alphabet::Alphabet;
use crate::base62::{self, Order};
use crate::{Encoding, Error, SmallString};

impl Encoding {
    /// Encodes `number` as one block of 8 bytes, whatever the block size. So every text has the same
    /// length, and if the alphabet is in ascending order, the texts sort as their numbers do.
    ///
    /// ```
    /// assert_eq!(basex::BASE62.encode_u64(1337), "000000000LZ");
    /// assert_eq!(basex::BASE62.decode_u64("000000000LZ"), Ok(1337));
    /// ```
    #[inline]
    pub fn encode_u64(&self, number: u64) -> SmallString {
        if self.base62 == Some(Order::Saltpack) {
            return SmallString::of_ascii(base62::encode_u64(number));
        }
        self.encode_any_number(number.into(), 8)
    }

    /// Like [`encode_u64`](Self::encode_u64), as one block of 16 bytes.
    #[inline]
    pub fn encode_u128(&self, number: u128) -> SmallString {
        if self.base62 == Some(Order::Saltpack) {
            return SmallString::of_ascii(base62::encode_u128(number));
        }
        self.encode_any_number(number, 16)
    }

    /// Decodes what [`encode_u64`](Self::encode_u64) writes.
    ///
    /// # Errors
    /// If a character is not in the alphabet, the text has another length, or the number is too large.
    #[inline]
    pub fn decode_u64(&self, text: impl AsRef<[u8]>) -> Result<u64, Error> {
        match self.decode_plain_number(text.as_ref()) {
            Some([word]) => Ok(word),
            None => self.decode_any_number(text.as_ref()).map(u64::from_be_bytes),
        }
    }

    /// Decodes what [`encode_u128`](Self::encode_u128) writes.
    ///
    /// # Errors
    /// As for [`decode_u64`](Self::decode_u64).
    #[inline]
    pub fn decode_u128(&self, text: impl AsRef<[u8]>) -> Result<u128, Error> {
        match self.decode_plain_number(text.as_ref()) {
            Some([low, high]) => Ok(u128::from(high) << 64 | u128::from(low)),
            None => self.decode_any_number(text.as_ref()).map(u128::from_be_bytes),
        }
    }

    /// `None` unless `text` is valid, in ASCII, and has nothing to skip.
    #[inline(always)]
    fn decode_plain_number<const LIMBS: usize>(&self, text: &[u8]) -> Option<[u64; LIMBS]> {
        match &self.alphabet {
            Alphabet::Ascii(ascii) if text.len() == self.lengths.chars_for(8 * LIMBS) => {
                ascii.decode_number(text)
            }
            _ => None,
        }
    }

    #[cold]
    fn decode_any_number<const BYTES: usize>(&self, text: &[u8]) -> Result<[u8; BYTES], Error> {
        let mut bytes = [0; BYTES];
        self.decode_one_block(text, &mut bytes)?;
        Ok(bytes)
    }

    /// `number` has no more than `bytes` bytes.
    fn encode_any_number(&self, number: u128, bytes: usize) -> SmallString {
        match &self.alphabet {
            Alphabet::Ascii(ascii) => {
                SmallString::filled_by(self.lengths.chars_for(bytes), |text| {
                    ascii.encode_number(number, text)
                })
            }
            Alphabet::Unicode(_) => self.encode_wide_number(&number.to_be_bytes()[16 - bytes..]),
        }
    }

    #[cold]
    fn encode_wide_number(&self, bytes: &[u8]) -> SmallString {
        // At most one symbol for each bit, of four bytes each.
        let mut text = [0; 4 * 128];
        let len = self.write_wide_blocks(bytes.len(), bytes, &mut text).expect("it fits");
        SmallString::new(str::from_utf8(&text[..len]).expect("symbols are characters"))
    }
}

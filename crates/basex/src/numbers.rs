//! Integers, for IDs.

use crate::alphabet::Alphabet;
use crate::base62::{self, Order};
use crate::error::Expected;
use crate::{Encoding, Error, ErrorKind, SmallString};

impl Encoding {
    /// The same encoding, but numbers are written without leading zeros, and read with or without them.
    /// In base 62 that is the text of the `base62` crate. Such texts do not sort as their numbers do.
    ///
    /// ```
    /// use basex::{Encoding, alphabets};
    ///
    /// static ID: Encoding = Encoding::from_ascii(alphabets::BASE62, 32).with_short_numbers();
    /// assert_eq!(ID.encode_u64(1337), "LZ");
    /// assert_eq!(ID.decode_u64("LZ"), ID.decode_u64("000000000LZ"));
    /// ```
    #[must_use]
    pub const fn with_short_numbers(mut self) -> Self {
        self.has_short_numbers = true;
        self
    }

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
            return self.shorten_base62(number.into(), base62::encode_u64(number));
        }
        self.encode_any_number(number.into(), 8)
    }

    /// Like [`encode_u64`](Self::encode_u64), as one block of 16 bytes.
    #[inline]
    pub fn encode_u128(&self, number: u128) -> SmallString {
        if self.base62 == Some(Order::Saltpack) {
            return self.shorten_base62(number, base62::encode_u128(number));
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
            None => self.decode_any_number(text.as_ref(), 8).map(|number| number as u64),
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
            None => self.decode_any_number(text.as_ref(), 16),
        }
    }

    /// `None` unless `text` is valid, in ASCII, and has nothing to skip.
    #[inline(always)]
    fn decode_plain_number<const LIMBS: usize>(&self, text: &[u8]) -> Option<[u64; LIMBS]> {
        let Alphabet::Ascii(ascii) = &self.alphabet else { return None };
        let is_short = self.has_short_numbers && !text.is_empty();
        if is_short || text.len() == self.lengths.chars_for(8 * LIMBS) {
            return ascii.decode_number(text);
        }
        None
    }

    /// The result has no more than `bytes` bytes.
    #[cold]
    fn decode_any_number(&self, text: &[u8], bytes: usize) -> Result<u128, Error> {
        let valid = text.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let mut number = Some(0u128);
        let mut count = 0;
        for (offset, symbol) in valid.char_indices().filter(|(_, symbol)| !self.skips(*symbol)) {
            let digit = self.alphabet.digit(symbol);
            let digit = digit.ok_or(Error::at(ErrorKind::Symbol, offset as u64))?;
            number = number
                .and_then(|number| number.checked_mul(self.base().into()))
                .and_then(|number| number.checked_add(digit.into()));
            count += 1;
        }
        if valid.len() < text.len() {
            return Err(Error::at(ErrorKind::Symbol, valid.len() as u64));
        }
        let width = self.lengths.chars_for(bytes);
        if !self.has_short_numbers && count != width {
            return Err(Error::of_length(0, Expected::Exactly(width as u64)));
        }
        if count == 0 {
            return Err(Error::of_length(0, Expected::AtLeastOne));
        }
        let largest = u128::MAX >> (128 - 8 * bytes);
        number.filter(|number| *number <= largest).ok_or(Error::at(ErrorKind::Overflow, 0))
    }

    #[inline(always)]
    fn shorten_base62<const LEN: usize>(&self, number: u128, text: [u8; LEN]) -> SmallString {
        let zeros = if self.has_short_numbers { LEN - base62::count_digits(number) } else { 0 };
        SmallString::of_ascii(text, zeros)
    }

    /// `number` has no more than `bytes` bytes.
    fn encode_any_number(&self, number: u128, bytes: usize) -> SmallString {
        let chars = self.lengths.chars_for(bytes);
        let Alphabet::Ascii(ascii) = &self.alphabet else {
            return self.encode_wide_number(number, chars);
        };
        let text = SmallString::filled_by(chars, |text| ascii.encode_number(number, text));
        if !self.has_short_numbers {
            return text;
        }
        let start = text.as_bytes()[..chars - 1].iter();
        let zeros = start.take_while(|symbol| **symbol == ascii.symbols[0]).count();
        text.without_start(zeros)
    }

    #[cold]
    fn encode_wide_number(&self, mut number: u128, chars: usize) -> SmallString {
        // At most one symbol for each bit, of four bytes each.
        let mut text = [0; 4 * 128];
        let mut start = text.len();
        let base = u128::from(self.base());
        for _ in 0..chars {
            let symbol = self.alphabet.symbol((number % base) as u32);
            start -= symbol.len_utf8();
            symbol.encode_utf8(&mut text[start..]);
            number /= base;
            if number == 0 && self.has_short_numbers {
                break;
            }
        }
        SmallString::new(str::from_utf8(&text[start..]).expect("symbols are characters"))
    }
}

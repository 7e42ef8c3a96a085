use alloc::{string::String, vec::Vec};
use core::{fmt, ops::RangeInclusive};

use crate::alphabet::Alphabet;
use crate::ascii::Ascii;
use crate::base62::Order;
use crate::lengths::{Lengths, MAX_BLOCK_BYTES, MAX_CONST_BLOCK_BYTES};
use crate::{BlockSize, Error, ErrorKind, alphabets};

/// Saltpack's encoding, `0-9A-Za-z`, with 32 bytes in 43 characters.
pub static BASE62: Encoding = Encoding::from_ascii(alphabets::BASE62, 32);

/// An alphabet of up to 256 symbols, and a block size. For more, there is [`WideEncoding`](crate::WideEncoding).
#[derive(Clone, PartialEq, Eq)]
pub struct Encoding {
    pub(crate) alphabet: Alphabet,
    pub(crate) lengths: Lengths,
    pub(crate) block: BlockSize,
    /// The characters to skip that an ASCII alphabet's table cannot hold.
    pub(crate) skip: String,
    /// Which kernels apply, if it has saltpack's base and block size.
    pub(crate) base62: Option<Order>,
    pub(crate) has_short_numbers: bool,
}

impl Encoding {
    /// Like [`Encoding::new`], at compile time. Put the result in a `static`, since a `const` is copied at
    /// each use.
    ///
    /// ```
    /// use basex::Encoding;
    ///
    /// static BASE36: Encoding = Encoding::from_ascii("0123456789abcdefghijklmnopqrstuvwxyz", 9);
    /// assert_eq!(BASE36.encode_to_string(b"hi"), "0kmh");
    /// ```
    ///
    /// # Panics
    /// If `alphabet` is not two or more distinct ASCII characters, or `block_bytes` is not 1 to 256. In
    /// a constant, that is a compile error.
    pub const fn from_ascii(alphabet: &str, block_bytes: usize) -> Self {
        let symbols = alphabet.as_bytes();
        assert!(
            alphabet.is_ascii() && symbols.len() >= 2,
            "an alphabet has 2 or more ASCII characters"
        );
        assert!(
            block_bytes >= 1 && block_bytes <= MAX_CONST_BLOCK_BYTES,
            "a block has 1 to 256 bytes"
        );
        let mut seen = 0u128;
        let mut index = 0;
        while index < symbols.len() {
            assert!(seen >> symbols[index] & 1 == 0, "a character of the alphabet repeats");
            seen |= 1 << symbols[index];
            index += 1;
        }
        Self::of(Alphabet::Ascii(Ascii::new(symbols)), symbols.len() as u32, block_bytes)
    }

    /// An encoding whose digits are the characters of `alphabet`, from zero upwards.
    ///
    /// # Errors
    /// If a character repeats, there are not 2 to 256, or `block_bytes` is not 1 to 65,536.
    pub fn new(alphabet: &str, block_bytes: usize) -> Result<Self, Error> {
        Self::from_ranges(alphabet.chars().map(|symbol| symbol..=symbol), block_bytes)
    }

    /// An encoding whose digits are the characters of `ranges`, in the order given.
    ///
    /// # Errors
    /// As for [`Encoding::new`].
    pub fn from_ranges(
        ranges: impl IntoIterator<Item = RangeInclusive<char>>,
        block_bytes: usize,
    ) -> Result<Self, Error> {
        let encoding = Self::of_any_size(ranges, block_bytes)?;
        if encoding.base() > 256 {
            return Err(ErrorKind::TooManySymbols.into());
        }
        Ok(encoding)
    }

    pub(crate) fn of_any_size(
        ranges: impl IntoIterator<Item = RangeInclusive<char>>,
        block_bytes: usize,
    ) -> Result<Self, Error> {
        if !(1..=MAX_BLOCK_BYTES).contains(&block_bytes) {
            return Err(ErrorKind::BlockSize.into());
        }
        let alphabet = Alphabet::new(ranges.into_iter())?;
        let base = alphabet.len();
        Ok(Self::of(alphabet, base, block_bytes))
    }

    const fn of(alphabet: Alphabet, base: u32, block_bytes: usize) -> Self {
        let lengths = Lengths::new(base);
        let block = BlockSize { bytes: block_bytes, chars: lengths.chars_for(block_bytes) };
        let base62 = match &alphabet {
            Alphabet::Ascii(ascii) if base == 62 && block_bytes == 32 => Some(Order::of(ascii)),
            _ => None,
        };
        Self { alphabet, lengths, block, skip: String::new(), base62, has_short_numbers: false }
    }

    /// The number of symbols.
    pub const fn base(&self) -> u32 {
        self.lengths.radix.base as u32
    }

    /// The size of a whole block.
    pub const fn block_size(&self) -> BlockSize {
        self.block
    }

    /// The number of characters that encode `bytes` bytes. It saturates at `usize::MAX`.
    ///
    /// The lengths can be used in a constant, if the encoding is a `static` or a `const` reference.
    ///
    /// ```
    /// let mut text = [0; basex::BASE62.encoded_len(20)];
    /// assert_eq!(basex::BASE62.encode_into(&[7; 20], &mut text), Ok(27));
    /// ```
    #[inline]
    pub const fn encoded_len(&self, bytes: usize) -> usize {
        let whole = (bytes / self.block.bytes).saturating_mul(self.block.chars);
        whole.saturating_add(self.lengths.chars_for(bytes % self.block.bytes))
    }

    /// The number of bytes that `chars` symbols decode to, or `None` if no input encodes to that
    /// length.
    #[inline]
    pub const fn decoded_len(&self, chars: usize) -> Option<usize> {
        let last_chars = chars % self.block.chars;
        let last_bytes = self.lengths.bytes_for(last_chars, self.block.bytes);
        if self.lengths.chars_for(last_bytes) != last_chars {
            return None;
        }
        match (chars / self.block.chars).checked_mul(self.block.bytes) {
            Some(whole) => whole.checked_add(last_bytes),
            None => None,
        }
    }

    /// Encodes `bytes`, and cannot fail.
    ///
    /// ```
    /// assert_eq!(basex::BASE62.encode_to_string(b"hi"), "6x7");
    /// ```
    pub fn encode_to_string(&self, bytes: impl AsRef<[u8]>) -> String {
        let mut text = Vec::new();
        self.append_encoded(bytes.as_ref(), &mut text);
        String::from_utf8(text).expect("symbols are characters")
    }

    /// Like [`encode_to_string`](Self::encode_to_string), with the signature of
    /// [`WideEncoding::encode`](crate::WideEncoding::encode).
    ///
    /// # Errors
    /// None, with up to 256 symbols.
    pub fn encode(&self, bytes: &[u8]) -> Result<String, Error> {
        Ok(self.encode_to_string(bytes))
    }

    /// Encodes `bytes` as UTF-8 at the start of `text`, and returns the length written. For an
    /// ASCII alphabet that is [`Encoding::encoded_len`]; for another, up to four times as much, and the rest
    /// of that much of `text` is overwritten too.
    ///
    /// # Errors
    /// If `text` is too small.
    #[inline]
    pub fn encode_into(&self, bytes: &[u8], text: &mut [u8]) -> Result<usize, Error> {
        self.write_blocks(bytes, text).ok_or(ErrorKind::BufferTooSmall.into())
    }

    /// Only the encoding inside a `WideEncoding` can fail this.
    pub(crate) fn check_round_trip(&self, len: u64) -> Result<(), Error> {
        if self.base() <= 256 {
            return Ok(());
        }
        let last = (len % self.block.bytes as u64) as usize;
        if self.decoded_len(self.encoded_len(last)) != Some(last) {
            return Err(Error::at(ErrorKind::AmbiguousLength, len - last as u64));
        }
        Ok(())
    }
}

impl fmt::Debug for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Encoding");
        fields.field("base", &self.base()).field("block", &self.block).finish_non_exhaustive()
    }
}

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::{fmt, ops::RangeInclusive};

use crate::alphabet::Alphabet;
use crate::lengths::{
    MAX_BLOCK_BYTES, MAX_CONST_BLOCK_BYTES, bytes_for, chars_for, const_chars_for,
};
use crate::radix::Radix;
use crate::{BlockSize, Error, ErrorKind, twitter};

/// Saltpack's encoding, `0-9A-Za-z`, with 32 bytes in 43 characters.
pub static BASE62: Encoding = Encoding::from_ascii(BASE62_SYMBOLS, 32);
const BASE62_SYMBOLS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

/// Bitcoin's alphabet, 19 bytes in 26 characters. Bitcoin itself does not use blocks.
pub static BASE58: Encoding =
    Encoding::from_ascii("123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz", 19);

/// The base64 alphabet, 3 bytes in 4 characters. **This is not RFC 4648.** A last block of one or two
/// bytes has other digits, and no padding. For MIME, JSON or URLs, use the `base64` crate.
///
/// ```
/// assert_eq!(basex::BASE64.encode_to_string(b"Man"), "TWFu");
/// assert_eq!(basex::BASE64.encode_to_string(b"M"), "BN"); // RFC 4648 has "TQ==".
/// ```
pub static BASE64: Encoding =
    Encoding::from_ascii("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/", 3);

/// `!` to `u`, 4 bytes in 5 characters. Only whole blocks agree with Ascii85.
pub static BASE85: Encoding = Encoding::from_ascii(
    r##"!"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\]^_`abcdefghijklmnopqrstu"##,
    4,
);

/// The 1,110,602 characters that pass through a tweet unchanged, 351 bytes in 140 characters.
pub static TWITTER: Encoding = Encoding {
    alphabet: Alphabet::Unicode {
        by_digit: Cow::Borrowed(&twitter::RUNS),
        by_code_point: Cow::Borrowed(&twitter::RUNS),
    },
    radix: Radix::new(1_110_602),
    block: BlockSize { bytes: 351, chars: 140 },
    skip: String::new(),
    is_base62: false,
};

/// An alphabet and a block size.
#[derive(Clone, PartialEq, Eq)]
pub struct Encoding {
    pub(crate) alphabet: Alphabet,
    pub(crate) radix: Radix,
    pub(crate) block: BlockSize,
    pub(crate) skip: String,
    /// Whether the kernels for saltpack's alphabet and block size apply.
    pub(crate) is_base62: bool,
}

impl Encoding {
    /// Like [`Encoding::new`], for a `const` or a `static`.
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
        let mut is_base62 = symbols.len() == BASE62_SYMBOLS.len() && block_bytes == 32;
        let (mut seen, mut index) = (0u128, 0);
        while index < symbols.len() {
            assert!(seen >> symbols[index] & 1 == 0, "a character of the alphabet repeats");
            seen |= 1 << symbols[index];
            is_base62 = is_base62 && symbols[index] == BASE62_SYMBOLS.as_bytes()[index];
            index += 1;
        }
        let base = symbols.len() as u32;
        Self {
            alphabet: Alphabet::ascii(symbols),
            radix: Radix::new(base),
            block: BlockSize { bytes: block_bytes, chars: const_chars_for(base, block_bytes) },
            skip: String::new(),
            is_base62,
        }
    }

    /// An encoding whose digits are the characters of `alphabet`, from zero upwards.
    ///
    /// # Errors
    /// If a character repeats, there are fewer than two, or `block_bytes` is not 1 to 65,536.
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
        if !(1..=MAX_BLOCK_BYTES).contains(&block_bytes) {
            return Err(ErrorKind::BlockSize.into());
        }
        let alphabet = Alphabet::new(ranges.into_iter())?;
        let radix = Radix::new(alphabet.len());
        let block = BlockSize { bytes: block_bytes, chars: chars_for(radix, block_bytes) };
        let is_base62 = alphabet == BASE62.alphabet && block == BASE62.block;
        Ok(Self { alphabet, radix, block, skip: String::new(), is_base62 })
    }

    /// The same encoding, with a decoder that ignores each of `characters`.
    ///
    /// # Errors
    /// If one of them is in the alphabet.
    pub fn skipping(&self, characters: &str) -> Result<Self, Error> {
        if characters.chars().any(|character| self.alphabet.digit(character).is_some()) {
            return Err(ErrorKind::RepeatedSymbol.into());
        }
        Ok(Self { skip: characters.into(), ..self.clone() })
    }

    /// The number of symbols.
    pub fn base(&self) -> u32 {
        self.radix.base as u32
    }

    /// The size of a whole block.
    pub fn block_size(&self) -> BlockSize {
        self.block
    }

    /// The number of characters that encode `bytes` bytes. It saturates at `usize::MAX`.
    pub fn encoded_len(&self, bytes: usize) -> usize {
        let whole = (bytes / self.block.bytes).saturating_mul(self.block.chars);
        whole.saturating_add(chars_for(self.radix, bytes % self.block.bytes))
    }

    /// The number of bytes that `chars` symbols decode to, or `None` if no input encodes to that
    /// length.
    pub fn decoded_len(&self, chars: usize) -> Option<usize> {
        let last_chars = chars % self.block.chars;
        let last_bytes = bytes_for(self.radix, last_chars, self.block.bytes);
        if chars_for(self.radix, last_bytes) != last_chars {
            return None;
        }
        (chars / self.block.chars).checked_mul(self.block.bytes)?.checked_add(last_bytes)
    }

    /// Encodes `bytes`, and cannot fail.
    ///
    /// ```
    /// assert_eq!(basex::BASE62.encode_to_string(b"hi"), "6x7");
    /// ```
    ///
    /// With more than 256 symbols, the text may decode to more bytes: see [`Encoding::encode_exact`].
    pub fn encode_to_string(&self, bytes: impl AsRef<[u8]>) -> String {
        self.encode_exact(bytes.as_ref())
    }

    /// Encodes `bytes`, and checks that the text will decode to the same bytes.
    ///
    /// # Errors
    /// Only with more than 256 symbols: if the text would decode to more bytes than were given.
    pub fn encode(&self, bytes: &[u8]) -> Result<String, Error> {
        self.check_round_trip(bytes.len() as u64)?;
        Ok(self.encode_exact(bytes))
    }

    /// Encodes any number of bytes. With more than 256 symbols, the text may not determine that number,
    /// so store it and pass it to [`Encoding::decode_exact`].
    pub fn encode_exact(&self, bytes: &[u8]) -> String {
        let mut text = Vec::new();
        self.append_encoded(bytes, &mut text);
        String::from_utf8(text).expect("symbols are characters")
    }

    /// Encodes `bytes` as UTF-8 at the start of `text`, and returns the length written. For an
    /// ASCII alphabet that is [`Encoding::encoded_len`]; for another, up to four times as much.
    ///
    /// # Errors
    /// If `text` is too small, and as for [`Encoding::encode`].
    pub fn encode_into(&self, bytes: &[u8], text: &mut [u8]) -> Result<usize, Error> {
        self.check_round_trip(bytes.len() as u64)?;
        self.write_blocks(bytes, text).ok_or(ErrorKind::BufferTooSmall.into())
    }

    pub(crate) fn check_round_trip(&self, len: u64) -> Result<(), Error> {
        let last = (len % self.block.bytes as u64) as usize;
        if self.base() > 256 && self.decoded_len(self.encoded_len(last)) != Some(last) {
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

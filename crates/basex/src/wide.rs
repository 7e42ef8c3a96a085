//! Alphabets in which a text does not always tell the number of its bytes.

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::ops::RangeInclusive;

use crate::alphabet::{Alphabet, Runs};
use crate::lengths::Lengths;
use crate::{BlockSize, Decoder, Encoder, Encoding, Error, SmallString, twitter};

/// The 1,110,602 characters that pass through a tweet unchanged, 351 bytes in 140 characters.
pub static TWITTER: WideEncoding = WideEncoding(Encoding {
    alphabet: Alphabet::Unicode(Runs {
        by_digit: Cow::Borrowed(&twitter::RUNS),
        by_code_point: Cow::Borrowed(&twitter::RUNS),
    }),
    lengths: Lengths::new(1_110_602),
    block: BlockSize { bytes: 351, chars: 140 },
    skip: String::new(),
    base62: None,
    has_short_numbers: false,
});

/// An [`Encoding`] whose alphabet may have more than 256 symbols.
///
/// Several lengths in bytes then share one length in characters, which decodes to the longest of them. So
/// `encode` refuses the others. To encode any length, store it, and use `encode_exact` and `decode_exact`.
///
/// ```
/// use basex::TWITTER;
///
/// assert_eq!(TWITTER.decode(TWITTER.encode(b"hi")?)?, b"hi");
/// assert!(TWITTER.encode(b"h").is_err());
/// assert_eq!(TWITTER.decode_exact(TWITTER.encode_exact(b"h"), 1)?, b"h");
/// # Ok::<(), basex::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WideEncoding(Encoding);

#[allow(clippy::missing_errors_doc, reason = "each names the method that has them")]
impl WideEncoding {
    /// Like [`Encoding::new`].
    pub fn new(alphabet: &str, block_bytes: usize) -> Result<Self, Error> {
        Self::from_ranges(alphabet.chars().map(|symbol| symbol..=symbol), block_bytes)
    }

    /// Like [`Encoding::from_ranges`].
    pub fn from_ranges(
        ranges: impl IntoIterator<Item = RangeInclusive<char>>,
        block_bytes: usize,
    ) -> Result<Self, Error> {
        Encoding::of_any_size(ranges, block_bytes).map(Self)
    }

    /// Like [`Encoding::skipping`].
    pub fn skipping(&self, characters: &str) -> Result<Self, Error> {
        self.0.skipping(characters).map(Self)
    }

    /// Like [`Encoding::with_short_numbers`].
    #[must_use]
    pub fn with_short_numbers(self) -> Self {
        Self(self.0.with_short_numbers())
    }

    /// The number of symbols.
    pub const fn base(&self) -> u32 {
        self.0.base()
    }

    /// The size of a whole block.
    pub const fn block_size(&self) -> BlockSize {
        self.0.block
    }

    /// Encodes `bytes`.
    ///
    /// # Errors
    /// If the text would decode to more bytes than were given.
    pub fn encode(&self, bytes: &[u8]) -> Result<String, Error> {
        self.0.check_round_trip(bytes.len() as u64)?;
        Ok(self.encode_exact(bytes))
    }

    /// Like [`Encoding::decode`].
    pub fn decode(&self, text: impl AsRef<[u8]>) -> Result<Vec<u8>, Error> {
        self.0.decode(text)
    }

    /// Encodes any number of bytes, for [`decode_exact`](Self::decode_exact) alone.
    pub fn encode_exact(&self, bytes: &[u8]) -> String {
        self.0.encode_to_string(bytes)
    }

    /// Decodes `text`, which must encode exactly `len` bytes.
    ///
    /// # Errors
    /// If it does not, and as for [`Encoding::decode`].
    pub fn decode_exact(&self, text: impl AsRef<[u8]>, len: usize) -> Result<Vec<u8>, Error> {
        self.0.decode_exact(text, len)
    }

    /// Like [`Encoding::encode_u64`].
    pub fn encode_u64(&self, number: u64) -> SmallString {
        self.0.encode_u64(number)
    }

    /// Like [`Encoding::encode_u128`].
    pub fn encode_u128(&self, number: u128) -> SmallString {
        self.0.encode_u128(number)
    }

    /// Like [`Encoding::decode_u64`].
    pub fn decode_u64(&self, text: impl AsRef<[u8]>) -> Result<u64, Error> {
        self.0.decode_u64(text)
    }

    /// Like [`Encoding::decode_u128`].
    pub fn decode_u128(&self, text: impl AsRef<[u8]>) -> Result<u128, Error> {
        self.0.decode_u128(text)
    }

    /// A streaming encoder, whose `finish` fails as [`encode`](Self::encode) does.
    pub fn encoder(&self) -> Encoder<'_> {
        self.0.encoder()
    }

    /// A streaming decoder.
    pub fn decoder(&self) -> Decoder<'_> {
        self.0.decoder()
    }

    /// A streaming encoder into `sink`, whose `finish` fails as [`encode`](Self::encode) does.
    #[cfg(feature = "std")]
    pub fn writer<W: std::io::Write>(&self, sink: W) -> crate::Writer<'_, W> {
        crate::Writer::new(&self.0, sink)
    }

    /// A streaming decoder of `source`.
    #[cfg(feature = "std")]
    pub fn reader<R: std::io::Read>(&self, source: R) -> crate::Reader<'_, R> {
        crate::Reader::new(&self.0, source)
    }
}

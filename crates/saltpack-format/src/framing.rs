//! Where a header starts and ends. Its first byte tells saltpack from the two drafts.

use alloc::vec::Vec;

use crate::msgpack::{self, Skipper, Token};
use crate::{Error, Header, Limits, Mode};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Framing {
    /// Saltpack: the header's list is inside a `bin`.
    Bin,
    /// The January 2016 draft: it follows its length.
    Length,
    /// Sillybox: it stands alone.
    Bare,
}

impl Mode {
    /// Makes the header packet from the bytes of [`Header::to_bytes`].
    ///
    /// # Panics
    /// If `header` has 4 GiB or more.
    pub fn frame_header(self, header: &[u8]) -> Vec<u8> {
        let mut packet = Vec::with_capacity(header.len() + 5);
        match self {
            Self::Sillybox => {}
            Self::Draft2016 => msgpack::put_unsigned(&mut packet, header.len() as u64),
            _ => msgpack::put_bin_len(&mut packet, header.len()),
        }
        packet.extend_from_slice(header);
        packet
    }
}

/// Whether input that starts with `prefix` is a binary message, and not text. `None` if more bytes are
/// needed to tell; 20 are always enough.
pub fn is_binary(prefix: &[u8]) -> Option<bool> {
    let list = match prefix.first()? {
        // Letters of UTF-8 and Latin-1 start with these too, so look further.
        0xc4..=0xc6 | 0xcc..=0xcf | 0xd9..=0xdb => &prefix[Token::read(prefix)?.1..],
        _ => prefix,
    };
    let (0x90..=0x9f | 0xdc | 0xdd) = list.first()? else { return Some(false) };
    let (_, len) = Token::read(list)?;
    Some(matches!(list.get(len)?, 0xa0..=0xbf | 0xd9..=0xdb))
}

/// Whether `bytes` start like a message and consist entirely of complete MessagePack values. If so, no
/// bytes were lost or added in transit.
pub fn is_well_formed(mut bytes: &[u8]) -> bool {
    if is_binary(bytes) != Some(true) {
        return false;
    }
    while !bytes.is_empty() {
        let Ok(Some(len)) = Skipper::new(1, bytes.len(), 64, "").skip(bytes) else { return false };
        bytes = &bytes[len..];
    }
    true
}

/// A parsed header, with the bytes that it was parsed from.
#[derive(Debug, Clone)]
pub struct HeaderPacket<'a> {
    header: Header<'a>,
    bytes: &'a [u8],
    end: usize,
}

impl<'a> HeaderPacket<'a> {
    /// The header.
    pub fn header(&self) -> &Header<'a> {
        &self.header
    }

    /// The serialised header as it was received. The header hash covers these bytes.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The offset at which the first payload packet starts.
    pub fn end(&self) -> usize {
        self.end
    }
}

/// Finds the header at the start of a message.
#[derive(Debug)]
pub struct HeaderParser {
    limits: Limits,
    bare_list: Skipper,
    declared_end: usize,
}

impl HeaderParser {
    /// A parser for one message.
    pub fn new(limits: Limits) -> Self {
        // The header, its recipients and one recipient are three levels above any unknown field.
        let depth = limits.extra_depth.saturating_add(3);
        Self {
            limits,
            bare_list: Skipper::new(1, limits.header, depth, "the header"),
            declared_end: 0,
        }
    }

    /// A lower bound on the length of the header packet. It is within the limits.
    pub fn known_len(&self) -> usize {
        self.declared_end.max(self.bare_list.known_len())
    }

    /// Parses `message`, which is all the input so far. If it returns `None`, call it again with more.
    ///
    /// # Errors
    /// If the input does not start with a valid header, or the header exceeds a limit.
    pub fn parse<'a>(&mut self, message: &'a [u8]) -> Result<Option<HeaderPacket<'a>>, Error> {
        let Some((token, start)) = Token::read(message) else { return Ok(None) };

        let (framing, start, len) = match (token, message[0]) {
            (Token::Bin(len), _) | (Token::Str(len), 0xd9..=0xdb) => {
                (Framing::Bin, start, Some(self.check_len(len)?))
            }
            // A shorter number is an ASCII character, and no header with a recipient is that short.
            (Token::Unsigned(len), 0xcc..=0xcf) => {
                (Framing::Length, start, Some(self.check_len(len)?))
            }
            (Token::Array(_), _) => (Framing::Bare, 0, self.bare_list.skip(message)?),
            _ => return Err(Error::malformed("the bytes do not start as a saltpack message does")),
        };
        self.declared_end = start.saturating_add(len.unwrap_or(0));
        let Some(bytes) = len.and_then(|len| message[start..].get(..len)) else { return Ok(None) };
        let header = Header::parse(bytes, framing, &self.limits)?;
        Ok(Some(HeaderPacket { header, bytes, end: start + bytes.len() }))
    }

    fn check_len(&self, declared: u64) -> Result<usize, Error> {
        Error::within(declared, self.limits.header, "the header", "bytes")
    }
}

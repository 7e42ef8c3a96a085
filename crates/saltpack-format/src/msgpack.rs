//! The part of MessagePack that saltpack needs, over input that may be incomplete.

use alloc::vec::Vec;

use rmp::Marker;

use crate::Error;

/// The start of a value. The numbers are declared lengths, which are not yet checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token {
    Nil,
    Bool(bool),
    Unsigned(u64),
    Bin(u64),
    Str(u64),
    Array(u64),
    Map(u64),
    /// A negative number, a float or an extension, with the bytes that follow.
    Other(u64),
    /// The one marker that MessagePack does not use.
    Invalid,
}

impl Token {
    /// Some libraries write bytes as a string, and the reference implementation reads them so.
    pub fn str_as_bin(self) -> Self {
        if let Self::Str(len) = self { Self::Bin(len) } else { self }
    }

    /// The token at the start of `bytes`, and its length. `None` if it is incomplete.
    pub fn read(bytes: &[u8]) -> Option<(Self, usize)> {
        let (&marker, rest) = bytes.split_first()?;

        match Marker::from_u8(marker) {
            Marker::Null => alone(Self::Nil),
            Marker::False => alone(Self::Bool(false)),
            Marker::True => alone(Self::Bool(true)),
            Marker::FixPos(number) => alone(Self::Unsigned(number.into())),
            Marker::U8 => with_number(rest, 1, Self::Unsigned),
            Marker::U16 => with_number(rest, 2, Self::Unsigned),
            Marker::U32 => with_number(rest, 4, Self::Unsigned),
            Marker::U64 => with_number(rest, 8, Self::Unsigned),
            Marker::FixNeg(_) => alone(Self::Other(0)),
            Marker::I8 => signed(rest, 1),
            Marker::I16 => signed(rest, 2),
            Marker::I32 => signed(rest, 4),
            Marker::I64 => signed(rest, 8),
            Marker::F32 => alone(Self::Other(4)),
            Marker::F64 => alone(Self::Other(8)),
            Marker::Bin8 => with_number(rest, 1, Self::Bin),
            Marker::Bin16 => with_number(rest, 2, Self::Bin),
            Marker::Bin32 => with_number(rest, 4, Self::Bin),
            Marker::FixStr(len) => alone(Self::Str(len.into())),
            Marker::Str8 => with_number(rest, 1, Self::Str),
            Marker::Str16 => with_number(rest, 2, Self::Str),
            Marker::Str32 => with_number(rest, 4, Self::Str),
            Marker::FixArray(len) => alone(Self::Array(len.into())),
            Marker::Array16 => with_number(rest, 2, Self::Array),
            Marker::Array32 => with_number(rest, 4, Self::Array),
            Marker::FixMap(len) => alone(Self::Map(len.into())),
            Marker::Map16 => with_number(rest, 2, Self::Map),
            Marker::Map32 => with_number(rest, 4, Self::Map),
            Marker::FixExt1 => alone(extension(1)),
            Marker::FixExt2 => alone(extension(2)),
            Marker::FixExt4 => alone(extension(4)),
            Marker::FixExt8 => alone(extension(8)),
            Marker::FixExt16 => alone(extension(16)),
            Marker::Ext8 => with_number(rest, 1, extension),
            Marker::Ext16 => with_number(rest, 2, extension),
            Marker::Ext32 => with_number(rest, 4, extension),
            Marker::Reserved => alone(Self::Invalid),
        }
    }
}

/// A token that is only its marker.
fn alone(token: Token) -> Option<(Token, usize)> {
    Some((token, 1))
}

/// A token whose marker is followed by a big-endian number of `width` bytes.
fn with_number(rest: &[u8], width: usize, make: fn(u64) -> Token) -> Option<(Token, usize)> {
    let mut number = 0;
    for byte in rest.get(..width)? {
        number = number << 8 | u64::from(*byte);
    }
    Some((make(number), 1 + width))
}

/// A signed integer counts as an unsigned one unless it is negative.
fn signed(rest: &[u8], width: usize) -> Option<(Token, usize)> {
    match rest.first()? {
        0..0x80 => with_number(rest, width, Token::Unsigned),
        _ => alone(Token::Other(width as u64)),
    }
}

/// An extension has a byte for its type before its data.
fn extension(len: u64) -> Token {
    Token::Other(len + 1)
}

/// Skips values of any structure, without recursion. It can resume when more input arrives.
#[derive(Debug)]
pub(crate) struct Skipper {
    /// The values still to come at each level, outermost first.
    remaining: Vec<u64>,
    /// Their sum. Each value takes at least one byte, so a long list is rejected from its declared
    /// length.
    owed: u64,
    position: usize,
    max_bytes: usize,
    max_depth: usize,
    what: &'static str,
}

impl Skipper {
    pub fn new(count: u64, max_bytes: usize, max_depth: usize, what: &'static str) -> Self {
        let remaining = if count == 0 { Vec::new() } else { alloc::vec![count] };
        Self { remaining, owed: count, position: 0, max_bytes, max_depth, what }
    }

    /// The length of the values at the start of `bytes`, once they are all there.
    pub fn skip(&mut self, bytes: &[u8]) -> Result<Option<usize>, Error> {
        self.check_size(0)?;
        while let Some(remaining) = self.remaining.last_mut() {
            if *remaining == 0 {
                self.remaining.pop();
                continue;
            }
            let Some((token, len)) = bytes.get(self.position..).and_then(Token::read) else {
                return Ok(None);
            };
            *remaining -= 1;
            self.owed -= 1;
            let mut size = len as u64;
            match token {
                Token::Bin(more) | Token::Str(more) | Token::Other(more) => size += more,
                Token::Array(count) => self.descend(count)?,
                Token::Map(pairs) => self.descend(2 * pairs)?,
                Token::Invalid => return Err(Error::expected(self.what, "MessagePack")),
                Token::Nil | Token::Bool(_) | Token::Unsigned(_) => {}
            }
            self.check_size(size)?;
            self.position += size as usize;
        }
        Ok((self.position <= bytes.len()).then_some(self.position))
    }

    /// A lower bound on the length of the values.
    pub fn known_len(&self) -> usize {
        self.position
    }

    fn descend(&mut self, count: u64) -> Result<(), Error> {
        Error::within(self.remaining.len() as u64, self.max_depth, self.what, "levels")?;
        self.remaining.push(count);
        self.owed = self.owed.saturating_add(count);
        Ok(())
    }

    fn check_size(&self, next: u64) -> Result<(), Error> {
        let size = (self.position as u64).saturating_add(next).saturating_add(self.owed);
        Error::within(size, self.max_bytes, self.what, "bytes or more").map(drop)
    }
}

const IN_MEMORY: &str = "a vector takes every write";

fn length(len: usize) -> u32 {
    u32::try_from(len).expect("MessagePack lengths fit in 32 bits")
}

pub(crate) fn put_array(out: &mut Vec<u8>, len: usize) {
    rmp::encode::write_array_len(out, length(len)).expect(IN_MEMORY);
}

pub(crate) fn put_bin_len(out: &mut Vec<u8>, len: usize) {
    rmp::encode::write_bin_len(out, length(len)).expect(IN_MEMORY);
}

pub(crate) fn put_bin(out: &mut Vec<u8>, bytes: &[u8]) {
    put_bin_len(out, bytes.len());
    out.extend_from_slice(bytes);
}

pub(crate) fn put_str(out: &mut Vec<u8>, text: &str) {
    rmp::encode::write_str(out, text).expect(IN_MEMORY);
}

pub(crate) fn put_unsigned(out: &mut Vec<u8>, number: u64) {
    rmp::encode::write_uint(out, number).expect(IN_MEMORY);
}

pub(crate) fn put_bool(out: &mut Vec<u8>, value: bool) {
    rmp::encode::write_bool(out, value).expect(IN_MEMORY);
}

pub(crate) fn put_nil(out: &mut Vec<u8>) {
    rmp::encode::write_nil(out).expect(IN_MEMORY);
}

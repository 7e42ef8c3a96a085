use alloc::format;
use core::ops::Range;

use crate::layout::{AUTHENTICATOR_LEN, Field, SIGNATURE_LEN};
use crate::msgpack::{Skipper, Token};
use crate::{Error, Layout, Limits};

/// The offsets of the parts of a payload packet, relative to its first byte.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Packet {
    end: usize,
    is_final: bool,
    proof: Range<usize>,
    body: Range<usize>,
    authenticators: usize,
    has_unknown_fields: bool,
}

impl Packet {
    /// The offset at which the next packet starts.
    pub fn end(&self) -> usize {
        self.end
    }

    /// Whether the packet claims to end the message.
    pub fn is_final(&self) -> bool {
        self.is_final
    }

    /// The signature, or the one authenticator that the parser was asked for. It is before the body.
    pub fn proof(&self) -> Range<usize> {
        self.proof.clone()
    }

    /// The secretbox or the signed chunk. It is at least as long as the layout's overhead.
    pub fn body(&self) -> Range<usize> {
        self.body.clone()
    }

    /// The number of authenticators, which is 0 in a mode that has none.
    pub fn authenticators(&self) -> usize {
        self.authenticators
    }

    /// Whether more fields follow those of the layout. No signature or MAC covers them.
    pub fn has_unknown_fields(&self) -> bool {
        self.has_unknown_fields
    }
}

#[derive(Debug)]
enum State {
    Start,
    /// Before the layout's field of this index.
    Field(usize),
    Authenticator {
        field: usize,
        index: usize,
        count: usize,
    },
    Extra(Skipper),
}

/// An incremental parser for payload packets.
#[derive(Debug)]
pub struct PacketParser {
    layout: Layout,
    limits: Limits,
    own_authenticator: Option<usize>,
    state: State,
    /// What is known so far. Its end is the next byte to look at.
    packet: Packet,
    extra_fields: u64,
}

impl PacketParser {
    /// A parser that picks the authenticator of index `own_authenticator` from each packet.
    pub fn new(layout: Layout, own_authenticator: Option<usize>, limits: Limits) -> Self {
        let packet = Packet::default();
        Self { layout, limits, own_authenticator, state: State::Start, packet, extra_fields: 0 }
    }

    /// A lower bound on the length of the current packet. It is within the limits.
    pub fn known_len(&self) -> usize {
        let extra = if let State::Extra(skipper) = &self.state { skipper.known_len() } else { 0 };
        self.packet.end + extra
    }

    /// Parses the packet at the start of `bytes`. If it returns `None`, call it again with the same
    /// bytes and more. After it returns a packet, call it with the bytes that follow.
    ///
    /// # Errors
    /// If the packet does not match the layout, or exceeds a limit.
    pub fn parse(&mut self, bytes: &[u8]) -> Result<Option<Packet>, Error> {
        loop {
            let Some(rest) = bytes.get(self.packet.end..) else { return Ok(None) };
            if let State::Extra(skipper) = &mut self.state {
                return skipper.skip(rest)?.map(|len| self.complete(len)).transpose();
            }
            if matches!(self.state, State::Start) && !self.layout.is_list() {
                self.state = State::Field(0);
            }
            let Some((token, len)) = Token::read(rest) else { return Ok(None) };
            let token = token.str_as_bin();
            self.packet.end += len;
            self.state = match self.state {
                State::Field(index) => self.field(index, token)?,
                State::Authenticator { field, index, count } => {
                    let range = self.sized(token, "an authenticator", AUTHENTICATOR_LEN)?;
                    if Some(index) == self.own_authenticator {
                        self.packet.proof = range;
                    }
                    self.before_authenticator(field, index + 1, count)
                }
                _ => self.list(token)?,
            };
        }
    }

    fn list(&mut self, token: Token) -> Result<State, Error> {
        let Token::Array(count) = token else {
            return Err(Error::expected("the packet", "a list"));
        };
        let extra = count.checked_sub(self.layout.fields.len() as u64);
        self.extra_fields =
            extra.ok_or_else(|| Error::malformed("the packet has too few fields"))?;
        Ok(State::Field(0))
    }

    fn field(&mut self, index: usize, token: Token) -> Result<State, Error> {
        match (self.layout.fields[index], token) {
            (Field::FinalFlag, Token::Bool(flag)) => self.packet.is_final = flag,
            (Field::FinalFlag, _) => return Err(Error::expected("the final flag", "a boolean")),
            (Field::Signature, _) => {
                self.packet.proof = self.sized(token, "the signature", SIGNATURE_LEN)?;
            }
            (Field::Authenticators, Token::Array(count)) => {
                let limit = self.limits.recipients;
                let count = Error::within(count, limit, "the packet", "authenticators")?;
                if self.own_authenticator.is_some_and(|own| own >= count) {
                    return Err(Error::malformed("the packet has too few authenticators"));
                }
                self.packet.authenticators = count;
                return Ok(self.before_authenticator(index, 0, count));
            }
            (Field::Authenticators, _) => {
                return Err(Error::expected("the field of authenticators", "a list"));
            }
            (Field::Body, Token::Bin(len)) => self.body(len)?,
            // The reference implementation writes this when it signs an empty message.
            (Field::Body, Token::Nil) => self.body(0)?,
            (Field::Body, _) => return Err(Error::expected("the payload", "bytes")),
        }
        Ok(self.after_field(index))
    }

    fn body(&mut self, len: u64) -> Result<(), Error> {
        let overhead = self.layout.overhead();
        let chunk_len = len.checked_sub(overhead as u64);
        let chunk_len = chunk_len.ok_or_else(|| Error::malformed("the secretbox is too short"))?;
        // On a small machine, the address space is a limit too.
        let limit = self.limits.chunk.min(isize::MAX as usize);
        let chunk_len = Error::within(chunk_len, limit, "the chunk", "bytes")?;
        self.packet.body = self.take(overhead + chunk_len);
        Ok(())
    }

    fn before_authenticator(&self, field: usize, index: usize, count: usize) -> State {
        if index < count {
            State::Authenticator { field, index, count }
        } else {
            self.after_field(field)
        }
    }

    fn after_field(&self, index: usize) -> State {
        if index + 1 < self.layout.fields.len() {
            return State::Field(index + 1);
        }
        let Limits { extra_bytes, extra_depth, .. } = self.limits;
        State::Extra(Skipper::new(self.extra_fields, extra_bytes, extra_depth, "unknown fields"))
    }

    fn sized(&mut self, token: Token, field: &str, len: usize) -> Result<Range<usize>, Error> {
        if token != Token::Bin(len as u64) {
            return Err(Error::expected(field, &format!("{len} bytes")));
        }
        Ok(self.take(len))
    }

    fn take(&mut self, len: usize) -> Range<usize> {
        self.packet.end += len;
        self.packet.end - len..self.packet.end
    }

    fn complete(&mut self, extra_len: usize) -> Result<Packet, Error> {
        let mut packet = core::mem::take(&mut self.packet);
        self.state = State::Start;
        packet.end += extra_len;
        packet.has_unknown_fields = extra_len > 0;
        let is_empty = packet.body.len() == self.layout.overhead();
        if !self.layout.has_final_flag() {
            packet.is_final = is_empty;
        } else if is_empty && !packet.is_final {
            return Err(Error::malformed("the chunk is empty but not final"));
        }
        Ok(packet)
    }
}

//! Splits input into a header and batches of whole packets. It authenticates nothing.

use std::task::Poll;

use saltpack_format::{Header, HeaderPacket, HeaderParser, Layout, PacketParser};

use super::batch::{FramedPacket, PacketBatch};
use super::input::InputBuffer;
use crate::buffer::FIRST_LEN;
use crate::envelope::Unwrap;
use crate::info::Form;
use crate::sequence::ReadSequence;
use crate::{Error, ErrorKind, Limits, Options};

/// Short packets are read many at a time.
const MIN_WINDOW: usize = 64 << 10;
/// Unusually long packets are read fewer at a time.
const MAX_WINDOW: usize = 10 << 20;
/// More than the bytes that the armor parser can hold back: an unconfirmed start, or part of a block.
const MAX_HELD_BY_ENVELOPE: usize = 256;

/// How many packets one read has room for. A driver passes this with each call.
#[derive(Clone, Copy)]
pub(crate) struct ReadAhead {
    pub packets: usize,
}

impl ReadAhead {
    pub const ONE_PACKET: Self = Self { packets: 1 };
}

pub(crate) struct Framer {
    input: InputBuffer,
    limits: Limits,
    state: State,
    sequence: ReadSequence,
    stops_at_final_packet: bool,
    own_authenticator: Option<usize>,
    recipients: usize,
    has_unknown_fields: bool,
    refuses_unknown_fields: bool,
}

enum State {
    Header(HeaderParser),
    Packets(PacketParser, Layout),
    /// The error waits for the packets before it to be taken.
    Failed(Error),
}

impl Framer {
    pub fn new(options: &Options) -> Self {
        Self {
            input: InputBuffer::new(options),
            limits: options.limits,
            state: State::Header(HeaderParser::new(options.limits)),
            sequence: ReadSequence::default(),
            stops_at_final_packet: options.stops_at_final_packet,
            own_authenticator: None,
            recipients: 0,
            has_unknown_fields: false,
            refuses_unknown_fields: options.refuses_unknown_fields,
        }
    }

    /// For the bytes after a binary header, which the caller has read.
    pub fn after_header(
        header: &Header<'_>,
        own_authenticator: Option<usize>,
        options: &Options,
    ) -> Self {
        let mut options = options.clone().read_to_end();
        options.envelope = None;
        let mut framer = Self::new(&options);
        framer.recipients = header.recipients().len();
        framer.start_packets(Layout::of(header.mode(), header.version()), own_authenticator);
        framer
    }

    pub fn space(&mut self, ahead: ReadAhead) -> &mut [u8] {
        let window = self.window(ahead);
        // Armor is about 1.5 times as long. A batch needs all of its text at once, but a single packet
        // does not.
        let text = if ahead.packets > 1 { window.min(MAX_WINDOW) / 2 * 3 } else { 2 * MIN_WINDOW };
        let most = if self.stops_at_final_packet { self.min_remaining_len() } else { usize::MAX };
        self.input.space(window, text, most)
    }

    /// Takes `count` bytes that were written to the space. Zero means the end of the input.
    pub fn filled(&mut self, count: usize) {
        self.input.filled(count);
    }

    /// In the input so far.
    pub fn has_other_content(&self) -> bool {
        self.has_unknown_fields || self.input.dearmor().is_some_and(Unwrap::has_other_content)
    }

    pub fn has_final_packet(&self) -> bool {
        self.sequence.has_final_packet()
    }

    /// Calls `open` with the header, or returns `None` while that needs more input. `open` also says
    /// which authenticator is the reader's own.
    pub fn header<T>(
        &mut self,
        open: impl FnOnce(&HeaderPacket<'_>, Form) -> Result<(T, Option<usize>), Error>,
    ) -> Result<Option<T>, Error> {
        let packet = loop {
            self.input.parse_text(0);
            let State::Header(parser) = &mut self.state else { unreachable!("it has been read") };
            if let Some(packet) = parser.parse(self.input.bytes())? {
                break packet;
            }
            if let Some(Err(error)) = &self.input.end {
                return Err(error.clone());
            }
            if self.input.end.is_some() || self.has_stopped() {
                let is_empty = self.input.bytes().is_empty();
                let place = if is_empty { "before its header" } else { "inside its header" };
                return Err(Error::truncated(place));
            }
            if !self.input.has_text() {
                return Ok(None);
            }
        };
        let form = Form::of(packet.header(), self.input.dearmor())?;
        let layout = Layout::of(form.mode, form.version);
        let (opened, own) = open(&packet, form)?;
        let header_len = packet.end();
        self.recipients = packet.header().recipients().len();
        self.start_packets(layout, own);
        self.input.take(header_len);
        Ok(Some(opened))
    }

    /// All the whole packets that have arrived. `None` is the end, and `Pending` asks for input.
    /// An error comes after the packets that precede it.
    pub fn next(&mut self, ahead: ReadAhead) -> Result<Poll<Option<PacketBatch>>, Error> {
        loop {
            self.input.parse_text(self.window(ahead));
            if let Some(batch) = self.frame() {
                return Ok(Poll::Ready(Some(batch)));
            }
            if let State::Failed(error) = &self.state {
                return Err(error.clone());
            }
            let unread = self.input.bytes().len();
            self.sequence.check_trailing(unread)?;
            if let Some(Err(error)) = &self.input.end {
                return Err(error.clone());
            }
            if self.input.end.is_some() || self.has_stopped() {
                self.sequence.check_complete(unread)?;
                return Ok(Poll::Ready(None));
            }
            if !self.input.has_text() {
                return Ok(Poll::Pending);
            }
        }
    }

    /// Forgets the input so far. What comes next is the packet `number` of a binary message.
    pub fn restart(&mut self, layout: Layout, number: u64) {
        self.start_packets(layout, self.own_authenticator);
        self.sequence = ReadSequence::starting_at(number);
        self.input.clear();
    }

    /// Lets the envelope name the cause of an error in the message.
    pub fn explain(&self, error: Error) -> Error {
        match self.input.dearmor() {
            Some(dearmor) if !error.is_from_key_source() => dearmor.explain(error),
            _ => error,
        }
    }

    /// Whether the message has ended, for a reader that must leave what follows it unread.
    fn has_stopped(&self) -> bool {
        if !self.stops_at_final_packet {
            return false;
        }
        match self.input.dearmor() {
            Some(text) => text.is_complete(),
            None => self.sequence.has_final_packet(),
        }
    }

    fn start_packets(&mut self, layout: Layout, own_authenticator: Option<usize>) {
        let parser = PacketParser::new(layout, own_authenticator, self.limits);
        self.state = State::Packets(parser, layout);
        self.own_authenticator = own_authenticator;
    }

    /// Moves the whole packets out of the input. An invalid packet is reported by a later call.
    fn frame(&mut self) -> Option<PacketBatch> {
        let State::Packets(parser, layout) = &mut self.state else { return None };
        let mut batch = PacketBatch::default();
        let mut end = 0;
        while !self.sequence.has_final_packet() {
            let parts = match parser.parse(&self.input.bytes()[end..]) {
                Ok(Some(parts)) => parts,
                Ok(None) => break,
                Err(error) => {
                    self.state = State::Failed(self.sequence.locate(error.into()));
                    break;
                }
            };
            // No MAC covers the list of authenticators, so anyone can add to it.
            if parts.has_unknown_fields() || parts.authenticators() > self.recipients {
                self.has_unknown_fields = true;
                if self.refuses_unknown_fields {
                    let cause = "the packet has unknown fields, which nothing authenticates";
                    let error = Error::new(ErrorKind::OtherContent, cause);
                    self.state = State::Failed(self.sequence.locate(error));
                    break;
                }
            }
            let position = self.sequence.admit(parts.is_final());
            let start = end;
            let chunk = start + parts.body().start + layout.overhead()..start + parts.body().end;
            end += parts.end();
            batch.packets.push_back(FramedPacket { position, start, chunk, parts });
        }
        if end == 0 {
            return None;
        }
        batch.buffer = self.input.take(end);
        Some(batch)
    }

    /// A lower bound on the length of the current packet.
    fn known_len(&self) -> usize {
        match &self.state {
            State::Header(parser) => parser.known_len(),
            State::Packets(parser, _) => parser.known_len(),
            State::Failed(_) => 0,
        }
    }

    /// The number of further input bytes that must belong to the message. Armor is never shorter than
    /// its bytes.
    fn min_remaining_len(&self) -> usize {
        let held = if self.input.dearmor().is_some() { MAX_HELD_BY_ENVELOPE } else { 0 };
        self.known_len().saturating_sub(self.input.bytes().len() + held).max(1)
    }

    /// Room for a batch of packets like the one in progress, and for the start of the next.
    fn window(&self, ahead: ReadAhead) -> usize {
        let packet = if matches!(self.state, State::Header(_)) { 0 } else { self.known_len() };
        let batch = packet.saturating_mul(ahead.packets).min(MAX_WINDOW.max(packet));
        batch.saturating_add(FIRST_LEN).max(MIN_WINDOW)
    }
}

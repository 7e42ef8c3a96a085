//! Splits input into a header and batches of whole packets. It authenticates nothing.

use std::task::Poll;

use saltpack_format::{HeaderPacket, HeaderParser, Layout, PacketParser};

use super::batch::{FramedPacket, PacketBatch};
use super::input::InputBuffer;
use crate::buffer::FIRST_LEN;
use crate::info::Form;
use crate::sequence::ReadSequence;
use crate::{Error, Limits, Options};

/// Short packets are read many at a time.
const MIN_WINDOW: usize = 64 << 10;
/// Unusually long packets are read fewer at a time.
const MAX_WINDOW: usize = 10 << 20;
/// More than the bytes that the armor parser can hold back: an unconfirmed start, or part of a block.
const MAX_HELD_BY_ENVELOPE: usize = 256;

pub(crate) struct Framer {
    pub input: InputBuffer,
    limits: Limits,
    state: State,
    pub sequence: ReadSequence,
    pub packets_per_read: usize,
    /// Whether to leave the armor of bodies for [`PacketBatch::decode`].
    pub should_defer: bool,
    stops_at_final_packet: bool,
    /// The length of the header packet, once it is read.
    pub header_len: usize,
    own_authenticator: Option<usize>,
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
            input: InputBuffer::new(options.envelope.clone()),
            limits: options.limits,
            state: State::Header(HeaderParser::new(options.limits)),
            sequence: ReadSequence::default(),
            packets_per_read: options.batch,
            should_defer: false,
            stops_at_final_packet: options.stops_at_final_packet,
            header_len: 0,
            own_authenticator: None,
        }
    }

    pub fn space(&mut self) -> &mut [u8] {
        let window = self.window();
        // Armor is about 1.5 times as long. A batch needs all of its text at once, but a single packet
        // does not.
        let text =
            if self.packets_per_read > 1 { window.min(MAX_WINDOW) / 2 * 3 } else { 2 * MIN_WINDOW };
        let most = if self.stops_at_final_packet { self.sure_len() } else { usize::MAX };
        let space = self.input.space(window, text);
        space.split_at_mut(most.min(space.len())).0
    }

    /// Calls `open` with the header, or returns `None` while that needs more input. `open` also says
    /// which authenticator is the reader's own.
    pub fn header<T>(
        &mut self,
        open: impl FnOnce(&HeaderPacket<'_>, Form) -> Result<(T, Option<usize>), Error>,
    ) -> Result<Option<T>, Error> {
        let State::Header(parser) = &mut self.state else { unreachable!("it has been read") };
        let packet = loop {
            self.input.parse_text(0, 0);
            if let Some(packet) = parser.parse(self.input.bytes())? {
                break packet;
            }
            let has_stopped = self.stops_at_final_packet
                && self.input.dearmor().is_some_and(|text| text.is_complete());
            if let Some(end) = self.input.end.clone().or(has_stopped.then_some(Ok(()))) {
                let is_empty = self.input.bytes().is_empty();
                let place = if is_empty { "before its header" } else { "inside its header" };
                return end.and(Err(Error::truncated(place)));
            }
            if !self.input.has_text() {
                return Ok(None);
            }
        };
        let form = Form::of(packet.header(), self.input.dearmor())?;
        let layout = Layout::of(form.mode, form.version);
        let (opened, own) = open(&packet, form)?;
        self.state = State::Packets(PacketParser::new(layout, own, self.limits), layout);
        (self.header_len, self.own_authenticator) = (packet.end(), own);
        self.input.take(self.header_len);
        Ok(Some(opened))
    }

    /// All the whole packets that have arrived. `None` is the end, and `Pending` asks for input.
    /// An error comes after the packets that precede it.
    pub fn next(&mut self) -> Result<Poll<Option<PacketBatch>>, Error> {
        loop {
            // The parser does not look again at what it has measured.
            let defer_until = if self.should_defer { self.known_len() } else { 0 };
            self.input.parse_text(self.window(), defer_until);
            if let Some(batch) = self.frame() {
                return Ok(Poll::Ready(Some(batch)));
            }
            if let State::Failed(error) = &self.state {
                return Err(error.clone());
            }
            let unread = self.input.bytes().len();
            self.sequence.check_trailing(unread)?;
            if let Some(end) = self.input.end.clone() {
                return end.and(self.sequence.check_complete(unread)).map(|()| Poll::Ready(None));
            }
            if self.stops_at_final_packet
                && self
                    .input
                    .dearmor()
                    .map_or(self.sequence.has_final_packet(), |text| text.is_complete())
            {
                return self.sequence.check_complete(unread).map(|()| Poll::Ready(None));
            }
            if !self.input.has_text() {
                return Ok(Poll::Pending);
            }
        }
    }

    /// Forgets the input so far. What comes next is the packet `number` of a binary message.
    pub fn restart(&mut self, layout: Layout, number: u64) {
        self.state =
            State::Packets(PacketParser::new(layout, self.own_authenticator, self.limits), layout);
        self.sequence = ReadSequence::starting_at(number);
        self.input.clear();
    }

    /// Lets the envelope name the cause of an error in the message.
    pub fn explain(&self, error: Error) -> Error {
        match self.input.dearmor() {
            Some(dearmor) if !error.is_from_resolver() => dearmor.explain(error),
            _ => error,
        }
    }

    fn frame(&mut self) -> Option<PacketBatch> {
        let (mut batch, mut end) = (PacketBatch::default(), 0);
        while let State::Packets(parser, layout) = &mut self.state
            && !self.sequence.has_final_packet()
            && let Some(parsed) = parser.parse(&self.input.bytes()[end..]).transpose()
        {
            match parsed {
                Err(error) => self.state = State::Failed(self.sequence.locate(error.into())),
                Ok(parts) => {
                    let (position, start) = (self.sequence.admit(parts.is_final()), end);
                    let chunk =
                        start + parts.body().start + layout.overhead()..start + parts.body().end;
                    end += parts.end();
                    batch.packets.push_back(FramedPacket { position, start, chunk, parts });
                }
            }
        }
        let (buffer, deferred) = (end > 0).then(|| self.input.take(end))?;
        (batch.buffer, batch.deferred) = (buffer, deferred);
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
    fn sure_len(&self) -> usize {
        let held = if self.input.dearmor().is_some() { MAX_HELD_BY_ENVELOPE } else { 0 };
        self.known_len().saturating_sub(self.input.bytes().len() + held).max(1)
    }

    /// Room for a batch of packets like the one in progress, and for the start of the next.
    fn window(&self) -> usize {
        let packet = if matches!(self.state, State::Header(_)) { 0 } else { self.known_len() };
        let batch = packet.saturating_mul(self.packets_per_read).min(MAX_WINDOW.max(packet));
        batch.saturating_add(FIRST_LEN).max(MIN_WINDOW)
    }
}

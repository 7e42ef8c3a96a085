//! Splits input into a header and numbered packets, and holds it to the message's end.

use std::io::Read;

use saltpack_format::{HeaderPacket, HeaderParser, Layout, PacketParser};

use super::inbox::Inbox;
use super::parcel::Parcel;
use crate::buffer::FIRST_SIZE;
use crate::info::Form;
use crate::{Error, ErrorKind, Limits, Options, relay};

/// Short packets are read many at a time.
const MIN_WINDOW: usize = 64 << 10;
/// Unusually long packets are read fewer at a time.
const MAX_WINDOW: usize = 10 << 20;

pub(crate) struct Splitter {
    inbox: Inbox,
    limits: Limits,
    /// The packets to make room for in one read.
    pub batch: usize,
    state: State,
    next_number: u64,
}

enum State {
    Header(HeaderParser),
    Packets(PacketParser, Layout),
    Complete,
    Failed(Error),
}

pub(crate) enum Next {
    Input,
    Packets(Parcel),
    End,
}

impl Splitter {
    pub fn new(options: &Options) -> Self {
        Self {
            inbox: Inbox::new(options.envelope.clone()),
            limits: options.limits,
            batch: options.batch,
            state: State::Header(HeaderParser::new(options.limits)),
            next_number: 0,
        }
    }

    pub fn space(&mut self) -> &mut [u8] {
        let window = self.window();
        // Text is half as long again. A batch needs all of its text at once, a lone packet does not.
        let text_window =
            if self.batch > 1 { window.min(MAX_WINDOW) / 2 * 3 } else { 2 * MIN_WINDOW };
        self.inbox.space(window, text_window)
    }

    pub fn filled(&mut self, count: usize) {
        self.inbox.filled(count);
    }

    /// Reads once from a blocking source.
    pub fn fill(
        &mut self,
        source: &mut impl Read,
        check: impl Fn() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let count = relay::read(source, self.space(), check)?;
        self.filled(count);
        Ok(())
    }

    /// Calls `open` with the header, or gives `None` while that needs more input. `open` also says
    /// which authenticator is the reader's own.
    pub fn header<T>(
        &mut self,
        open: impl FnOnce(&HeaderPacket<'_>, Form) -> Result<(T, Option<usize>), Error>,
    ) -> Result<Option<T>, Error> {
        let State::Header(parser) = &mut self.state else {
            unreachable!("a message has one header")
        };
        loop {
            self.inbox.decode(0);
            if let Some(packet) = parser.parse(self.inbox.bytes())? {
                let (mode, version, end) =
                    (packet.header().mode(), packet.header().version(), packet.end());
                let unwrap = self.inbox.unwrap();
                let brand = unwrap.map(|unwrap| unwrap.announced(mode)).transpose()?.flatten();
                let form = Form { mode, version, is_armored: unwrap.is_some(), brand };
                let (opened, own_authenticator) = open(&packet, form)?;
                let layout = Layout::of(mode, version);
                self.state = State::Packets(
                    PacketParser::new(layout, own_authenticator, self.limits),
                    layout,
                );
                self.inbox.take(end);
                return Ok(Some(opened));
            }
            if let Some(end) = self.inbox.end() {
                let is_empty = self.inbox.bytes().is_empty();
                return end.and(Err(truncated(if is_empty {
                    "before its header"
                } else {
                    "inside its header"
                })));
            }
            if !self.inbox.has_text() {
                return Ok(None);
            }
        }
    }

    /// Like [`Splitter::header`], with a blocking source and no authenticator to pick.
    pub fn read_header<T>(
        &mut self,
        source: &mut impl Read,
        open: impl Fn(&HeaderPacket<'_>, Form) -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            match self.header(|packet, form| Ok((open(packet, form)?, None))) {
                Ok(None) => self.fill(source, || Ok(()))?,
                Ok(Some(opened)) => return Ok(opened),
                Err(error) => return Err(self.explain(error)),
            }
        }
    }

    /// All the packets that have arrived. An error comes after the packets that precede it.
    pub fn next(&mut self) -> Result<Next, Error> {
        loop {
            self.inbox.decode(self.window());
            if let Some(parcel) = self.split() {
                return Ok(Next::Packets(parcel));
            }
            let is_empty = self.inbox.bytes().is_empty();
            match (&self.state, self.inbox.end()) {
                (State::Failed(error), _) => return Err(error.clone()),
                (State::Complete, _) if !is_empty => {
                    return Err(Error::new(
                        ErrorKind::TrailingData,
                        "more data follows the end of the message",
                    ));
                }
                (State::Complete, Some(end)) => return end.map(|()| Next::End),
                (_, Some(end)) => {
                    let place = if is_empty { "before this packet" } else { "inside this packet" };
                    return end.and(Err(truncated(place).in_packet(self.next_number)));
                }
                (_, None) if !self.inbox.has_text() => return Ok(Next::Input),
                (_, None) => {}
            }
        }
    }

    /// Like [`Splitter::next`], with a blocking source. `None` is the end.
    pub fn read_next(
        &mut self,
        source: &mut impl Read,
        check: impl Fn() -> Result<(), Error>,
    ) -> Result<Option<Parcel>, Error> {
        loop {
            match self.next()? {
                Next::Input => self.fill(source, &check)?,
                Next::Packets(parcel) => return Ok(Some(parcel)),
                Next::End => return Ok(None),
            }
        }
    }

    pub fn recycle(&mut self, parcel: Parcel) {
        self.inbox.recycle(parcel.into_buffer());
    }

    /// Whether packets are still to come.
    pub fn is_under_way(&self) -> bool {
        matches!(self.state, State::Packets(..))
    }

    pub fn explain(&self, error: Error) -> Error {
        match self.inbox.unwrap() {
            Some(unwrap) if !error.is_from_resolver() => unwrap.explain(error),
            _ => error,
        }
    }

    fn split(&mut self) -> Option<Parcel> {
        let State::Packets(parser, layout) = &mut self.state else { return None };
        let (overhead, first_number) = (layout.overhead(), self.next_number);
        let (mut packets, mut end) = (Vec::new(), 0);
        let next_state = loop {
            match parser.parse(&self.inbox.bytes()[end..]) {
                Ok(None) => break None,
                Err(error) => {
                    break Some(State::Failed(Error::from(error).in_packet(self.next_number)));
                }
                Ok(Some(packet)) => {
                    let is_final = packet.is_final();
                    end += packet.end();
                    packets.push(packet);
                    self.next_number += 1;
                    if is_final {
                        break Some(State::Complete);
                    }
                }
            }
        };
        if let Some(state) = next_state {
            self.state = state;
        }
        (end > 0).then(|| Parcel::new(self.inbox.take(end), packets, first_number, overhead))
    }

    /// Room for a batch of packets like the one in progress, and for the start of the next.
    fn window(&self) -> usize {
        let State::Packets(parser, _) = &self.state else { return MIN_WINDOW };
        let packet = parser.known_len();
        let batch = packet.saturating_mul(self.batch).min(MAX_WINDOW.max(packet));
        batch.saturating_add(FIRST_SIZE).max(MIN_WINDOW)
    }
}

fn truncated(place: &str) -> Error {
    Error::new(ErrorKind::Truncated, format!("the message is cut short {place}"))
}

use std::collections::VecDeque;
use std::task::Poll;
use std::{fmt, io};

use saltpack_format::HeaderPacket;
use saltpack_io::{Decode, Step};

use super::batch::{self, PacketBatch};
use super::framer::{Framer, ReadAhead};
use crate::engine::{Open, OpenMode, Opened};
use crate::info::Form;
use crate::latch::Latch;
use crate::options::MAX_BATCH;
use crate::sequence::ReleaseSequence;
use crate::{Error, MessageInfo, Options};

/// Reads one message of any chunked mode, without I/O. Drive it with a [`Reader`](crate::Reader), or
/// with [`Opener::copy`].
///
/// It releases each chunk as soon as that chunk is authenticated. If the input is truncated or damaged,
/// reading fails, but some authenticated plaintext may already have been released.
#[must_use]
pub struct Opener<'k> {
    pub(crate) framer: Framer,
    pub(crate) stage: Stage<'k>,
    /// What each read has brought, in order. Only the first has output.
    pub(crate) batches: VecDeque<PacketBatch>,
    pub(crate) release_order: ReleaseSequence,
    pub(crate) options: Options,
    latch: Latch,
}

pub(crate) enum Stage<'k> {
    Header(Box<dyn OpenMode + 'k>),
    Packets { keys: Box<dyn Open>, info: MessageInfo },
}

/// How a driver gathers packets.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    pub ahead: ReadAhead,
    /// Fewer packets than this are opened only if no more can come.
    min_batch: usize,
}

impl Pace {
    pub const ONE_PACKET: Self = Self { ahead: ReadAhead::ONE_PACKET, min_batch: 1 };

    pub fn of(options: &Options) -> Self {
        if options.waits_for_batch {
            Self { ahead: ReadAhead::ONE_PACKET, min_batch: options.batch }
        } else {
            Self { ahead: ReadAhead { packets: options.batch }, min_batch: 1 }
        }
    }
}

impl<'k> Opener<'k> {
    /// An opener for one message.
    pub fn new(mode: impl OpenMode + 'k, options: &Options) -> Self {
        Self::at(Stage::Header(Box::new(mode)), Framer::new(options), options)
    }

    /// An opener for the packets of a binary message, whose `header` the caller has read and `opened`.
    /// Its input starts at the [end](HeaderPacket::end) of that header, and is read to its end.
    pub fn after_header(header: &HeaderPacket<'_>, opened: Opened, options: &Options) -> Self {
        let Opened { keys, sender, own_authenticator } = opened;
        let form = Form::binary(header.header());
        let framer = Framer::after_header(header.header(), own_authenticator, options);
        let info = MessageInfo::new(form, sender);
        Self::at(Stage::Packets { keys, info }, framer, options)
    }

    fn at(stage: Stage<'k>, framer: Framer, options: &Options) -> Self {
        Self {
            framer,
            stage,
            batches: VecDeque::new(),
            release_order: ReleaseSequence::default(),
            options: options.clone(),
            latch: Latch::default(),
        }
    }

    /// [`Decode::advance`], for a driver that sets its own pace.
    pub(crate) fn advance_with(&mut self, pace: Pace) -> Result<Step, Error> {
        while self.output().is_empty() {
            self.latch.begin()?;
            let outcome = self.work(pace).map_err(|error| self.framer.explain(error));
            // An error is latched. `begin` returns it once the chunks before it are taken.
            if let Ok(Some(step)) = self.latch.end(outcome) {
                return Ok(step);
            }
        }
        Ok(Step::Output)
    }

    /// Latches an error of the source, unless the read may be tried again.
    pub(crate) fn source_failed(&mut self, error: Error) -> Error {
        let kind = error.io_error().map(io::Error::kind);
        if !matches!(kind, Some(io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut)) {
            self.latch = Latch::Failed(error.clone());
        }
        error
    }

    /// Takes one step, and returns what the driver must do before the next, if anything.
    fn work(&mut self, pace: Pace) -> Result<Option<Step>, Error> {
        let Stage::Packets { keys, info } = &mut self.stage else { return self.open_header() };
        info.has_other_content = self.framer.has_other_content();
        if let Some(first) = self.batches.front_mut() {
            if first.has_verdicts() {
                first.release(&mut self.release_order)?;
                return Ok(None);
            }
            if first.packets.is_empty() {
                // This frees its buffer for the next read.
                self.batches.pop_front();
                return Ok(None);
            }
        }

        let waiting: usize = self.batches.iter().map(|batch| batch.packets.len()).sum();
        // Nothing follows the final packet, so the end below is reached only when none is waiting.
        let min_batch = if self.framer.has_final_packet() { 1 } else { pace.min_batch };
        if waiting < min_batch {
            match self.framer.next(pace.ahead) {
                Ok(Poll::Pending) => return Ok(Some(Step::Input)),
                Ok(Poll::Ready(Some(batch))) => {
                    self.batches.push_back(batch);
                    return Ok(None);
                }
                Ok(Poll::Ready(None)) => {
                    self.release_order.assert_complete();
                    // The last of the text has only now been parsed.
                    info.has_other_content = self.framer.has_other_content();
                    return Ok(Some(Step::End));
                }
                // The packets before the error come first. The framer then repeats it.
                Err(_) if waiting > 0 => {}
                Err(error) => return Err(error),
            }
        }
        batch::open(self.batches.make_contiguous(), &**keys, MAX_BATCH);
        Ok(None)
    }

    fn open_header(&mut self) -> Result<Option<Step>, Error> {
        let Stage::Header(mode) = &self.stage else { return Ok(None) };
        let stage = self.framer.header(|header, form| {
            let Opened { keys, sender, own_authenticator } = mode.open_header(header)?;
            let info = MessageInfo::new(form, sender);
            Ok((Stage::Packets { keys, info }, own_authenticator))
        })?;
        let Some(stage) = stage else { return Ok(Some(Step::Input)) };
        self.stage = stage;
        Ok(None)
    }
}

impl Decode for Opener<'_> {
    type Error = Error;
    type Info = MessageInfo;

    fn advance(&mut self) -> Result<Step, Error> {
        self.advance_with(Pace::of(&self.options))
    }

    fn input_space(&mut self) -> &mut [u8] {
        self.framer.space(Pace::of(&self.options).ahead)
    }

    fn input_filled(&mut self, count: usize) {
        self.framer.filled(count);
    }

    fn output(&self) -> &[u8] {
        self.batches.front().map_or(&[], PacketBatch::output)
    }

    fn consume(&mut self, count: usize) {
        if let Some(first) = self.batches.front_mut() {
            first.consume(count);
        }
    }

    fn info(&self) -> Option<&MessageInfo> {
        match &self.stage {
            Stage::Packets { info, .. } if self.release_order.has_begun() => Some(info),
            _ => None,
        }
    }
}

impl fmt::Debug for Opener<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opener").field("info", &self.info()).finish_non_exhaustive()
    }
}

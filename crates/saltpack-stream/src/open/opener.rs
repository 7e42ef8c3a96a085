use std::task::Poll;
use std::{fmt, slice};

use saltpack_format::{HeaderPacket, Layout};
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
    pub(crate) batch: PacketBatch,
    pub(crate) release_order: ReleaseSequence,
    pub(crate) options: Options,
    latch: Latch,
}

pub(crate) enum Stage<'k> {
    Header(Box<dyn OpenMode + 'k>),
    Packets { keys: Box<dyn Open>, info: MessageInfo },
}

impl<'k> Opener<'k> {
    /// An opener for one message.
    pub fn new(mode: impl OpenMode + 'k, options: &Options) -> Self {
        Self::at(Stage::Header(Box::new(mode)), Framer::new(options), options)
    }

    /// An opener for the packets of a binary message, whose `header` the caller has read and `opened`.
    /// Its input starts at the [end](HeaderPacket::end) of that header, and is read to its end.
    pub fn after_header(header: &HeaderPacket<'_>, opened: Opened, options: &Options) -> Self {
        let Opened { keys, sender, fitted_key, own_authenticator } = opened;
        let form = Form::binary(header.header());
        let layout = Layout::of(form.mode, form.version);
        let framer = Framer::after_header(layout, own_authenticator, options.limits);
        let info = MessageInfo { form, sender, fitted_key };
        Self::at(Stage::Packets { keys, info }, framer, options)
    }

    fn at(stage: Stage<'k>, framer: Framer, options: &Options) -> Self {
        Self {
            framer,
            stage,
            batch: PacketBatch::default(),
            release_order: ReleaseSequence::default(),
            options: options.clone(),
            latch: Latch::default(),
        }
    }

    /// [`Decode::advance`], for a driver that decides how far to read ahead.
    pub(crate) fn advance_with(&mut self, ahead: ReadAhead) -> Result<Step, Error> {
        while self.output().is_empty() {
            self.latch.begin()?;
            let outcome = self.work(ahead).map_err(|error| self.framer.explain(error));
            // An error is latched. `begin` returns it once the chunks before it are taken.
            if let Ok(Some(step)) = self.latch.end(outcome) {
                return Ok(step);
            }
        }
        Ok(Step::Output)
    }

    /// Opens the header or a few packets, unless the driver has something to do first.
    fn work(&mut self, ahead: ReadAhead) -> Result<Option<Step>, Error> {
        match &self.stage {
            Stage::Header(mode) => {
                let stage = self.framer.header(|header, form| {
                    let Opened { keys, sender, fitted_key, own_authenticator } =
                        mode.open_header(header)?;
                    let info = MessageInfo { form, sender, fitted_key };
                    Ok((Stage::Packets { keys, info }, own_authenticator))
                })?;
                let Some(stage) = stage else { return Ok(Some(Step::Input)) };
                self.stage = stage;
            }
            Stage::Packets { keys, .. } if !self.batch.packets.is_empty() => {
                batch::open(slice::from_mut(&mut self.batch), &**keys, MAX_BATCH);
                self.batch.release(&mut self.release_order)?;
            }
            Stage::Packets { .. } => {
                // This frees the buffer for the next batch.
                self.batch = PacketBatch::default();
                match self.framer.next(ahead)? {
                    Poll::Pending => return Ok(Some(Step::Input)),
                    Poll::Ready(Some(batch)) => self.batch = batch,
                    Poll::Ready(None) => {
                        self.release_order.assert_complete();
                        return Ok(Some(Step::End));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl Decode for Opener<'_> {
    type Error = Error;
    type Info = MessageInfo;

    fn advance(&mut self) -> Result<Step, Error> {
        self.advance_with(ReadAhead { packets: self.options.batch })
    }

    fn input_space(&mut self) -> &mut [u8] {
        self.framer.space(ReadAhead { packets: self.options.batch })
    }

    fn input_filled(&mut self, count: usize) {
        self.framer.filled(count);
    }

    fn output(&self) -> &[u8] {
        self.batch.output()
    }

    fn consume(&mut self, count: usize) {
        self.batch.consume(count);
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

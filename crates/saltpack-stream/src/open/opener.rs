use std::task::Poll;
use std::{fmt, slice};

use saltpack_io::{Decode, Step};

use super::batch::{self, PacketBatch};
use super::framer::Framer;
use crate::engine::{Open, OpenMode, Opened};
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
        let (framer, stage) = (Framer::new(options), Stage::Header(Box::new(mode)));
        let (batch, release_order, latch) = Default::default();
        Self { framer, stage, batch, release_order, options: options.clone(), latch }
    }

    /// Opens the header or a few packets, unless the driver has something to do first.
    fn work(&mut self) -> Result<Option<Step>, Error> {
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
                match self.framer.next()? {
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
        while self.output().is_empty() {
            self.latch.begin()?;
            let outcome = self.work().map_err(|error| self.framer.explain(error));
            // An error is latched. `begin` returns it once the chunks before it are taken.
            if let Ok(Some(step)) = self.latch.end(outcome) {
                return Ok(step);
            }
        }
        Ok(Step::Output)
    }

    fn input_space(&mut self) -> &mut [u8] {
        self.framer.space()
    }

    fn input_filled(&mut self, count: usize) {
        self.framer.input.filled(count);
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

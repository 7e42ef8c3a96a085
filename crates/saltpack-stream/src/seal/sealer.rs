use std::collections::VecDeque;
use std::{fmt, mem};

use saltpack_format::Layout;
use saltpack_io::Encode;

use super::aligner::BlockAligner;
use super::chunker::Chunker;
use super::packet::{self, PacketBuffer, PacketSizes, PlainChunk};
use crate::engine::mode::{Payload, SignDetached};
use crate::engine::{Context, Seal, SealMode, Start};
use crate::latch::Latch;
use crate::{Error, Options};

/// Writes one message of any mode, without I/O. Drive it with a [`Writer`](crate::Writer), or with
/// [`Sealer::copy`].
#[must_use = "the message is complete only after `finish`"]
pub struct Sealer<'k> {
    pub(crate) body: Body<'k>,
    /// Chunks that wait for their batch to fill.
    pub(crate) batch: Vec<PlainChunk>,
    pub(crate) aligner: BlockAligner,
    pub(crate) unsent: VecDeque<PacketBuffer>,
    pub(crate) options: Options,
    latch: Latch,
    is_finished: bool,
}

pub(crate) enum Body<'k> {
    Chunked { chunker: Box<Chunker>, sizes: PacketSizes, keys: Box<dyn Seal + 'k> },
    Detached(Box<dyn SignDetached + 'k>),
}

impl<'k> Sealer<'k> {
    /// Makes the header of a new message.
    ///
    /// # Errors
    /// If there is no recipient, a key is invalid, or a setting exceeds a limit.
    pub fn new(mode: &impl SealMode<'k>, options: &Options) -> Result<Self, Error> {
        let chunk_size = options.checked_chunk_size()?;
        let Start { header, payload } = mode.start(&Context(options))?;
        let body = match payload {
            Payload::Detached(signer) => Body::Detached(signer),
            Payload::Chunked { authenticators, keys } => {
                let layout = Layout::of(header.mode, header.version);
                let sizes = PacketSizes::new(layout, authenticators, chunk_size);
                Body::Chunked { chunker: Box::new(Chunker::new(sizes)), sizes, keys }
            }
        };
        let mut aligner = BlockAligner::new(options.envelope.clone(), header.mode);
        let unsent = [aligner.align(PacketBuffer::holding(&header.packet))].into();
        Ok(Self {
            body,
            batch: Vec::new(),
            aligner,
            unsent,
            options: options.clone(),
            latch: Latch::default(),
            is_finished: false,
        })
    }

    /// Seals the pending chunks, if there are `at_least` this many.
    fn seal_batch(&mut self, at_least: usize) -> Result<(), Error> {
        let Body::Chunked { sizes, keys, .. } = &self.body else { return Ok(()) };
        if self.batch.len() >= at_least {
            let packets = packet::seal(mem::take(&mut self.batch), *sizes, &**keys)?;
            for packet in packets {
                self.unsent.push_back(self.aligner.align(packet));
            }
        }
        Ok(())
    }

    fn take_input(&mut self, input: &[u8]) -> Result<usize, Error> {
        // Output must be taken first, so that memory stays bounded.
        if !self.unsent.is_empty() {
            return Ok(0);
        }
        match &mut self.body {
            Body::Detached(signer) => Ok(signer.write(input)?),
            Body::Chunked { chunker, .. } => {
                let space = chunker.space();
                let count = space.len().min(input.len());
                space[..count].copy_from_slice(&input[..count]);
                self.batch.extend(chunker.filled(count));
                self.seal_batch(self.options.batch)?;
                Ok(count)
            }
        }
    }

    fn end_message(&mut self) -> Result<(), Error> {
        match &mut self.body {
            Body::Chunked { chunker, .. } => self.batch.extend(chunker.finish()),
            Body::Detached(signer) => {
                self.unsent.push_back(self.aligner.align(PacketBuffer::holding(&signer.packet()?)));
            }
        }
        self.seal_batch(1)?;
        self.unsent.push_back(self.aligner.finish());
        Ok(())
    }

    /// After `step` fails or panics, every later one fails, so that no packet is left out in silence.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.latch.begin()?;
        let outcome = step(self);
        self.consume(0);
        self.latch.end(outcome)
    }
}

impl Encode for Sealer<'_> {
    type Error = Error;

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        if self.is_finished {
            return Err(Error::invalid("the message is already finished"));
        }
        self.attempt(|sealer| sealer.take_input(input))
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.attempt(|sealer| {
            if let Body::Chunked { chunker, .. } = &mut sealer.body {
                let is_whole = sealer.options.has_whole_chunks;
                sealer.batch.extend(if is_whole { chunker.flush_whole() } else { chunker.flush() });
            }
            sealer.seal_batch(1)
        })
    }

    fn finish(&mut self) -> Result<(), Error> {
        let was_finished = mem::replace(&mut self.is_finished, true);
        self.attempt(|sealer| if was_finished { Ok(()) } else { sealer.end_message() })
    }

    fn output(&self) -> &[u8] {
        self.unsent.front().map_or(&[], PacketBuffer::output)
    }

    fn consume(&mut self, count: usize) {
        if let Some(first) = self.unsent.front_mut() {
            first.consume(count);
        }
        while self.unsent.front().is_some_and(|packet| packet.output().is_empty()) {
            self.unsent.pop_front();
        }
    }
}

impl fmt::Debug for Sealer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sealer").field("is_finished", &self.is_finished).finish_non_exhaustive()
    }
}

use std::fmt;
use std::sync::Arc;

use saltpack_format::Layout;
use saltpack_io::Encode;

use crate::engine::{Context, Payload, Seal, SealMode, Start};
use crate::modes::detached::DetachedSigner;
use crate::{Error, ErrorKind, Options};

mod copy;
mod cutter;
mod outbox;
mod slot;

use cutter::Cutter;
use outbox::Outbox;
use slot::{Shape, Slot};

/// Lengths in MessagePack have 32 bits, and a body is a little longer than its chunk.
const MAX_CHUNK_SIZE: usize = 1 << 30;

/// Writes one message of any mode, without I/O. Drive it with a [`Writer`](crate::Writer), or with
/// [`Sealer::copy`].
#[must_use = "the message is complete only after `finish`"]
pub struct Sealer<'k> {
    body: Body<'k>,
    outbox: Outbox,
    options: Options,
    is_finished: bool,
    /// It stays set if a key's holder panics.
    is_at_work: bool,
    failure: Option<Error>,
}

enum Body<'k> {
    Chunked(Box<Chunked<'k>>),
    Detached(DetachedSigner<'k>),
}

struct Chunked<'k> {
    cutter: Cutter,
    /// Chunks that wait for their batch to fill.
    batch: Vec<Slot>,
    shape: Arc<Shape>,
    keys: Box<dyn Seal + 'k>,
}

impl Chunked<'_> {
    /// Seals the batch if it has `at_least` chunks with `chunks` added.
    fn add(
        &mut self,
        chunks: impl IntoIterator<Item = Slot>,
        at_least: usize,
        outbox: &mut Outbox,
    ) -> Result<(), Error> {
        self.batch.extend(chunks);
        if self.batch.len() >= at_least {
            slot::seal(&mut self.batch, &self.shape, &*self.keys)?;
            outbox.add(self.batch.drain(..));
        }
        Ok(())
    }
}

impl<'k> Sealer<'k> {
    /// Makes the header of a new message.
    ///
    /// # Errors
    /// If there is no recipient, a key is unfit, or a setting is past a limit.
    pub fn new(mode: &impl SealMode<'k>, options: &Options) -> Result<Self, Error> {
        let (chunk_size, most) = (options.chunk_size, options.limits.chunk().min(MAX_CHUNK_SIZE));
        if !(1..=most).contains(&chunk_size) {
            return Err(Error::invalid(format!(
                "the chunk size is {chunk_size}, not from 1 to {most}"
            )));
        }
        let Start { header, payload } = mode.start(&Context(options))?;
        let body = match payload {
            Payload::Detached(signer) => Body::Detached(signer),
            Payload::Chunked { authenticators, keys } => {
                let layout = Layout::of(header.mode, header.version);
                let shape = Arc::new(Shape::new(layout, authenticators, chunk_size));
                let cutter = Cutter::new(shape.clone(), chunk_size, header.packet.len());
                Body::Chunked(Box::new(Chunked { cutter, batch: Vec::new(), shape, keys }))
            }
        };
        let mut outbox = Outbox::new(options.envelope.clone(), header.mode);
        outbox.add([Slot::holding(header.packet)]);
        Ok(Self {
            body,
            outbox,
            options: options.clone(),
            is_finished: false,
            is_at_work: false,
            failure: None,
        })
    }

    /// Keeps the first error, so that no chunk is sealed twice or left out after it.
    fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut Body<'k>, &mut Outbox) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        if let Body::Chunked(chunked) = &mut self.body {
            chunked.cutter.recycle(self.outbox.spent.drain(..));
        }
        if std::mem::replace(&mut self.is_at_work, true) {
            return Err(Error::new(ErrorKind::KeyHolder, "an earlier call panicked"));
        }
        let outcome = step(&mut self.body, &mut self.outbox);
        (self.is_at_work, self.failure) = (false, outcome.as_ref().err().cloned());
        outcome
    }
}

impl Encode for Sealer<'_> {
    type Error = Error;

    fn push(&mut self, input: &[u8]) -> Result<usize, Error> {
        if self.is_finished {
            return Err(Error::invalid("the message is already finished"));
        }
        let batch = self.options.batch;
        self.attempt(|body, outbox| match body {
            _ if !outbox.output().is_empty() => Ok(0),
            Body::Detached(signer) => Ok(signer.data.absorb(input)),
            Body::Chunked(chunked) => {
                let space = chunked.cutter.space();
                let count = space.len().min(input.len());
                space[..count].copy_from_slice(&input[..count]);
                let chunk = chunked.cutter.filled(count);
                chunked.add(chunk, batch, outbox).map(|()| count)
            }
        })
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.attempt(|body, outbox| {
            let Body::Chunked(chunked) = body else { return Ok(()) };
            let chunk = chunked.cutter.flush();
            chunked.add(chunk, 1, outbox)
        })
    }

    fn finish(&mut self) -> Result<(), Error> {
        let was_finished = std::mem::replace(&mut self.is_finished, true);
        self.attempt(|body, outbox| {
            match body {
                _ if was_finished => return Ok(()),
                Body::Detached(signer) => outbox.add([Slot::holding(signer.packet()?)]),
                Body::Chunked(chunked) => {
                    let chunks = chunked.cutter.finish();
                    chunked.add(chunks, 1, outbox)?;
                }
            }
            outbox.close();
            Ok(())
        })
    }

    fn output(&self) -> &[u8] {
        self.outbox.output()
    }

    fn consume(&mut self, count: usize) {
        self.outbox.consume(count);
    }
}

impl fmt::Debug for Sealer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sealer").field("is_finished", &self.is_finished).finish_non_exhaustive()
    }
}

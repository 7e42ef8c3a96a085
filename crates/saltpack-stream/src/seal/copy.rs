//! Seals from a source to a sink, reading straight into the packets' buffers.

use std::io::{Read, Write};
use std::ops::Range;

use saltpack_io::Encode;

use super::outbox::{Outbox, Seam};
use super::slot::{self, Slot};
use super::{Body, Chunked, Sealer};
use crate::engine::Envelope;
use crate::pipeline::Pipeline;
use crate::relay::{SHORT, flush, read, relay};
use crate::{Error, Options};

impl Sealer<'_> {
    /// Writes all of `source` to `sink` as one message, and gives the number of bytes read. A long
    /// message is sealed on several threads, and comes out the same.
    ///
    /// # Errors
    /// Those of `source`, `sink` and the keys. What was written then reads as truncated.
    pub fn copy(
        mut self,
        mut source: impl Read,
        mut sink: impl Write + Send,
    ) -> Result<u64, Error> {
        self.push(&[])?;
        let len = match &mut self.body {
            Body::Detached(signer) => relay(source, &mut signer.data, &self.options)?,
            Body::Chunked(chunked) => {
                if let Some(chunk) =
                    chunked.copy_alone(&mut source, &mut self.outbox, &mut sink, &self.options)?
                {
                    chunked.copy_on_threads(
                        chunk,
                        source,
                        &mut self.outbox,
                        &mut sink,
                        &self.options,
                    )?;
                }
                chunked.cutter.received
            }
        };
        self.finish()?;
        send(&mut self.outbox, &mut sink)?;
        Ok(len)
    }
}

impl Chunked<'_> {
    /// Goes on to the end of the input, or stops with a chunk once threads are worth starting.
    fn copy_alone(
        &mut self,
        source: &mut impl Read,
        outbox: &mut Outbox,
        sink: &mut impl Write,
        options: &Options,
    ) -> Result<Option<Slot>, Error> {
        let mut is_alone = None;
        while let count @ 1.. = read(source, self.cutter.space(), || Ok(()))? {
            let Some(chunk) = self.cutter.filled(count) else { continue };
            if self.cutter.received > SHORT
                && !*is_alone.get_or_insert_with(|| options.thread_count() == 1)
            {
                self.add(None, 1, outbox)?;
                send(outbox, sink)?;
                return Ok(Some(chunk));
            }
            self.add([chunk], options.batch, outbox)?;
            send(outbox, sink)?;
            self.cutter.recycle(outbox.spent.drain(..));
        }
        Ok(None)
    }

    /// Writes every chunk that is not final. The last is left in the cutter.
    fn copy_on_threads(
        &mut self,
        first: Slot,
        mut source: impl Read,
        outbox: &mut Outbox,
        sink: &mut (impl Write + Send),
        options: &Options,
    ) -> Result<(), Error> {
        let Self { cutter, shape, keys, .. } = self;
        let pipeline = Pipeline::new(options.thread_count(), options.batch);
        let produce = || {
            cutter.recycle(pipeline.submit(first)?);
            while let count @ 1.. = read(&mut source, cutter.space(), || pipeline.check())? {
                if let Some(chunk) = cutter.filled(count) {
                    cutter.recycle(pipeline.submit(chunk)?);
                }
            }
            Ok(())
        };
        let work = |slots: &mut [Slot], texts: &mut Vec<Vec<u8>>| {
            slot::seal(slots, shape, &**keys)?;
            if let Some(envelope) = &options.envelope {
                texts.resize_with(texts.len().max(slots.len()), Vec::new);
                for (slot, text) in slots.iter().zip(texts) {
                    let blocks = whole_blocks(slot, &**envelope);
                    text.clear();
                    envelope.encode(
                        slot.offset + blocks.start as u64,
                        &slot.unsent()[blocks],
                        text,
                    );
                }
            }
            Ok(())
        };
        pipeline.run(produce, work, |slots, texts| {
            for (index, slot) in
                slots.iter().enumerate().filter(|(_, slot)| !slot.unsent().is_empty())
            {
                match &mut outbox.seam {
                    Some(seam) => send_text(slot, &texts[index], seam, sink)?,
                    None => sink.write_all(slot.unsent())?,
                }
            }
            flush(sink)
        })
    }
}

/// The part of a packet that shares no block of the envelope with its neighbours.
fn whole_blocks(slot: &Slot, envelope: &dyn Envelope) -> Range<usize> {
    let (block_len, len) = (envelope.block_len(), slot.unsent().len());
    let start = len.min((slot.offset.next_multiple_of(block_len as u64) - slot.offset) as usize);
    start..len - (len - start) % block_len
}

/// Sends a packet of whose [`whole_blocks`] `text` is made.
fn send_text(
    slot: &Slot,
    text: &[u8],
    seam: &mut Seam,
    sink: &mut impl Write,
) -> Result<(), Error> {
    let blocks = whole_blocks(slot, &*seam.envelope);
    let mut joint = Vec::new();
    seam.push(&slot.unsent()[..blocks.start], &mut joint);
    sink.write_all(&joint)?;
    sink.write_all(text)?;
    seam.skip(blocks.len());
    seam.push(&slot.unsent()[blocks.end..], &mut joint);
    Ok(())
}

fn send(outbox: &mut Outbox, sink: &mut impl Write) -> Result<(), Error> {
    while !outbox.output().is_empty() {
        sink.write_all(outbox.output())?;
        outbox.consume(outbox.output().len());
    }
    flush(sink)
}

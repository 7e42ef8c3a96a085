//! Opens from a source to a sink.

use std::io::{Read, Write};

use saltpack_io::{Decode, Step};

use super::blocking::{MAX_SERIAL_LEN, NO_CHECK, Sink, Source, fill, flush, read_batch};
use super::pipeline::{Pipeline, Schedule};
use crate::open::batch::{self, PacketBatch};
use crate::open::framer::ReadAhead;
use crate::open::opener::{Opener, Pace, Stage};
use crate::sequence::ReleaseSequence;
use crate::{Error, MessageInfo};

impl Opener<'_> {
    /// Writes the plaintext of the message in `source` to `sink`, and returns information about the
    /// message. A long message is opened on several threads.
    ///
    /// After an error, the copy ends when the current read returns. A source that may block for long
    /// can return `Interrupted` periodically, to let it end sooner.
    ///
    /// # Errors
    /// If the message is invalid, or `source` or `sink` fails. The authenticated chunks before the
    /// error have been written.
    pub fn copy(
        mut self,
        mut source: impl Read,
        mut sink: impl Write + Send,
    ) -> Result<MessageInfo, Error> {
        // Threads gather their batches while they work, and need not wait for one.
        let waits = self.options.waits_for_batch && self.options.thread_count() == 1;
        let pace = if waits { Pace::of(&self.options) } else { Pace::ONE_PACKET };
        let mut sent = 0;
        while self.send_output(pace, &mut sink, &mut sent)? == Step::Input {
            if !waits && sent >= MAX_SERIAL_LEN && !self.framer.has_final_packet() {
                self.copy_rest(&mut source, &mut sink)?;
            } else if let Err(error) = fill(&mut self.framer, &mut source, pace.ahead, NO_CHECK) {
                // Packets that waited for their batch come before the error.
                self.send_output(Pace::ONE_PACKET, &mut sink, &mut sent)?;
                return Err(error);
            }
        }
        Ok(self.info().expect("a message has a packet").clone())
    }

    /// Writes all that can be opened without more input, and adds its length to `sent`.
    fn send_output(&mut self, pace: Pace, sink: Sink, sent: &mut u64) -> Result<Step, Error> {
        loop {
            match self.advance_with(pace)? {
                Step::Output => {
                    *sent += send(self.batches.front_mut().expect("it has the output"), sink)?;
                }
                step => return Ok(step),
            }
        }
    }

    /// Reads until a chunk is authenticated, and keeps it. A caller can then still decide not to
    /// release anything, or go on with [`Opener::copy`] from the same `source`.
    ///
    /// # Errors
    /// If the message is invalid up to that point, or `source` fails.
    pub fn authenticate_first_chunk(&mut self, mut source: impl Read) -> Result<(), Error> {
        while self.advance_with(Pace::ONE_PACKET)? == Step::Input {
            if let Err(error) = fill(&mut self.framer, &mut source, ReadAhead::ONE_PACKET, NO_CHECK)
            {
                return Err(self.source_failed(error));
            }
        }
        Ok(())
    }

    /// Takes the steps of [`Opener::advance`] for all the other packets, on threads.
    fn copy_rest(&mut self, source: Source, sink: Sink) -> Result<(), Error> {
        assert!(self.batches.is_empty(), "no packet is passed over");
        let Self { stage: Stage::Packets { keys, .. }, framer, release_order, options, .. } = self
        else {
            unreachable!("a chunk was released")
        };
        let threads = options.thread_count();
        // One thread cannot gather a batch while it waits for input, so it reads a batch at once.
        let (per_read, reads) = if threads == 1 { (options.batch, 1) } else { (1, options.batch) };
        let ahead = ReadAhead { packets: per_read };
        // The reading thread decodes any armor, so no worker is set aside for that.
        let schedule = Schedule::for_crypto(threads, reads, false);

        let opening = Pipeline::new(
            schedule,
            |mut batches: Vec<PacketBatch>| {
                batch::open(&mut batches, &**keys, usize::MAX);
                Ok(batches)
            },
            |batches| release_and_send(batches, release_order, sink),
        );
        let outcome = opening.run(|| {
            while let Some(batch) = read_batch(framer, source, ahead, &|| opening.check())? {
                opening.submit(batch)?;
            }
            Ok(())
        });
        outcome.map_err(|error| framer.explain(error))
    }
}

fn release_and_send(
    batches: Vec<PacketBatch>,
    release_order: &mut ReleaseSequence,
    sink: Sink,
) -> Result<(), Error> {
    for mut batch in batches {
        let verdict = batch.release(release_order);
        // The chunks before a bad one are authentic, and are written before its error is returned.
        send(&mut batch, sink)?;
        verdict?;
    }
    Ok(())
}

/// Writes what `batch` has released, and returns its length.
fn send(batch: &mut PacketBatch, sink: Sink) -> Result<u64, Error> {
    let mut sent = 0;
    while !batch.output().is_empty() {
        let count = batch.output().len();
        sink.write_all(batch.output()).map_err(Error::from_outside)?;
        batch.consume(count);
        sent += count as u64;
    }
    flush(sink)?;
    Ok(sent)
}

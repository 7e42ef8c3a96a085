//! Seals from a source to a sink, reading straight into the packets' buffers.

use std::io::{Read, Write};

use saltpack_io::Encode;

use super::blocking::{MAX_SERIAL_LEN, Sink, Source, flush, read};
use super::pipeline::{Pipeline, Schedule};
use super::relay::relay;
use crate::Error;
use crate::seal::packet::{self, PacketBuffer};
use crate::seal::sealer::{Body, Sealer};

impl Sealer<'_> {
    /// Writes all of `source` to `sink` as one message, and returns the number of bytes read. A long
    /// message is sealed on several threads, with the same result. An error ends the copy as in
    /// [`Opener::copy`](crate::Opener::copy).
    ///
    /// # Errors
    /// If `source`, `sink` or a key fails. Readers reject the partial output as truncated.
    pub fn copy(
        mut self,
        mut source: impl Read,
        mut sink: impl Write + Send,
    ) -> Result<u64, Error> {
        // This fails if the sealer has failed or finished before.
        self.push(&[])?;
        let mut len = self.copy_until(MAX_SERIAL_LEN, 1, &mut source, &mut sink)?;
        if len > MAX_SERIAL_LEN && matches!(self.body, Body::Chunked { .. }) {
            len = self.copy_until(u64::MAX, self.options.thread_count(), &mut source, &mut sink)?;
        }
        self.finish()?;
        send(self.unsent, &mut sink)?;
        Ok(len)
    }

    /// Reads to the end, or past `limit`, and returns the total bytes read. The last chunk stays in the
    /// chunker.
    fn copy_until(
        &mut self,
        limit: u64,
        threads: usize,
        source: Source,
        sink: Sink,
    ) -> Result<u64, Error> {
        let Self { body, batch, aligner, unsent, options, .. } = self;
        let (chunker, sizes, keys) = match body {
            Body::Chunked { chunker, sizes, keys } => (chunker, *sizes, &**keys),
            Body::Detached(signer) => return relay(source, signer, options),
        };
        let is_armored = options.envelope.is_some();

        // Chunks go through two pipelines: the first seals them, and the second encodes and writes them.
        let armor = Schedule::for_armor(threads, is_armored);
        let encoding = Pipeline::new(
            armor,
            |packets| Ok(encode(packets, armor)),
            |packets| send(packets, sink),
        );
        let sealing = Pipeline::new(
            Schedule::for_crypto(threads, options.batch, is_armored),
            |chunks| packet::seal(chunks, sizes, keys),
            |packets: Vec<PacketBuffer>| {
                // The header, and any packet that was sealed before the copy, come first.
                for packet in unsent.drain(..) {
                    encoding.submit(packet)?;
                }
                for packet in packets {
                    encoding.submit(aligner.align(packet))?;
                }
                Ok(())
            },
        );

        encoding.run(|| {
            sealing.run(|| {
                for chunk in batch.drain(..) {
                    sealing.submit(chunk)?;
                }
                while chunker.received <= limit {
                    let count =
                        read(source, chunker.space(), &|| encoding.check().and(sealing.check()))?;
                    if count == 0 {
                        break;
                    }
                    if let Some(chunk) = chunker.filled(count) {
                        sealing.submit(chunk)?;
                    }
                }
                Ok(())
            })
        })?;
        Ok(chunker.received)
    }
}

/// Without workers this is left to `send`, which encodes in pieces that stay in the cache.
fn encode(mut packets: Vec<PacketBuffer>, schedule: Schedule) -> Vec<PacketBuffer> {
    if schedule.workers > 0 {
        for packet in &mut packets {
            packet.encode(usize::MAX);
        }
    }
    packets
}

fn send(packets: impl IntoIterator<Item = PacketBuffer>, sink: Sink) -> Result<(), Error> {
    for mut packet in packets {
        while !packet.output().is_empty() {
            let count = packet.output().len();
            sink.write_all(packet.output())?;
            packet.consume(count);
        }
    }
    flush(sink)
}

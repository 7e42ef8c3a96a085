//! Seals from a source to a sink, reading straight into the packets' buffers.

use std::io::{Read, Write};

use saltpack_io::Encode;

use super::blocking::{MAX_SERIAL_LEN, Sink, Source, flush, read};
use super::pipeline::{Pipeline, schedules};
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
        send(self.unsent, &mut sink).map(|()| len)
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
        let [crypto, armor] = schedules(threads, options.batch, options.envelope.is_some());

        let encode = |mut packets: Vec<PacketBuffer>| {
            // Otherwise `send` does it, in pieces that stay in the cache.
            if armor.workers > 0 {
                packets.iter_mut().for_each(|packet| packet.encode(usize::MAX));
            }
            Ok(packets)
        };
        let encoding = Pipeline::new(armor, encode, |packets| send(packets, sink));

        let seal = |chunks| packet::seal(chunks, sizes, keys);
        let sealing = Pipeline::new(crypto, seal, |packets: Vec<PacketBuffer>| {
            let packets = packets.into_iter().map(|packet| aligner.align(packet));
            unsent.drain(..).chain(packets).try_for_each(|packet| encoding.submit(packet))
        });

        let check = || encoding.check().and(sealing.check());
        let read_chunks = || {
            batch.drain(..).try_for_each(|chunk| sealing.submit(chunk))?;
            while chunker.received <= limit
                && let count @ 1.. = read(source, chunker.space(), &check)?
            {
                chunker.filled(count).map_or(Ok(()), |chunk| sealing.submit(chunk))?;
            }
            Ok(())
        };
        encoding.run(|| sealing.run(read_chunks)).map(|()| chunker.received)
    }
}

fn send(packets: impl IntoIterator<Item = PacketBuffer>, sink: Sink) -> Result<(), Error> {
    for mut packet in packets {
        while let count @ 1.. = packet.output().len() {
            sink.write_all(packet.output())?;
            packet.consume(count);
        }
    }
    flush(sink)
}

//! Packets become plaintext in the buffer that they were read into: `open`, then `release`.

use std::collections::VecDeque;
use std::ops::Range;

use saltpack_format::Packet;

use crate::Error;
use crate::buffer::{Buffer, Pooled};
use crate::engine::{Chunk, Open};
use crate::options::MAX_BATCH;
use crate::sequence::{Position, ReleaseSequence};

/// Chunks shorter than this are moved together, to be written at once.
const SHORT_CHUNK: usize = 16 << 10;

pub(crate) struct FramedPacket {
    pub position: Position,
    /// Where the packet and its chunk are in the batch's buffer. The `parts` count from `start`.
    pub start: usize,
    pub chunk: Range<usize>,
    pub parts: Packet,
}

/// Whole packets that arrived together.
#[derive(Default)]
pub(crate) struct PacketBatch {
    pub buffer: Pooled<Buffer>,
    /// The packets that are not yet released.
    pub packets: VecDeque<FramedPacket>,
    /// One for each of the first `packets`, between `open` and `release`.
    verdicts: Vec<Result<(), Error>>,
    /// Authenticated plaintext that is not yet taken. None of these is empty.
    plaintext: VecDeque<Range<usize>>,
}

impl PacketBatch {
    pub fn chunks(&mut self) -> impl Iterator<Item = Chunk<'_>> {
        let mut rest = &mut self.buffer[self.packets.front().map_or(0, |first| first.start)..];
        self.packets.iter().map(move |FramedPacket { position, parts, .. }| {
            let bytes = rest.split_off_mut(..parts.end()).expect("the packet is whole");
            let [proof, body] =
                bytes.get_disjoint_mut([parts.proof(), parts.body()]).expect("apart");
            Chunk::new(position, proof, body)
        })
    }

    /// Whether some packets are opened, and wait for `release`.
    pub fn has_verdicts(&self) -> bool {
        !self.verdicts.is_empty()
    }

    /// Makes the opened chunks before the first bad one the output, and returns that one's error.
    pub fn release(&mut self, sequence: &mut ReleaseSequence) -> Result<(), Error> {
        for verdict in self.verdicts.drain(..) {
            let FramedPacket { position, chunk, .. } =
                self.packets.pop_front().expect("it was opened");
            sequence.pass(position, verdict)?;
            if chunk.is_empty() {
                continue;
            }
            match self.plaintext.back_mut() {
                Some(last) if chunk.len() < SHORT_CHUNK => {
                    self.buffer.copy_within(chunk.clone(), last.end);
                    last.end += chunk.len();
                }
                _ => self.plaintext.push_back(chunk),
            }
        }
        Ok(())
    }

    /// Takes back all but the first `len` bytes of what was released.
    pub fn truncate_output(&mut self, mut len: u64) {
        self.plaintext.retain_mut(|range| {
            range.end = range.start + len.min(range.len() as u64) as usize;
            len -= range.len() as u64;
            range.start < range.end
        });
    }

    pub fn output(&self) -> &[u8] {
        self.plaintext.front().map_or(&[], |range| &self.buffer[range.clone()])
    }

    pub fn consume(&mut self, count: usize) {
        if let Some(range) = self.plaintext.front_mut() {
            range.start += count.min(range.len());
            if range.start == range.end {
                self.plaintext.pop_front();
            }
        }
    }
}

/// Opens up to `at_most` packets from the start of `batches`, and records the results. It releases
/// nothing.
pub(crate) fn open(batches: &mut [PacketBatch], keys: &dyn Open, at_most: usize) {
    // A second pass would decrypt the plaintext.
    assert!(!batches.iter().any(PacketBatch::has_verdicts), "a packet is opened once");
    let mut chunks: Vec<_> =
        batches.iter_mut().flat_map(PacketBatch::chunks).take(at_most).collect();
    let mut verdicts = Vec::with_capacity(chunks.len());
    for group in chunks.chunks_mut(MAX_BATCH) {
        let group_verdicts = keys.open(group);
        assert_eq!(group_verdicts.len(), group.len(), "a mode gives a verdict for each chunk");
        for (chunk, verdict) in group.iter_mut().zip(group_verdicts) {
            if verdict.is_err() {
                // A chunk may have been decrypted before its signature failed.
                saltpack_crypto::wipe(chunk.body);
            }
            verdicts.push(verdict);
        }
    }
    let mut verdicts = verdicts.into_iter();
    for batch in batches {
        batch.verdicts = verdicts.by_ref().take(batch.packets.len()).collect();
    }
}

//! Packets become plaintext in the buffer that they were read into.

use std::collections::VecDeque;
use std::ops::Range;

use saltpack_format::Packet;

use crate::buffer::Buffer;
use crate::engine::{Chunk, Open};
use crate::{Error, MAX_BATCH};

/// Chunks shorter than this are moved together, to be written at once.
const SHORT_CHUNK: usize = 16 << 10;

/// Whole packets that arrived together.
#[derive(Default)]
pub(crate) struct Parcel {
    buffer: Buffer,
    /// The packets that are not yet authenticated, and the offset and number of the first.
    unopened: VecDeque<Packet>,
    offset: usize,
    number: u64,
    overhead: usize,
    /// Authenticated plaintext that is not yet taken. None of these is empty.
    released: VecDeque<Range<usize>>,
}

impl Parcel {
    pub fn new(buffer: Buffer, packets: Vec<Packet>, number: u64, overhead: usize) -> Self {
        Self {
            buffer,
            unopened: packets.into(),
            offset: 0,
            number,
            overhead,
            released: VecDeque::new(),
        }
    }

    pub fn into_buffer(self) -> Buffer {
        self.buffer
    }

    pub fn has_unopened(&self) -> bool {
        !self.unopened.is_empty()
    }

    /// The number of the first packet that is not authenticated.
    pub fn next_number(&self) -> u64 {
        self.number
    }

    /// The length of the chunk in each packet that is not opened.
    pub fn chunk_lens(&self) -> impl Iterator<Item = usize> {
        self.unopened.iter().map(|packet| packet.body().len() - self.overhead)
    }

    /// The packets that are not opened.
    pub fn chunks(&mut self) -> impl Iterator<Item = Chunk<'_>> {
        let mut rest = &mut self.buffer[self.offset..];
        self.unopened.iter().zip(self.number..).map(move |(packet, number)| {
            let bytes = rest.split_off_mut(..packet.end()).expect("the packet is whole");
            let [proof, body] =
                bytes.get_disjoint_mut([packet.proof(), packet.body()]).expect("they are apart");
            Chunk { number, is_final: packet.is_final(), proof, body }
        })
    }

    pub fn output(&self) -> &[u8] {
        self.released.front().map_or(&[], |range| &self.buffer[range.clone()])
    }

    pub fn consume(&mut self, count: usize) {
        if let Some(range) = self.released.front_mut() {
            range.start += count.min(range.len());
        }
        self.released.pop_front_if(|range| range.start == range.end);
    }

    /// Releases the chunk of every packet with a number below `end`.
    fn release(&mut self, end: u64) {
        while let Some(packet) = self.unopened.pop_front_if(|_| self.number < end) {
            let body = self.offset + packet.body().start..self.offset + packet.body().end;
            let chunk = body.start + self.overhead..body.end;
            match self.released.back_mut() {
                _ if chunk.is_empty() => {}
                Some(last) if chunk.len() < SHORT_CHUNK => {
                    self.buffer.copy_within(chunk.clone(), last.end);
                    last.end += chunk.len();
                }
                _ => self.released.push_back(chunk),
            }
            self.offset += packet.end();
            self.number += 1;
        }
    }
}

/// Opens `at_most` packets of `parcels`, which follow each other, and releases those that come
/// before the first bad one.
pub(super) fn open(parcels: &mut [Parcel], keys: &dyn Open, at_most: usize) -> Result<(), Error> {
    let mut next_number = parcels.first().map_or(0, Parcel::next_number);
    let mut chunks: Vec<_> = parcels.iter_mut().flat_map(Parcel::chunks).take(at_most).collect();
    let outcome = chunks.chunks_mut(MAX_BATCH).try_for_each(|batch| {
        let verdicts = keys.open(batch);
        assert_eq!(verdicts.len(), batch.len(), "a mode gives a verdict for each chunk");
        verdicts.into_iter().try_for_each(|verdict| verdict.map(|()| next_number += 1))
    });
    parcels.iter_mut().for_each(|parcel| parcel.release(next_number));
    outcome.map_err(|error| error.in_packet(next_number))
}

//! A chunk becomes a packet in the buffer that it was read into.

use std::ops::Range;

use saltpack_format::Layout;

use crate::Error;
use crate::buffer::Buffer;
use crate::engine::{Chunk, Seal};

/// Room for the frame, then the body, then one byte: for a flag that follows, or to read ahead.
#[derive(Default)]
pub(super) struct Slot {
    pub buffer: Buffer,
    pub number: u64,
    pub is_final: bool,
    pub body: Range<usize>,
    /// Where the packet starts in the message.
    pub offset: u64,
    proof: Vec<u8>,
    /// What is still to be sent. It is empty until the chunk is sealed.
    unsent: Range<usize>,
}

impl Slot {
    /// A packet that has no chunk: the header, or a detached signature.
    pub fn holding(packet: Vec<u8>) -> Self {
        Self { unsent: 0..packet.len(), buffer: Buffer::holding(packet), ..Self::default() }
    }

    pub fn unsent(&self) -> &[u8] {
        &self.buffer[self.unsent.clone()]
    }

    pub fn consume(&mut self, count: usize) {
        self.unsent.start += count;
    }
}

/// The sizes of one message's packets.
pub(super) struct Shape {
    pub layout: Layout,
    blank_proof: Vec<u8>,
    pub body_start: usize,
}

impl Shape {
    pub fn new(layout: Layout, authenticators: usize, chunk_size: usize) -> Self {
        let blank_proof = vec![0; layout.proof_len(authenticators)];
        let mut shape = Self { layout, blank_proof, body_start: 0 };
        shape.body_start = shape.frame_len(layout.overhead() + chunk_size);
        shape
    }

    pub fn chunk_start(&self) -> usize {
        self.body_start + self.layout.overhead()
    }

    pub fn frame_len(&self, body_len: usize) -> usize {
        let mut frame = Vec::new();
        self.layout.write_frame(false, &self.blank_proof, body_len, &mut frame);
        frame.len()
    }
}

/// Makes packets of the chunks in `slots`. If that fails, none of them has anything to send.
pub(super) fn seal(slots: &mut [Slot], shape: &Shape, keys: &dyn Seal) -> Result<(), Error> {
    let mut batch = Vec::with_capacity(slots.len());
    for Slot { buffer, number, is_final, body, proof, unsent, .. } in &mut *slots {
        *unsent = 0..0;
        proof.clone_from(&shape.blank_proof);
        batch.push(Chunk {
            number: *number,
            is_final: *is_final,
            proof,
            body: &mut buffer[body.clone()],
        });
    }
    keys.seal(&mut batch)?;

    let mut frame = Vec::new();
    for slot in slots {
        frame.clear();
        let split =
            shape.layout.write_frame(slot.is_final, &slot.proof, slot.body.len(), &mut frame);
        let (before, after) = frame.split_at(split);
        slot.unsent = slot.body.start - before.len()..slot.body.end + after.len();
        slot.buffer[slot.unsent.start..slot.body.start].copy_from_slice(before);
        slot.buffer[slot.body.end..slot.unsent.end].copy_from_slice(after);
    }
    Ok(())
}

//! Cuts plaintext into numbered chunks, and marks the end of the message.

use std::sync::Arc;

use super::slot::{Shape, Slot};
use crate::buffer::allowance;

pub(super) struct Cutter {
    shape: Arc<Shape>,
    chunk_size: usize,
    filling: Option<Slot>,
    spare: Vec<Slot>,
    /// The bytes of the next chunk so far. The first may still be in `carry`.
    len: usize,
    /// A chunk is cut once a byte follows it, so that a final chunk is never empty after data.
    carry: Option<u8>,
    next_number: u64,
    next_offset: u64,
    pub received: u64,
}

impl Cutter {
    pub fn new(shape: Arc<Shape>, chunk_size: usize, header_len: usize) -> Self {
        Self {
            shape,
            chunk_size,
            filling: None,
            spare: Vec::new(),
            len: 0,
            carry: None,
            next_number: 0,
            next_offset: header_len as u64,
            received: 0,
        }
    }

    /// Room for plaintext, never empty.
    pub fn space(&mut self) -> &mut [u8] {
        let start = self.shape.chunk_start();
        let end = start + allowance(self.received).min(self.chunk_size + 1);
        let slot = self.filling.get_or_insert_with(|| self.spare.pop().unwrap_or_default());
        slot.buffer.grow(end);
        if let Some(byte) = self.carry.take() {
            slot.buffer[start] = byte;
        }
        &mut slot.buffer[start + self.len..end]
    }

    /// Takes `count` bytes that were put in that room, and gives the chunk that they complete.
    pub fn filled(&mut self, count: usize) -> Option<Slot> {
        self.len += count;
        self.received += count as u64;
        (self.len > self.chunk_size).then(|| self.cut(self.chunk_size, false))
    }

    /// Gives a short chunk of what is waiting. Where a flag ends the message, one byte stays back:
    /// the reference implementation refuses an empty final chunk after data.
    pub fn flush(&mut self) -> Option<Slot> {
        let len = self.len.saturating_sub(self.shape.layout.has_final_flag().into());
        (len > 0).then(|| self.cut(len, false))
    }

    /// Gives the last chunks.
    pub fn finish(&mut self) -> impl Iterator<Item = Slot> + use<> {
        let before_the_empty_chunk =
            if self.shape.layout.has_final_flag() { None } else { self.flush() };
        before_the_empty_chunk.into_iter().chain([self.cut(self.len, true)])
    }

    pub fn recycle(&mut self, slots: impl IntoIterator<Item = Slot>) {
        self.spare.extend(slots);
    }

    fn cut(&mut self, len: usize, is_final: bool) -> Slot {
        if self.filling.is_none() {
            self.space();
        }
        let mut slot = self.filling.take().expect("`space` has made one");
        let end = self.shape.chunk_start() + len;
        slot.buffer.grow(end + 1);
        self.len -= len;
        self.carry = (self.len > 0).then(|| slot.buffer[end]);

        slot.body = self.shape.body_start..end;
        (slot.number, slot.is_final, slot.offset) = (self.next_number, is_final, self.next_offset);
        self.next_number += 1;
        self.next_offset += (self.shape.frame_len(slot.body.len()) + slot.body.len()) as u64;
        slot
    }
}

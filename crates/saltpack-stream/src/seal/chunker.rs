//! Cuts plaintext into chunks, and decides which one is final.

use zeroize::Zeroizing;

use super::packet::{PacketSizes, PlainChunk};
use crate::buffer::{Buffer, Pool, Pooled, max_buffer_len};
use crate::sequence::Numbering;

pub(crate) struct Chunker {
    sizes: PacketSizes,
    numbering: Numbering,
    pool: Pool<Buffer>,
    filling: Option<Pooled<Buffer>>,
    /// The bytes of the next chunk so far. The first may still be in `lookahead`.
    len: usize,
    /// A chunk is emitted only once a byte follows it, so that the final chunk is never empty after
    /// data.
    lookahead: Zeroizing<Option<u8>>,
    pub received: u64,
}

impl Chunker {
    pub fn new(sizes: PacketSizes) -> Self {
        Self {
            sizes,
            numbering: Numbering::default(),
            pool: Pool::default(),
            filling: None,
            len: 0,
            lookahead: Zeroizing::new(None),
            received: 0,
        }
    }

    /// A buffer for plaintext, never empty.
    pub fn space(&mut self) -> &mut [u8] {
        let start = self.sizes.body_start + self.sizes.layout.overhead();
        let end = start + max_buffer_len(self.received).min(self.sizes.chunk_size + 1);
        let buffer = self.filling.get_or_insert_with(|| self.pool.take());
        buffer.grow(end);
        if let Some(byte) = self.lookahead.take() {
            buffer[start] = byte;
        }
        &mut buffer[start + self.len..end]
    }

    /// Takes `count` bytes that were written to that buffer, and returns any chunk that they complete.
    pub fn filled(&mut self, count: usize) -> Option<PlainChunk> {
        self.len += count;
        self.received += count as u64;
        if self.len <= self.sizes.chunk_size {
            return None;
        }
        Some(self.cut(self.sizes.chunk_size, false))
    }

    /// Returns the pending plaintext as a short chunk. In a version with a final flag, one byte is held
    /// back, since the reference implementation rejects an empty final chunk after data.
    pub fn flush(&mut self) -> Option<PlainChunk> {
        let len = self.len.saturating_sub(self.sizes.layout.has_final_flag().into());
        if len == 0 {
            return None;
        }
        Some(self.cut(len, false))
    }

    /// Like `flush`, but only if that makes a full chunk.
    pub fn flush_whole(&mut self) -> Option<PlainChunk> {
        if self.len != self.sizes.chunk_size || self.sizes.layout.has_final_flag() {
            return None;
        }
        Some(self.cut(self.len, false))
    }

    /// Returns the last chunks. Where no flag ends the message, the final one is empty.
    pub fn finish(&mut self) -> Vec<PlainChunk> {
        let mut chunks = Vec::new();
        if !self.sizes.layout.has_final_flag() {
            chunks.extend(self.flush());
        }
        chunks.push(self.cut(self.len, true));
        chunks
    }

    fn cut(&mut self, len: usize, is_final: bool) -> PlainChunk {
        if self.filling.is_none() {
            self.space();
        }
        let mut buffer = self.filling.take().expect("`space` has made one");
        let PacketSizes { layout, body_start, .. } = self.sizes;
        let body = body_start..body_start + layout.overhead() + len;
        buffer.grow(body.end + 1);
        self.len -= len;
        assert!(self.len <= 1, "one byte at most follows a chunk");
        *self.lookahead = (self.len == 1).then(|| buffer[body.end]);
        PlainChunk { position: self.numbering.issue(is_final), buffer, body }
    }
}

use std::sync::Arc;

use super::packet::{PacketBuffer, TextOutput};
use crate::Mode;
use crate::buffer::Pool;
use crate::envelope::Envelope;

/// Takes the packets in order, and encodes the envelope's blocks that span two of them. What is left
/// of each packet is then whole blocks, which any thread can encode. Binary packets pass unchanged.
pub(crate) struct BlockAligner {
    envelope: Option<Arc<dyn Envelope>>,
    mode: Mode,
    pool: Pool<Vec<u8>>,
    offset: u64,
    partial_block: Vec<u8>,
}

impl BlockAligner {
    pub fn new(envelope: Option<Arc<dyn Envelope>>, mode: Mode) -> Self {
        Self { envelope, mode, pool: Pool::default(), offset: 0, partial_block: Vec::new() }
    }

    pub fn align(&mut self, mut packet: PacketBuffer) -> PacketBuffer {
        let Some(envelope) = self.envelope.clone() else { return packet };
        let block_len = envelope.block_len();
        let mut text = self.pool.take();
        text.clear();
        if self.offset == 0 && self.partial_block.is_empty() {
            envelope.begin(self.mode, &mut text);
        }
        let head_len = packet.bytes.len().min(block_len - self.partial_block.len());
        self.partial_block.extend(&packet.output()[..head_len]);
        packet.consume(head_len);
        if self.partial_block.len() == block_len {
            envelope.encode(self.offset, &self.partial_block, &mut text);
            self.offset += block_len as u64;
            self.partial_block.clear();
        }
        let tail_len = packet.bytes.len() % block_len;
        packet.bytes.end -= tail_len;
        self.partial_block.extend(&packet.buffer[packet.bytes.end..][..tail_len]);
        packet.text = Some(TextOutput { envelope, offset: self.offset, buffer: text, sent: 0 });
        self.offset += packet.bytes.len() as u64;
        packet
    }

    /// The text that follows the last packet.
    pub fn finish(&mut self) -> PacketBuffer {
        let mut text = Vec::new();
        if let Some(envelope) = &self.envelope {
            envelope.end(self.mode, self.offset, &self.partial_block, &mut text);
        }
        PacketBuffer::holding(&text)
    }
}

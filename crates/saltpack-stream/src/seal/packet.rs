//! A chunk becomes a packet in the buffer that it was read into.

use std::ops::Range;
use std::sync::Arc;

use saltpack_format::Layout;

use crate::Error;
use crate::buffer::{Buffer, Pooled};
use crate::engine::{Chunk, Seal};
use crate::envelope::Envelope;
use crate::sequence::Position;

/// The length that is encoded at a time, so that the text is still in the cache when it is written.
const PIECE_LEN: usize = 96 << 10;

/// The sizes of one message's packets.
#[derive(Clone, Copy)]
pub(crate) struct PacketSizes {
    pub layout: Layout,
    pub chunk_size: usize,
    proof_len: usize,
    /// The room for the frame, before the body.
    pub body_start: usize,
}

impl PacketSizes {
    pub fn new(layout: Layout, authenticators: usize, chunk_size: usize) -> Self {
        let proof_len = layout.proof_len(authenticators);
        let mut frame = Vec::new();
        layout.write_frame(false, &vec![0; proof_len], layout.overhead() + chunk_size, &mut frame);
        Self { layout, chunk_size, proof_len, body_start: frame.len() }
    }
}

/// Plaintext at `body`, with room for the frame before it and for one byte after it.
pub(crate) struct PlainChunk {
    pub position: Position,
    pub buffer: Pooled<Buffer>,
    pub body: Range<usize>,
}

/// A sealed packet on its way to the sink, as it is or as text.
pub(crate) struct PacketBuffer {
    pub buffer: Pooled<Buffer>,
    /// What is not yet sent or encoded.
    pub bytes: Range<usize>,
    pub text: Option<TextOutput>,
}

pub(crate) struct TextOutput {
    pub envelope: Arc<dyn Envelope>,
    /// Where the packet's remaining `bytes` start in the message.
    pub offset: u64,
    pub buffer: Pooled<Vec<u8>>,
    pub sent: usize,
}

impl PacketBuffer {
    /// For bytes that are not a chunk, such as the header.
    pub fn holding(bytes: &[u8]) -> Self {
        Self { buffer: Pooled::copy_of(bytes), bytes: 0..bytes.len(), text: None }
    }

    /// The next bytes to send. They are empty only once all are sent.
    pub fn output(&self) -> &[u8] {
        match &self.text {
            Some(text) => &text.buffer[text.sent..],
            None => &self.buffer[self.bytes.clone()],
        }
    }

    pub fn consume(&mut self, count: usize) {
        match &mut self.text {
            None => self.bytes.start += count.min(self.bytes.len()),
            Some(text) if count < text.buffer.len() - text.sent => text.sent += count,
            Some(text) => {
                text.buffer.clear();
                text.sent = 0;
                self.encode(PIECE_LEN);
            }
        }
    }

    /// Makes the text of `len` more bytes, or of all that are left.
    pub fn encode(&mut self, len: usize) {
        let Some(TextOutput { envelope, offset, buffer, .. }) = &mut self.text else { return };
        let len = len.min(self.bytes.len()).next_multiple_of(envelope.block_len());
        envelope.encode(*offset, &self.buffer[self.bytes.start..][..len], buffer);
        self.bytes.start += len;
        *offset += len as u64;
    }
}

/// Seals all of `chunks` into packets, or fails and returns none.
pub(crate) fn seal(
    mut chunks: Vec<PlainChunk>,
    sizes: PacketSizes,
    keys: &dyn Seal,
) -> Result<Vec<PacketBuffer>, Error> {
    let mut proofs = vec![vec![0; sizes.proof_len]; chunks.len()];
    let mut batch = Vec::with_capacity(chunks.len());
    for (PlainChunk { position, buffer, body }, proof) in chunks.iter_mut().zip(&mut proofs) {
        batch.push(Chunk::new(position, proof, &mut buffer[body.clone()]));
    }
    keys.seal(&mut batch)?;

    let mut packets = Vec::with_capacity(chunks.len());
    for (PlainChunk { position, mut buffer, body }, proof) in chunks.into_iter().zip(&proofs) {
        let mut frame = Vec::with_capacity(sizes.body_start);
        let split = sizes.layout.write_frame(position.is_final(), proof, body.len(), &mut frame);
        let (before, after) = frame.split_at(split);
        let bytes = body.start - before.len()..body.end + after.len();
        buffer[bytes.start..body.start].copy_from_slice(before);
        buffer[body.end..bytes.end].copy_from_slice(after);
        packets.push(PacketBuffer { buffer, bytes, text: None });
    }
    Ok(packets)
}

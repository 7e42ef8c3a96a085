//! The bytes of a message that have arrived, taken out of their envelope if they have one.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use crate::Error;
use crate::buffer::{Buffer, Pool, Pooled, max_buffer_len};
use crate::envelope::{Envelope, Unwrap};

/// The length of text that is parsed at a time, so that its digits stay in the cache.
const PIECE_LEN: usize = 64 << 10;

#[derive(Default)]
pub(crate) struct InputBuffer {
    pool: Pool<Buffer>,
    buffer: Pooled<Buffer>,
    len: usize,
    received: u64,
    /// Here until the first bytes show whether the input is text.
    undecided: Option<Arc<dyn Envelope>>,
    text: Option<TextInput>,
    /// How the bytes end, once no more will come.
    pub end: Option<Result<(), Error>>,
}

struct TextInput {
    envelope: Arc<dyn Envelope>,
    dearmor: Box<dyn Unwrap>,
    buffer: Buffer,
    /// An empty range is the end of the input.
    unparsed: Option<Range<usize>>,
    /// What `dearmor` made of the latest piece, for `envelope` to decode.
    digits: Vec<u8>,
}

impl InputBuffer {
    pub fn new(envelope: Option<Arc<dyn Envelope>>) -> Self {
        Self { undecided: envelope, ..Self::default() }
    }

    pub fn bytes(&self) -> &[u8] {
        if self.undecided.is_some() { &[] } else { &self.buffer[..self.len] }
    }

    pub fn dearmor(&self) -> Option<&dyn Unwrap> {
        self.text.as_ref().map(|text| &*text.dearmor)
    }

    /// Whether there is text that [`InputBuffer::parse_text`] has not yet seen.
    pub fn has_text(&self) -> bool {
        self.text.as_ref().is_some_and(|text| text.unparsed.is_some())
    }

    /// A buffer for input, never empty. It allows `window` bytes in total, or `text_window` bytes of
    /// text.
    pub fn space(&mut self, window: usize, text_window: usize) -> &mut [u8] {
        let max_len = max_buffer_len(self.received);
        if let Some(text) = &mut self.text {
            text.buffer.grow(text_window.min(max_len));
            return &mut text.buffer;
        }
        let end = Some(window.min(max_len)).filter(|end| *end > self.len);
        let end = end.unwrap_or((self.len + 1).next_power_of_two());
        self.buffer.grow_in(&self.pool, end);
        &mut self.buffer[self.len..end]
    }

    /// Takes `count` bytes that were written to that buffer. Zero means the end of the input.
    pub fn filled(&mut self, count: usize) {
        self.received += count as u64;
        if let Some(text) = &mut self.text {
            return text.unparsed = Some(0..count);
        }
        self.len += count;
        self.end = (count == 0).then_some(Ok(()));
        let Some(envelope) = self.undecided.take() else { return };
        match saltpack_format::is_binary(self.bytes()) {
            None if count > 0 => self.undecided = Some(envelope),
            // Binary, or cut too short to tell. Empty input is left for the envelope to explain.
            None | Some(true) if self.len > 0 => {}
            _ => {
                self.text = Some(TextInput {
                    dearmor: envelope.unwrap(),
                    envelope,
                    buffer: mem::take(&mut *self.buffer),
                    unparsed: Some(0..self.len),
                    digits: Vec::new(),
                });
                (self.len, self.end) = (0, None);
            }
        }
    }

    /// Decodes pending text until there are `window` bytes, and always at least one piece.
    pub fn parse_text(&mut self, window: usize) {
        let Some(TextInput { envelope, dearmor, buffer, unparsed, digits }) = &mut self.text else {
            return;
        };
        while let Some(range) = unparsed.take().filter(|_| self.end.is_none()) {
            let piece_end = range.end.min(range.start + PIECE_LEN);
            *unparsed = (piece_end < range.end).then_some(piece_end..range.end);
            digits.clear();
            self.end = match &buffer[range.start..piece_end] {
                [] => Some(dearmor.finish(digits)),
                piece => dearmor.push(piece, digits).err().map(Err),
            };
            let start = self.len;
            self.len += envelope.decoded_len(digits.len());

            let expected = window.saturating_add(PIECE_LEN).min(max_buffer_len(self.received));
            self.buffer.grow_in(&self.pool, expected.max(self.len));
            envelope.decode(digits, &mut self.buffer[start..self.len]);
            if self.len >= window {
                return;
            }
        }
    }

    pub fn clear(&mut self) {
        (self.len, self.end) = (0, None);
    }

    /// Returns the buffer with the first `count` bytes. The rest moves to a small buffer, since the
    /// large one may be free again by the time that more input arrives.
    pub fn take(&mut self, count: usize) -> Pooled<Buffer> {
        let rest = Pooled::copy_of(&self.bytes()[count..]);
        self.len = rest.len();
        mem::replace(&mut self.buffer, rest)
    }
}

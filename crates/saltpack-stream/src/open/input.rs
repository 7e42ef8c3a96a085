//! The bytes of a message that have arrived, taken out of their envelope if they have one.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use crate::buffer::{Buffer, Pool, Pooled, max_buffer_len};
use crate::envelope::{Envelope, Unwrap};
use crate::{Error, Options};

/// The length of text that is parsed at a time, so that its digits stay in the cache.
const PIECE_LEN: usize = 24 << 10;
/// The most white space that is skipped between two messages of one connection.
const MAX_GAP: usize = 1 << 20;

pub(crate) struct InputBuffer {
    pool: Pool<Buffer>,
    buffer: Pooled<Buffer>,
    len: usize,
    received: u64,
    /// The length of the space that is waiting to be filled.
    offered: usize,
    state: State,
    /// How the bytes end, once no more will come.
    pub end: Option<Result<(), Error>>,
}

enum State {
    /// The first bytes have not yet shown whether the message is binary.
    Undecided(Start),
    Binary,
    Text(TextInput),
}

struct Start {
    envelope: Option<Arc<dyn Envelope>>,
    /// The white space that has come so far, if another message may have left some.
    gap: Option<usize>,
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
    pub fn new(options: &Options) -> Self {
        let envelope = options.envelope.clone();
        let gap = options.stops_at_final_packet.then_some(0);
        let state = match (&envelope, gap) {
            (None, None) => State::Binary,
            _ => State::Undecided(Start { envelope, gap }),
        };
        Self {
            pool: Pool::default(),
            buffer: Pooled::default(),
            len: 0,
            received: 0,
            offered: 0,
            state,
            end: None,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match self.state {
            State::Undecided(_) => &[],
            _ => &self.buffer[..self.len],
        }
    }

    pub fn dearmor(&self) -> Option<&dyn Unwrap> {
        match &self.state {
            State::Text(text) => Some(&*text.dearmor),
            _ => None,
        }
    }

    /// Whether there is text that [`InputBuffer::parse_text`] has not yet seen.
    pub fn has_text(&self) -> bool {
        matches!(&self.state, State::Text(text) if text.unparsed.is_some())
    }

    /// A buffer for 1 to `most` bytes of input. It allows `window` bytes in total, or `text_window`
    /// bytes of text.
    pub fn space(&mut self, window: usize, text_window: usize, most: usize) -> &mut [u8] {
        let max_len = max_buffer_len(self.received);
        let space = if let State::Text(text) = &mut self.state {
            text.buffer.grow(text_window.min(max_len));
            &mut text.buffer[..]
        } else {
            let mut end = window.min(max_len);
            if end <= self.len {
                end = (self.len + 1).next_power_of_two();
            }
            self.buffer.grow_in(&self.pool, end);
            &mut self.buffer[self.len..end]
        };
        self.offered = space.len().min(most);
        &mut space[..self.offered]
    }

    /// Takes `count` bytes that were written to that buffer. Zero means the end of the input.
    pub fn filled(&mut self, count: usize) {
        // Otherwise old bytes of the buffer would pass for input.
        assert!(count <= self.offered, "more bytes were filled than there was space for");
        self.offered -= count;
        self.received += count as u64;
        if let State::Text(text) = &mut self.state {
            text.unparsed = Some(0..count);
        } else {
            self.len += count;
            self.end = (count == 0).then_some(Ok(()));
            self.decide();
        }
        // Text is always read from the start of its buffer, so the rest of the space cannot be filled later.
        if matches!(self.state, State::Text(_)) {
            self.offered = 0;
        }
    }

    /// Leaves the first state, if enough has arrived.
    fn decide(&mut self) {
        let State::Undecided(start) = &mut self.state else { return };
        let arrived = &self.buffer[..self.len];
        let has_ended = self.end.is_some();
        if let Some(gap) = &mut start.gap {
            *gap = MAX_GAP.min(self.len - arrived[*gap..].trim_ascii_start().len());
            if has_ended && *gap == self.len {
                self.end = Some(Err(Error::between_messages()));
                return;
            }
        }
        let gap = start.gap.unwrap_or(0);
        let message = &arrived[gap..];
        let is_binary = match saltpack_format::is_binary(message) {
            Some(is_binary) => is_binary,
            None if !has_ended => return,
            // It is too short to tell. Empty input is left for the envelope to explain.
            None => !message.is_empty(),
        };
        match start.envelope.take() {
            // The text keeps its white space, so that lines count from where this reader began.
            Some(envelope) if !is_binary => self.start_text(envelope),
            _ => {
                self.buffer.copy_within(gap..self.len, 0);
                self.len -= gap;
                self.state = State::Binary;
            }
        }
    }

    fn start_text(&mut self, envelope: Arc<dyn Envelope>) {
        self.state = State::Text(TextInput {
            dearmor: Envelope::unwrap(&*envelope),
            envelope,
            buffer: mem::take(&mut *self.buffer),
            unparsed: Some(0..self.len),
            digits: Vec::new(),
        });
        self.clear();
    }

    /// Decodes pending text until there are `window` bytes, and always at least one piece.
    pub fn parse_text(&mut self, window: usize) {
        let State::Text(TextInput { envelope, dearmor, buffer, unparsed, digits }) =
            &mut self.state
        else {
            return;
        };
        while let Some(range) = unparsed.take() {
            if self.end.is_some() {
                // Text after an error is dropped.
                return;
            }
            let piece_end = range.end.min(range.start + PIECE_LEN);
            *unparsed = (piece_end < range.end).then_some(piece_end..range.end);
            digits.clear();
            let piece = &buffer[range.start..piece_end];
            if piece.is_empty() {
                self.end = Some(dearmor.finish(digits));
            } else if let Err(error) = dearmor.push(piece, digits) {
                self.end = Some(Err(error));
            }
            // The bytes before an error are kept, since they may complete a packet.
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
        self.len = 0;
        self.end = None;
    }

    /// Returns the buffer with the first `count` bytes. The rest moves to a small buffer, since the
    /// large one may be free again by the time that more input arrives.
    pub fn take(&mut self, count: usize) -> Pooled<Buffer> {
        let rest = Pooled::copy_of(&self.bytes()[count..]);
        self.len = rest.len();
        self.offered = 0;
        mem::replace(&mut self.buffer, rest)
    }
}

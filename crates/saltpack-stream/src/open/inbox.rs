//! The bytes of a message that have arrived, taken out of their envelope if they have one.

use std::ops::Range;
use std::sync::Arc;

use crate::Error;
use crate::buffer::{Buffer, allowance};
use crate::engine::{Envelope, Unwrap};

/// So much text is decoded at a time, which then is still in the cache when it is copied.
const PIECE: usize = 64 << 10;

pub(super) struct Inbox {
    buffer: Buffer,
    len: usize,
    received: u64,
    /// Here until the first bytes show whether the input is text.
    envelope: Option<Arc<dyn Envelope>>,
    text: Option<Text>,
    is_source_ended: bool,
    /// How the bytes end, once no more will come.
    end: Option<Result<(), Error>>,
}

struct Text {
    unwrap: Box<dyn Unwrap>,
    buffer: Buffer,
    unread: Range<usize>,
    decoded: Vec<u8>,
}

impl Inbox {
    pub fn new(envelope: Option<Arc<dyn Envelope>>) -> Self {
        let buffer = Buffer::default();
        Self {
            buffer,
            len: 0,
            received: 0,
            envelope,
            text: None,
            is_source_ended: false,
            end: None,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        if self.envelope.is_some() { &[] } else { &self.buffer[..self.len] }
    }

    pub fn end(&self) -> Option<Result<(), Error>> {
        self.end.clone()
    }

    pub fn unwrap(&self) -> Option<&dyn Unwrap> {
        self.text.as_ref().map(|text| &*text.unwrap)
    }

    /// Room for input, never empty: for `window` bytes in all, or for `text_window` of text.
    pub fn space(&mut self, window: usize, text_window: usize) -> &mut [u8] {
        let allowance = allowance(self.received);
        if let Some(text) = &mut self.text {
            text.buffer.grow(text_window.min(allowance));
            return &mut text.buffer;
        }
        let end = Some(window.min(allowance)).filter(|end| *end > self.len);
        let end = end.unwrap_or((self.len + 1).next_power_of_two());
        self.buffer.grow(end);
        &mut self.buffer[self.len..end]
    }

    /// Takes `count` bytes that were put in that room. Zero is the end of the input.
    pub fn filled(&mut self, count: usize) {
        self.received += count as u64;
        self.is_source_ended = count == 0;
        match &mut self.text {
            Some(text) => text.unread = 0..count,
            None => self.len += count,
        }
        if let Some(envelope) = self.envelope.take() {
            match saltpack_format::is_binary(self.bytes()) {
                None if !self.is_source_ended => self.envelope = Some(envelope),
                None | Some(true) if self.len > 0 => {}
                _ => {
                    let (buffer, unread) =
                        (std::mem::take(&mut self.buffer), 0..std::mem::take(&mut self.len));
                    self.text = Some(Text {
                        unwrap: envelope.unwrap(),
                        buffer,
                        unread,
                        decoded: Vec::new(),
                    });
                }
            }
        }
        if self.is_source_ended && self.text.is_none() {
            self.end = Some(Ok(()));
        }
    }

    /// Whether there is text that [`Inbox::decode`] has not yet seen.
    pub fn has_text(&self) -> bool {
        let is_pending = |text: &Text| !text.unread.is_empty() || self.is_source_ended;
        self.end.is_none() && self.text.as_ref().is_some_and(is_pending)
    }

    /// Turns text that has arrived into bytes: some, and then more until there are `window`.
    pub fn decode(&mut self, window: usize) {
        while self.has_text() {
            let Some(Text { unwrap, buffer, unread, decoded }) = &mut self.text else { return };
            let piece = &buffer[unread.start..unread.end.min(unread.start + PIECE)];
            unread.start += piece.len();
            decoded.clear();
            self.end = match piece {
                [] => Some(unwrap.finish(decoded)),
                _ => unwrap.push(piece, decoded).err().map(Err),
            };
            let expected = window.saturating_add(PIECE).min(allowance(self.received));
            self.buffer.grow(expected.max(self.len + decoded.len()));
            self.buffer[self.len..][..decoded.len()].copy_from_slice(decoded);
            self.len += decoded.len();
            if self.len >= window {
                return;
            }
        }
    }

    /// Gives away the buffer with the first `count` bytes, and keeps a copy of the rest.
    pub fn take(&mut self, count: usize) -> Buffer {
        let rest = Buffer::holding(self.bytes()[count..].to_vec());
        self.len = rest.len();
        std::mem::replace(&mut self.buffer, rest)
    }

    /// Goes on in a buffer that is free again, if it is larger.
    pub fn recycle(&mut self, mut buffer: Buffer) {
        if buffer.len() > self.buffer.len() {
            buffer[..self.len].copy_from_slice(self.bytes());
            self.buffer = buffer;
        }
    }
}

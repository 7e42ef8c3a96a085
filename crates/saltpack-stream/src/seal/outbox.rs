//! Packets on their way out, as they are or through an envelope.

use std::collections::VecDeque;
use std::sync::Arc;

use super::slot::Slot;
use crate::Mode;
use crate::engine::Envelope;

/// So much is turned into text at a time, which then is still in the cache when it is sent.
pub(super) const PIECE: usize = 96 << 10;

/// Joins packets into whole blocks for an envelope.
pub(super) struct Seam {
    pub envelope: Arc<dyn Envelope>,
    mode: Mode,
    offset: u64,
    partial_block: Vec<u8>,
}

impl Seam {
    pub fn push(&mut self, mut bytes: &[u8], text: &mut Vec<u8>) {
        let block_len = self.envelope.block_len();
        if !self.partial_block.is_empty() {
            let (head, rest) =
                bytes.split_at(bytes.len().min(block_len - self.partial_block.len()));
            self.partial_block.extend_from_slice(head);
            if self.partial_block.len() < block_len {
                return;
            }
            self.envelope.encode(self.offset, &self.partial_block, text);
            self.offset += block_len as u64;
            self.partial_block.clear();
            bytes = rest;
        }
        let (blocks, rest) = bytes.split_at(bytes.len() - bytes.len() % block_len);
        self.envelope.encode(self.offset, blocks, text);
        self.offset += blocks.len() as u64;
        self.partial_block.extend_from_slice(rest);
    }

    /// Passes over whole blocks whose text was made elsewhere.
    pub fn skip(&mut self, len: usize) {
        self.offset += len as u64;
    }
}

pub(super) struct Outbox {
    packets: VecDeque<Slot>,
    pub spent: Vec<Slot>,
    pub seam: Option<Seam>,
    text: Vec<u8>,
    text_sent: usize,
    is_closing: bool,
}

impl Outbox {
    pub fn new(envelope: Option<Arc<dyn Envelope>>, mode: Mode) -> Self {
        let mut text = Vec::new();
        let seam = envelope.map(|envelope| {
            envelope.begin(mode, &mut text);
            Seam { envelope, mode, offset: 0, partial_block: Vec::new() }
        });
        Self {
            packets: VecDeque::new(),
            spent: Vec::new(),
            seam,
            text,
            text_sent: 0,
            is_closing: false,
        }
    }

    pub fn add(&mut self, packets: impl IntoIterator<Item = Slot>) {
        self.packets.extend(packets);
        self.refill();
    }

    /// Ends the envelope after the packets that are here.
    pub fn close(&mut self) {
        self.is_closing = true;
        self.refill();
    }

    pub fn output(&self) -> &[u8] {
        match self.seam {
            Some(_) => &self.text[self.text_sent..],
            None => self.packets.front().map_or(&[], Slot::unsent),
        }
    }

    pub fn consume(&mut self, count: usize) {
        let count = count.min(self.output().len());
        match self.seam {
            Some(_) => self.text_sent += count,
            None => self.consume_packet(count),
        }
        self.refill();
    }

    fn consume_packet(&mut self, count: usize) {
        if let Some(packet) = self.packets.front_mut() {
            packet.consume(count);
        }
        self.spent.extend(self.packets.pop_front_if(|packet| packet.unsent().is_empty()));
    }

    fn refill(&mut self) {
        while let Some(seam) = self.seam.as_mut().filter(|_| self.text_sent == self.text.len()) {
            self.text.clear();
            self.text_sent = 0;
            let Some(packet) = self.packets.front() else {
                if std::mem::take(&mut self.is_closing) {
                    seam.envelope.end(seam.mode, seam.offset, &seam.partial_block, &mut self.text);
                }
                return;
            };
            let count = packet.unsent().len().min(PIECE);
            seam.push(&packet.unsent()[..count], &mut self.text);
            self.consume_packet(count);
        }
    }
}

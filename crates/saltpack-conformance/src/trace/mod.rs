//! A reader that follows the specifications step by step, and keeps every value on the way.
//!
//! It shares only the primitives and base62 with the project's library, so that the kit does not grade
//! others by that library's choices. All its keys are public, so nothing here is wiped or compared in
//! constant time.

pub mod armor;
mod box_stream;
mod encryption;
mod fields;
mod header;
mod log;
mod message;
mod signcryption;
mod signing;
mod sillybox;

use anyhow::{Context, Result, ensure};
use rmpv::Value;

use log::Log;

use crate::data::nacl::be;
use crate::data::{Hex, MIB};

/// A message could otherwise make a log of many times its size.
const MAX_PACKETS: usize = 1 << 16;

/// What was learnt about a message, as far as it could be read.
#[derive(Default)]
pub struct Trace {
    pub log: Log,
    /// Why the message does not open.
    pub error: Option<String>,
    /// What its writer should not have done, although it can be read.
    pub departures: Vec<(Rule, String)>,
    pub version: Option<u64>,
    /// `None` is anonymous.
    pub sender: Option<Hex>,
    /// The key or the identifier in each recipient's entry.
    pub recipients: Vec<Option<Vec<u8>>>,
    /// The reader's place among those.
    pub recipient_index: usize,
    /// The values that its writer has to draw at random, with their names.
    pub random_values: Vec<(&'static str, Vec<u8>)>,
    pub chunk_lens: Vec<usize>,
    pub plaintext: Vec<u8>,
}

/// What a writer has departed from.
#[derive(Clone, Copy)]
pub enum Rule {
    ShortestEncoding,
    Layout,
    NothingFollows,
}

/// An authenticated chunk.
struct Chunk {
    plaintext: Vec<u8>,
    is_final: bool,
}

impl Trace {
    pub fn random_value(&self, name: &str) -> Option<&[u8]> {
        let (_, value) = self.random_values.iter().find(|(found, _)| *found == name)?;
        Some(value)
    }

    /// Gives each packet, with its number and its `count` fields, to `open`.
    fn read_payload(
        &mut self,
        input: &mut &[u8],
        count: usize,
        open: impl Fn(&mut Self, usize, &[Value]) -> Result<Chunk>,
    ) -> Result<()> {
        for number in 0.. {
            ensure!(!input.is_empty(), "the message is truncated: it has no final packet");
            let place = format!("packet {number}");
            self.log.heading(&place);
            let packet = self.value(input, &place)?;
            let fields = self.list(&packet, &place, count)?;
            let chunk = open(self, number, fields).context(place)?;
            self.release(&chunk.plaintext)?;
            if chunk.is_final {
                break;
            }
        }
        Ok(())
    }

    fn release(&mut self, chunk: &[u8]) -> Result<()> {
        self.log.bytes("plaintext", chunk);
        ensure!(chunk.len() <= MIB, "a chunk has {} bytes, which is over 1 MiB", chunk.len());
        ensure!(self.chunk_lens.len() < MAX_PACKETS, "there are more than {MAX_PACKETS} packets");
        self.chunk_lens.push(chunk.len());
        self.plaintext.extend(chunk);
        Ok(())
    }
}

/// The first 16 bytes of the header hash, with `bit` as the lowest bit of the last, and then a counter.
fn marked_nonce(header_hash: &[u8], bit: bool, counter: usize) -> Vec<u8> {
    let mut nonce = [&header_hash[..16], &be(counter)].concat();
    nonce[15] = nonce[15] & 0xfe | u8::from(bit);
    nonce
}

/// The final flag as it is hashed: one byte, or none in version 1.
fn flag_bytes(final_flag: Option<bool>) -> Vec<u8> {
    final_flag.into_iter().map(u8::from).collect()
}

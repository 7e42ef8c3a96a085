//! Where packets start, in the source and in the plaintext.
//!
//! A packet authenticates its number but not its offset. So an offset is either the sum of the
//! authenticated chunks before it, or follows from a chunk size that the caller vouches for.

use crate::{Error, ErrorKind};

/// This takes 4 MiB, and indexes every packet of a 256 GiB message with chunks of 1 MiB.
const MAX_ENTRIES: usize = if cfg!(test) { 4 } else { 262_144 };

/// The start of a packet. `source` counts from the first packet.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Checkpoint {
    pub number: u64,
    pub source: u64,
    pub plaintext: u64,
}

impl Checkpoint {
    fn after(self, packet_len: usize, chunk_len: usize) -> Self {
        Self {
            number: self.number + 1,
            source: self.source + packet_len as u64,
            plaintext: self.plaintext + chunk_len as u64,
        }
    }
}

pub enum Index {
    /// The offsets of every `stride`th packet that has been authenticated.
    Measured { entries: Vec<(u64, u64)>, stride: u64 },
    /// `packet_len` is that of the first packet. If others differ, a jump lands on bytes that fail.
    Assumed { chunk_size: u64, packet_len: u64, source_len: u64 },
}

impl Index {
    pub fn measured() -> Self {
        Self::Measured { entries: Vec::new(), stride: 1 }
    }

    /// The last known packet that starts at or before the offset `position` of the plaintext.
    pub fn find(&self, position: u64) -> Checkpoint {
        match *self {
            Self::Measured { ref entries, stride } => {
                let index = entries.partition_point(|entry| entry.1 <= position).saturating_sub(1);
                let (source, plaintext) = entries.get(index).copied().unwrap_or_default();
                Checkpoint { number: index as u64 * stride, source, plaintext }
            }
            Self::Assumed { chunk_size, packet_len, source_len } => {
                // Stop short of the last packet, which may be empty.
                let last = source_len.checked_div(packet_len).unwrap_or(0).saturating_sub(1);
                let number = last.min(position / chunk_size);
                Checkpoint { number, source: number * packet_len, plaintext: number * chunk_size }
            }
        }
    }

    /// Takes an authenticated packet that starts at `start`, and returns the start of the next.
    /// `follows_jump` says that the packet before it was not read.
    pub fn record(
        &mut self,
        start: Checkpoint,
        (len, chunk_len): (usize, usize),
        follows_jump: bool,
    ) -> Result<Checkpoint, Error> {
        match self {
            Self::Measured { entries, stride } => {
                if start.number == entries.len() as u64 * *stride {
                    if entries.len() == MAX_ENTRIES {
                        for index in 0..MAX_ENTRIES / 2 {
                            entries[index] = entries[2 * index];
                        }
                        entries.truncate(MAX_ENTRIES / 2);
                        *stride *= 2;
                    }
                    entries.push((start.source, start.plaintext));
                }
            }
            Self::Assumed { chunk_size, packet_len, .. } => {
                // An empty final packet follows a chunk of any size, so alone it proves no length.
                let is_in_place = match chunk_len {
                    0 => !follows_jump || start.number == 0,
                    _ => start.number.checked_mul(*chunk_size) == Some(start.plaintext),
                };
                if !is_in_place || chunk_len as u64 > *chunk_size {
                    let message = format!(
                        "the chunks do not all have the assumed size of {chunk_size} bytes"
                    );
                    return Err(Error::new(ErrorKind::Malformed, message).in_packet(start.number));
                }
                if start.number == 0 && chunk_len as u64 == *chunk_size {
                    *packet_len = len as u64;
                }
            }
        }
        Ok(start.after(len, chunk_len))
    }
}

#[test]
fn a_full_index_keeps_fewer_packets_at_their_true_offsets() {
    let mut index = Index::measured();
    let mut starts = vec![Checkpoint::default()];
    for len in 1..50 {
        starts.push(index.record(starts[len - 1], (len + 70, len), false).unwrap());
    }
    assert!(matches!(&index, Index::Measured { entries, stride: 16 } if entries.len() == 4));
    for start in &starts[..49] {
        assert_eq!(index.find(start.plaintext), starts[start.number as usize / 16 * 16]);
    }
}

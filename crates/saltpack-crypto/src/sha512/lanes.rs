//! Pads messages and feeds them to a kernel that compresses one block of each at a time.

use zeroize::Zeroizing;

use super::kernel::Message;
use crate::Digest;

pub type Block = [u8; 128];

#[rustfmt::skip]
const INITIAL_STATE: [u64; 8] = [
    0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
    0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
];

/// Hashes `messages` with `compress`, which takes each state through its run of blocks. All the runs
/// of one call have the same length. A message that outlasts the others goes on in `sha2`.
pub fn hash<const LANES: usize>(
    messages: &[Message<'_>],
    compress: impl Fn(&mut [[u64; 8]; LANES], [&[Block]; LANES]),
) -> Vec<Digest> {
    let mut digests = Vec::with_capacity(messages.len());
    let mut spare = Zeroizing::new([[0; 128]; LANES]);
    for group in messages.chunks(LANES) {
        let mut states = [INITIAL_STATE; LANES];
        let mut done = 0;
        loop {
            let mut runs: [&[Block]; LANES] = [&[]; LANES];
            for ((run, (prefix, body)), spare) in runs.iter_mut().zip(group).zip(&mut *spare) {
                *run = blocks_from(done, prefix, body, spare);
            }
            let busy = || runs.iter().enumerate().filter(|(_, run)| !run.is_empty());
            let Some((lane, shortest)) = busy().min_by_key(|(_, run)| run.len()) else { break };
            if busy().count() == 1 {
                sha2::block_api::compress512(&mut states[lane], shortest);
            } else {
                // An idle lane repeats another's blocks, and its result is not kept.
                let mut next = states;
                compress(&mut next, runs.map(|run| run.get(..shortest.len()).unwrap_or(shortest)));
                busy().for_each(|(lane, _)| states[lane] = next[lane]);
            }
            done += shortest.len();
        }
        digests.extend(states[..group.len()].iter().map(digest_of));
    }
    digests
}

fn digest_of(state: &[u64; 8]) -> Digest {
    state.map(u64::to_be_bytes).as_flattened().try_into().expect("8 words of 8 bytes")
}

/// The padded message from block `index` on, as far as it lies in one piece. A block that has some
/// of the prefix or of the padding is put together in `spare`.
fn blocks_from<'a>(
    index: usize,
    prefix: &[u8],
    body: &'a [u8],
    spare: &'a mut Block,
) -> &'a [Block] {
    let offset = index * 128;
    let len = prefix.len() + body.len();
    let padded_len = (len + 1 + 16).next_multiple_of(128);
    if offset >= padded_len {
        return &[];
    }
    let prefix_left = prefix.get(offset..).unwrap_or_default();
    let body_left = body.get(offset.saturating_sub(prefix.len())..).unwrap_or_default();
    if prefix_left.is_empty() && body_left.len() >= 128 {
        return body_left.as_chunks().0;
    }
    spare.fill(0);
    let mut room = &mut spare[..];
    for part in [prefix_left, body_left, if offset <= len { &[0x80] } else { &[] }] {
        let (filled, rest) = room.split_at_mut(part.len().min(room.len()));
        filled.copy_from_slice(&part[..filled.len()]);
        room = rest;
    }
    if offset + 128 == padded_len {
        spare[112..].copy_from_slice(&(len as u128 * 8).to_be_bytes());
    }
    std::slice::from_ref(spare)
}

//! What every kernel has in common.

use crate::Digest;

#[rustfmt::skip]
pub const INITIAL_STATE: [u64; 8] = [
    0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b, 0xa54ff53a5f1d36f1,
    0x510e527fade682d1, 0x9b05688c2b3e6c1f, 0x1f83d9abfb41bd6b, 0x5be0cd19137e2179,
];

pub type Block = [u8; 128];
pub type Compress = fn(&mut [u64; 8], &[Block]);
pub type Message<'a> = (&'a [u8], &'a [u8]);

#[derive(Clone, Copy)]
pub struct Kernel {
    /// The number of messages that `batch` hashes at once.
    pub lanes: usize,
    pub compress: Compress,
    pub batch: fn(&[Message<'_>], Compress) -> Vec<Digest>,
}

pub fn digest_of(state: &[u64; 8]) -> Digest {
    state.map(u64::to_be_bytes).as_flattened().try_into().expect("8 words of 8 bytes")
}

use std::fmt;

use zeroize::Zeroizing;

use super::dispatch::kernel;
use super::kernel::{Block, Compress, INITIAL_STATE, digest_of};
use crate::Digest;
use crate::secret::Secret;
use crate::stack::{VECTOR_HASH, wipe_after};

/// An incremental SHA-512 hasher, for long input.
#[derive(Clone)]
pub struct Sha512 {
    compress: Compress,
    state: Zeroizing<[u64; 8]>,
    partial_block: Secret<128>,
    len: u128,
}

impl Default for Sha512 {
    fn default() -> Self {
        Self::with(kernel().compress)
    }
}

impl Sha512 {
    pub(super) fn with(compress: Compress) -> Self {
        Self {
            compress,
            state: INITIAL_STATE.into(),
            partial_block: Secret::copied(&[0; 128]),
            len: 0,
        }
    }

    /// Adds `data`.
    pub fn update(&mut self, data: &[u8]) {
        let filled = (self.len % 128) as usize;
        self.len += data.len() as u128;
        let (head, data) = data.split_at(data.len().min((128 - filled) % 128));
        let partial_block = self.partial_block.bytes_mut();
        partial_block[filled..][..head.len()].copy_from_slice(head);
        if filled + head.len() == 128 {
            compress(self.compress, &mut self.state, std::slice::from_ref(partial_block));
        }
        let (blocks, rest) = data.as_chunks();
        compress(self.compress, &mut self.state, blocks);
        partial_block[..rest.len()].copy_from_slice(rest);
    }

    /// The hash of all the data that was added.
    pub fn finish(mut self) -> Digest {
        let bits = (self.len * 8).to_be_bytes();
        self.update(&[0x80]);
        self.update(&[0; 128][..((self.len + 16).wrapping_neg() % 128) as usize]);
        self.update(&bits);
        digest_of(&self.state)
    }
}

fn compress(kernel: Compress, state: &mut [u64; 8], blocks: &[Block]) {
    if !blocks.is_empty() {
        wipe_after::<VECTOR_HASH, _>(|| kernel(state, blocks));
    }
}

impl fmt::Debug for Sha512 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sha512").finish_non_exhaustive()
    }
}

use std::io;

use sha2::Digest as _;

use crate::Digest;
use crate::stack::{SYMMETRIC, wipe_after};

/// An incremental SHA-512 hasher, for long input. What it holds of the input stays on the heap.
#[derive(Debug, Clone, Default)]
pub struct Sha512(Box<sha2::Sha512>);

impl Sha512 {
    /// Adds `data`.
    pub fn update(&mut self, data: &[u8]) {
        wipe_after::<SYMMETRIC, _>(|| self.0.update(data));
    }

    /// The hash of all the data that was added.
    pub fn finish(mut self) -> Digest {
        wipe_after::<SYMMETRIC, _>(|| self.0.finalize_reset().into())
    }
}

impl io::Write for Sha512 {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.update(data);
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! The limit that the primitives set: their speed over one buffer, with no format and no I/O around them.

use std::hint::black_box;
use std::thread;

use anyhow::Result;
use saltpack::crypto::{SecretboxKey, sha512_batch, sha512_lanes};

use super::race::timed;

const MIB: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primitives {
    SecretboxAndHash,
    Hash,
    ShortSecretbox,
}

impl Primitives {
    /// The seconds that `len` bytes take, when so many `threads` share them.
    pub fn time(self, len: usize, threads: usize) -> Result<f64> {
        let batch_len = if self == Self::ShortSecretbox { 4096 } else { sha512_lanes() * MIB };
        let mut batches = vec![vec![1; batch_len]; threads];
        let key = SecretboxKey::generate();
        let count = len / threads / batch_len;
        let seconds = timed(|| {
            thread::scope(|scope| {
                for batch in &mut batches {
                    scope.spawn(|| (0..count).for_each(|_| self.process(&key, batch)));
                }
            });
            anyhow::Ok(())
        })?;
        Ok(seconds * len as f64 / (count * threads * batch_len) as f64)
    }

    fn process(self, key: &SecretboxKey, batch: &mut [u8]) {
        if self != Self::Hash {
            for chunk in batch.chunks_mut(MIB) {
                black_box(key.seal(&[0; 24], chunk));
            }
        }
        if self != Self::ShortSecretbox {
            let messages: Vec<_> = batch.chunks(MIB).map(|chunk| (&[][..], chunk)).collect();
            black_box(sha512_batch(&messages));
        }
    }
}

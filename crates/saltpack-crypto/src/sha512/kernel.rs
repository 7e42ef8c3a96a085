//! What every kernel has in common.

use crate::Digest;

/// A prefix and a body.
pub type Message<'a> = (&'a [u8], &'a [u8]);

#[derive(Clone, Copy)]
pub struct Kernel {
    /// The number of messages that `batch` hashes at once.
    pub lanes: usize,
    pub batch: fn(&[Message<'_>]) -> Vec<Digest>,
}

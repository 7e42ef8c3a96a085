//! The modes. Each makes or opens a header, and seals or opens a batch of chunks. None does I/O.

mod common;
pub(crate) mod decryption;
pub(crate) mod detached;
pub(crate) mod encryption;
pub(crate) mod key_source;
pub(crate) mod key_trial;
mod labels;
mod no_key;
#[cfg(feature = "post-quantum")]
mod post_quantum;
mod recipients;
pub(crate) mod signcryption;
pub(crate) mod signing;
mod versions;

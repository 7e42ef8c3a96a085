//! SHA-512 from `sha2`, and faster where a vector unit can work on several messages at once.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod dispatch;
mod kernel;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "x86_64")]
mod rounds;
mod streaming;

pub use dispatch::{sha512, sha512_batch, sha512_lanes};
pub use streaming::Sha512;

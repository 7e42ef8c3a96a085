#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod alphabet;
mod base62;
mod decoder;
mod display;
mod encoder;
mod encoding;
mod error;
mod lengths;
mod radix;
#[cfg(feature = "std")]
mod stream;
mod twitter;

pub use decoder::Decoder;
pub use display::Display;
pub use encoder::Encoder;
pub use encoding::{BASE58, BASE62, BASE64, BASE85, Encoding, TWITTER};
pub use error::{Error, ErrorKind};
pub use lengths::{BlockSize, efficient_block_sizes};
#[cfg(feature = "std")]
pub use stream::{Reader, Writer};

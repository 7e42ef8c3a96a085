#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod alphabet;
pub mod alphabets;
mod ascii;
mod base62;
mod decoder;
mod decoding;
mod display;
mod encoder;
mod encoding;
mod error;
mod lengths;
mod leniency;
mod limbs;
mod numbers;
mod small_string;
#[cfg(feature = "std")]
mod stream;
mod twitter;
mod wide;

pub use decoder::Decoder;
pub use display::Display;
pub use encoder::Encoder;
pub use encoding::{BASE62, Encoding};
pub use error::{Error, ErrorKind};
pub use lengths::{BlockSize, efficient_block_sizes};
pub use small_string::SmallString;
#[cfg(feature = "std")]
pub use stream::{Reader, Writer};
pub use wide::{TWITTER, WideEncoding};

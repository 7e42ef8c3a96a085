#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod adapters;
mod boxer;
mod duplex;
mod error;
mod key;
mod unboxer;

pub use boxer::Boxer;
pub use duplex::Duplex;
pub use error::{Error, ErrorKind};
pub use key::StreamKey;
pub use saltpack_crypto::random_bytes;
#[cfg(feature = "tokio")]
pub use saltpack_io::{AsyncReader, AsyncWriter};
pub use saltpack_io::{Decode, Encode, Reader, Step, Writer};
#[cfg(feature = "bytes")]
pub use saltpack_io::{DecodeBytes, EncodeBytes};
pub use unboxer::Unboxer;

const MAX_BODY_LEN: usize = 4096;
const TAG_LEN: usize = size_of::<saltpack_crypto::Tag>();
/// A header is a secretbox of the body's length, in two bytes, and of the body's tag.
const HEADER_LEN: usize = TAG_LEN + 2 + TAG_LEN;

#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod diagnosis;
mod encoder;
mod error;
mod frame;
mod read;
mod unicode;
mod words;
mod write;

pub use diagnosis::Diagnosis;
pub use encoder::Encoder;
pub use error::{Error, ErrorKind};
pub use frame::{Frame, MessageType};
pub use read::{Dearmor, Decoder, Occurrence, Parser, find_all};
#[cfg(feature = "tokio")]
pub use saltpack_io::{AsyncReader, AsyncWriter};
pub use saltpack_io::{Decode, Encode, Reader, Step, Writer};
#[cfg(feature = "bytes")]
pub use saltpack_io::{DecodeBytes, EncodeBytes};
pub use unicode::{Utf16, is_invisible};
pub use write::Armor;

/// The digits of one base62 block.
const BLOCK_DIGITS: usize = 43;

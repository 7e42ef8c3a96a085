#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod error;
mod framing;
mod header;
mod layout;
mod limits;
mod mode;
mod msgpack;
mod packet;

pub use error::{Error, ErrorKind};
pub use framing::{HeaderPacket, HeaderParser, is_binary, is_well_formed};
pub use header::{Header, Recipient};
pub use layout::Layout;
pub use limits::Limits;
pub use mode::{Mode, Version};
pub use packet::{Packet, PacketParser};

#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod error;
mod framing;
mod header;
mod layout;
mod limits;
mod mode;
mod msgpack;
mod packet;

pub use error::{Error, ErrorKind};
pub use framing::{HeaderPacket, HeaderParser, is_binary};
pub use header::{Header, Recipient};
pub use layout::Layout;
pub use limits::Limits;
pub use mode::{Mode, Version};
pub use packet::{Packet, PacketParser};

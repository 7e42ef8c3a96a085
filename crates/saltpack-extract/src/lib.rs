#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod armored;
mod contents;
mod distinct;
mod encoded;
mod html;
mod joined;
mod json;
mod limits;
mod mail;
mod message;
mod place;
mod search;
mod text;

pub use contents::{Contents, Surroundings};
pub use limits::{Error, MAX_DOCUMENT_LEN};
pub use message::Message;
pub use search::find;

// So that this crate is the only dependency that its interface needs.
pub use saltpack_armor::{self as armor, Frame, MessageType};

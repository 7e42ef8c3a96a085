#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod armored;
mod contents;
mod doubtful;
mod encoded;
mod first_message;
mod html;
mod json;
mod limits;
mod mail;
mod message;
mod place;
mod search;
mod signatures;
mod surroundings;
mod tally;
mod text;

pub use contents::Contents;
pub use first_message::{FirstMessage, Searched};
pub use limits::{Error, MAX_DOCUMENT_LEN};
pub use message::Message;
pub use search::{find, has_markup, search};
pub use surroundings::Surroundings;
pub use tally::Tally;

// So that this crate is the only dependency that its interface needs.
pub use saltpack_armor::{self as armor, Frame, MessageType};

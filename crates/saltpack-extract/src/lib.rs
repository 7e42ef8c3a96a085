#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod encoded;
mod first_message;
mod html;
mod json;
mod limits;
mod mail;
mod message;
mod search;

pub use first_message::FirstMessage;
pub use limits::{Error, MAX_DOCUMENT_LEN};
pub use message::Message;
pub use search::{find, has_markup};

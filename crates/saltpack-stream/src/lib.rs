#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod buffer;
pub mod engine;
mod error;
mod info;
mod inspect;
mod modes;
mod no_key;
mod open;
mod options;
mod pipeline;
mod relay;
mod seal;

pub use error::{Error, ErrorKind};
pub use info::{FittedKey, MessageInfo, Sender};
pub use inspect::{Classification, Inspection, classify, inspect};
pub use modes::decryption::Decryption;
pub use modes::detached::DetachedVerifier;
pub use modes::encryption::Encryption;
pub use modes::resolver::SharedKeyResolver;
pub use modes::signcryption::Signcryption;
pub use modes::signing::{Signing, Verification};
pub use no_key::NoKey;
pub use open::Opener;
#[cfg(feature = "hazmat")]
pub use options::FixedRandomness;
pub use options::Options;
pub use relay::relay;
pub use saltpack_format::{Limits, Mode, Version};
#[cfg(feature = "tokio")]
pub use saltpack_io::{AsyncReader, AsyncWriter};
pub use saltpack_io::{Decode, Encode, Reader, Step, Writer};
pub use seal::Sealer;

/// The chunks that are hashed side by side: the lanes of the widest vector unit.
const MAX_BATCH: usize = 8;

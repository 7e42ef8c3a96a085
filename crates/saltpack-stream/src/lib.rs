#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

// Imports run one way, in the order of these groups.

// What all the rest uses. `sequence` has the rules on the order of packets.
mod buffer;
pub mod envelope;
mod error;
mod info;
mod latch;
mod options;
mod senders;
mod sequence;
mod xwing_identifier;

// The traits, and the modes that implement them.
#[cfg(feature = "engine")]
pub mod engine;
#[cfg(not(feature = "engine"))]
mod engine;
mod modes;

/// Writing, without I/O: `chunker`, then `packet`, then `aligner`. `sealer` joins them.
mod seal {
    pub mod aligner;
    pub mod chunker;
    pub mod length;
    pub mod packet;
    pub mod sealer;
}

/// Reading, without I/O: `input`, then `framer`, then `batch`. `opener` joins them.
mod open {
    pub mod batch;
    pub mod framer;
    pub mod input;
    pub mod opener;
}

/// All that reads a source, writes a sink or starts a thread for the payload.
mod drivers {
    mod blocking;
    pub mod detached;
    pub mod inspect;
    mod open;
    mod pipeline;
    pub mod relay;
    mod seal;
    pub mod seek;
    mod seek_index;
    mod threads;
}

pub use drivers::detached::DetachedVerifier;
pub use drivers::inspect::Inspection;
pub use drivers::relay::relay;
pub use drivers::seek::SeekableReader;
pub use engine::mode::{OpenMode, Opened, SealMode};
pub use error::{Error, ErrorKind};
pub use info::{MessageInfo, Sender};
pub use modes::decryption::Decryption;
pub use modes::encryption::Encryption;
pub use modes::key_source::KeySource;
pub use modes::key_trial::KeyTrial;
pub use modes::signcryption::Signcryption;
pub use modes::signing::{Signing, Verification};
pub use open::opener::Opener;
#[cfg(feature = "hazmat")]
pub use options::FixedRandomness;
pub use options::Options;
pub use saltpack_format::{Limits, Mode, Version};
#[cfg(feature = "tokio")]
pub use saltpack_io::{AsyncReader, AsyncWriter};
pub use saltpack_io::{Decode, Encode, Reader, Step, Writer};
#[cfg(feature = "bytes")]
pub use saltpack_io::{DecodeBytes, EncodeBytes};
pub use seal::length::message_len;
pub use seal::sealer::Sealer;
pub use senders::SenderList;

// So that this crate is the only dependency that its interface needs.
pub use saltpack_crypto::{
    self as crypto, BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, PublicKey, SharedKey,
    SharedSecret, Sign, Signature, SigningPublicKey, SigningSecretKey,
};
#[cfg(feature = "post-quantum")]
pub use saltpack_crypto::{XWingPublicKey, XWingSecretKey};
pub use saltpack_format as format;

#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

#[cfg(feature = "extract")]
pub mod document;
mod envelope;
mod reading;
mod writing;

pub use envelope::message_type;
pub use reading::{Decryptor, Inspector, Opening, Verifier};
pub use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, ParseKeyError, PublicKey, SharedKey,
    SharedSecret, Sign, Signature, SigningPublicKey, SigningSecretKey,
};
#[cfg(feature = "post-quantum")]
pub use saltpack_crypto::{XWingPublicKey, XWingSecretKey};
pub use saltpack_stream::{
    Classification, DetachedVerifier, Error, ErrorKind, FittedKey, Inspection, KeySource, KeyTrial,
    Limits, MessageInfo, Mode, NoKey, SeekableReader, Sender, SenderList, SharedKeyResolver,
    Version,
};
#[cfg(feature = "bytes")]
pub use saltpack_stream::{DecodeBytes, EncodeBytes};
pub use writing::{Encryptor, Sealing, Signcryptor, Signer};

pub use basex;
pub use saltpack_armor as armor;
#[cfg(feature = "box-stream")]
pub use saltpack_box_stream as box_stream;
pub use saltpack_crypto as crypto;
#[cfg(feature = "drafts")]
pub use saltpack_drafts as drafts;
#[cfg(feature = "extract")]
pub use saltpack_extract as extract;
pub use saltpack_format as format;
#[cfg(feature = "keys")]
pub use saltpack_keys as keys;
pub use saltpack_stream as stream;

/// Encrypts or signs what is written to it. Call `finish` at the end, or readers reject the message as
/// truncated.
pub type Writer<'k, W> = stream::Writer<stream::Sealer<'k>, W>;
/// Reads the authenticated plaintext of a message. Its `info` method returns the sender and the mode.
pub type Reader<'k, R> = stream::Reader<stream::Opener<'k>, R>;
/// A [`Writer`] for tokio.
#[cfg(feature = "tokio")]
pub type AsyncWriter<'k, W> = stream::AsyncWriter<stream::Sealer<'k>, W>;
/// A [`Reader`] for tokio.
#[cfg(feature = "tokio")]
pub type AsyncReader<'k, R> = stream::AsyncReader<stream::Opener<'k>, R>;

//! Writes and reads [saltpack](https://saltpack.org) messages, in binary or in armor that survives being pasted.
//!
//! ```
//! use saltpack::{Decryptor, Encryptor, SigningSecretKey};
//!
//! let (alice, bob) = (SigningSecretKey::generate(), SigningSecretKey::generate());
//! let message = Encryptor::new([bob.public()]).sender(&alice).armor(true).to_vec("hello")?;
//! let (text, _) = Decryptor::new([&bob]).require_sender(alice.public()).to_vec(&message)?;
//! # assert_eq!(text, b"hello");
//! # Ok::<(), saltpack::Error>(())
//! ```
//!
//! | To | Write with | Read with |
//! |---|---|---|
//! | Encrypt, anonymously or as a deniable sender | [`Encryptor`] | [`Decryptor`] |
//! | Encrypt and sign, or encrypt to a passphrase | [`Signcryptor`] | [`Decryptor`] |
//! | Sign | [`Signer`] | [`Verifier`] |
//!
//! - **Run one** with `to_vec` in memory, `copy` for a large file, or `writer` and `reader` for a stream. Those
//!   methods and the settings are on [`Sealing`] and [`Opening`].
//! - **Keys**: a [`SigningSecretKey`] both signs and decrypts. `keys::KeyFile` saves and loads it, and
//!   [`PublicKey`] is parsed from text.
//! - **Keys kept elsewhere**: implement [`KeyAgreement`] or [`Sign`] for a token, and [`KeySource`] for a service.
//! - **Failures** are an [`Error`], with an [`ErrorKind`]. A message is whole only once it has been read to its end.
//! - **Features** add `tokio`, `post-quantum`, `ssh` keys and more. The README lists them all.
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

#[cfg(feature = "extract")]
pub mod document;
mod envelope;
mod reading;
mod writing;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

pub use envelope::{dearmor, message_type};
pub use reading::{Decryptor, Inspector, Opening, Verifier};
pub use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, ParseKeyError, PublicKey, SharedKey,
    SharedSecret, Sign, Signature, SigningPublicKey, SigningSecretKey,
};
#[cfg(feature = "post-quantum")]
pub use saltpack_crypto::{XWingPublicKey, XWingSecretKey};
#[cfg(feature = "bytes")]
pub use saltpack_stream::{DecodeBytes, EncodeBytes};
pub use saltpack_stream::{
    DetachedVerifier, Error, ErrorKind, Inspection, KeySource, KeyTrial, Limits, MessageInfo, Mode,
    SeekableReader, Sender, SenderList, Version,
};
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

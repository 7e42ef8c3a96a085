#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod entries;
mod error;
#[cfg(feature = "bip39")]
mod holds_secret;
mod key_file;
mod looks_secret;
mod paper_key;
mod passphrase;
mod public;
mod second_key;
mod secret_key;
mod spelling;
#[cfg_attr(not(feature = "ssh"), path = "no_ssh.rs")]
mod ssh;
mod text;
mod token;

pub use error::{Error, ErrorKind};
#[cfg(feature = "bip39")]
pub use holds_secret::holds_secret_key;
pub use key_file::KeyFile;
pub use looks_secret::looks_secret;
pub use passphrase::Passphrase;
pub use public::{parse_recipient, parse_sender, parse_signer};
pub use secret_key::SecretKey;
pub use spelling::Spelling;

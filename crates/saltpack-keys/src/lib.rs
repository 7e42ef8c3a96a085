#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod entries;
mod error;
mod key_file;
mod paper_key;
mod passphrase;
mod public;
mod secret_key;
mod spelling;
#[cfg_attr(not(feature = "ssh"), path = "no_ssh.rs")]
mod ssh;
mod text;
mod token;

pub use error::{Error, ErrorKind};
pub use key_file::KeyFile;
pub use passphrase::Passphrase;
pub use public::{looks_secret, parse_recipient, parse_sender, parse_signer};
pub use secret_key::SecretKey;
pub use spelling::Spelling;

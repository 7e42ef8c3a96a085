#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod agent;
mod entries;
mod error;
#[cfg(feature = "bip39")]
mod holds_secret;
mod key_file;
mod keychain;
mod keyring;
#[cfg(feature = "keys-pub")]
mod keys_pub;
mod looks_secret;
mod paper_key;
mod passphrase;
mod pem;
#[cfg(feature = "pem")]
mod pkcs8;
mod protected;
mod public;
mod public_lists;
mod second_key;
mod secret_key;
mod spelling;
#[cfg_attr(not(feature = "ssh"), path = "no_ssh.rs")]
mod ssh;
mod ssh_options;
mod text;
mod token;
#[cfg(feature = "bip39")]
mod typos;

pub use agent::AgentKey;
pub use error::{Error, ErrorKind};
#[cfg(feature = "bip39")]
pub use holds_secret::holds_secret_key;
pub use key_file::KeyFile;
pub use keychain::{
    Availability, Keychain, KeychainError, Notice, Passphrases, Prompt, PromptError,
};
pub use keyring::Keyring;
pub use looks_secret::looks_secret;
pub use passphrase::Passphrase;
pub use public::{parse_recipient, parse_sender, parse_signer};
pub use public_lists::{KeyList, TrustedKey};
pub use secret_key::SecretKey;
pub use spelling::Spelling;
#[cfg(feature = "bip39")]
pub use typos::Typos;

/// Only this project's fuzzer sets both options. With real password hashes it would try ten inputs a
/// second.
const HAS_CHEAP_KEYS: bool = cfg!(all(fuzzing, saltpack_cheap_keys));

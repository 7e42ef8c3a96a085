#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![forbid(unsafe_code)]

mod agent;
mod error;
#[cfg(feature = "gpg-agent")]
mod gpg_agent;
mod keychain;
mod text;

/// Secret keys and passphrases, in memory.
mod keys {
    pub mod paper_key;
    pub mod passphrase;
    pub mod secret_key;
    #[cfg(feature = "bip39")]
    pub mod typos;
}

/// How one key is written. `kinds` has the table of formats, and `key` the parser.
mod formats {
    pub mod bech32;
    pub mod block;
    pub mod hex;
    pub mod key;
    #[cfg(feature = "keys-pub")]
    pub mod keys_pub;
    pub mod kinds;
    #[cfg(feature = "ssh")]
    pub mod openssh;
    #[cfg(any(feature = "ssh", feature = "pem"))]
    pub mod pem;
    #[cfg(feature = "pem")]
    pub mod pkcs8;
    pub mod protected;
    pub mod restriction;
    pub mod spelling;
    pub mod ssh_blob;
    pub mod ssh_line;
    pub mod ssh_values;
}

/// A file's `entries`, and the queries that read them.
mod files {
    pub mod entries;
    pub mod explanation;
    pub mod key_file;
    pub mod line_ends;
    pub mod protection;
    pub mod public;
    pub mod second_key;
    pub mod secret;
}

/// What keeps a secret from being replaced, sent or printed.
mod guards {
    #[cfg(feature = "bip39")]
    pub mod holds_secret;
    #[cfg(feature = "bip39")]
    pub mod key_file_kind;
    pub mod looks_secret;
}

pub use agent::AgentKey;
pub use error::{Error, ErrorKind};
pub use files::key_file::{KeyFile, KeyList};
pub use files::public::{TrustedKey, parse_recipient, parse_sender, parse_signer};
pub use formats::spelling::Spelling;
#[cfg(feature = "gpg-agent")]
pub use gpg_agent::GpgAgentKey;
#[cfg(feature = "bip39")]
pub use guards::holds_secret::holds_secret_key;
#[cfg(feature = "bip39")]
pub use guards::key_file_kind::KeyFileKind;
pub use guards::looks_secret::looks_secret;
pub use keychain::{
    Availability, Keychain, KeychainError, Notice, Passphrases, Prompt, PromptError,
};
pub use keys::passphrase::Passphrase;
pub use keys::secret_key::SecretKey;
#[cfg(feature = "bip39")]
pub use keys::typos::Typos;

// So that this crate is the only dependency that its interface needs.
pub use saltpack_crypto::{
    self as crypto, Argon2Cost, BoxPublicKey, BoxSecretKey, KeyAgreement, PublicKey, SharedKey,
    Sign, SigningPublicKey, SigningSecretKey,
};
#[cfg(feature = "post-quantum")]
pub use saltpack_crypto::{XWingPublicKey, XWingSecretKey};
pub use saltpack_stream as stream;

/// Only this project's fuzzer sets both options. With real password hashes it would try ten inputs a
/// second.
const HAS_CHEAP_KEYS: bool = cfg!(all(fuzzing, saltpack_cheap_keys));

//! Keys and passphrases, from the arguments, from files, from the environment and from prompts.

mod author;
mod environment;
mod gpg_agent;
mod key_file;
mod opening;
pub mod passphrases;
pub mod public;
mod secret;
mod senders;

pub use author::Author;
pub use environment::file_in_environment;
pub use gpg_agent::gpg_agent_keys;
pub use key_file::{in_file, shared_keys};
pub use opening::OpeningKeys;
pub use passphrases::Passphrases;
pub use secret::SecretKeyFile;
pub use senders::Senders;

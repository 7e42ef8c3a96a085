//! A protected key file is also a valid message, whose plaintext is a secret key.
#![cfg_attr(not(feature = "keys"), expect(unused_variables))]

use super::entry::Entry;
#[cfg(feature = "keys")]
use crate::keys::{KeyFile, Passphrase};

/// No key file that saltpack protects is longer.
#[cfg(feature = "keys")]
const MAX_LEN: usize = 1 << 20;

pub(super) fn is_key_file(text: &[u8]) -> bool {
    #[cfg(feature = "keys")]
    if text.len() <= MAX_LEN {
        return KeyFile::read(text).is_ok_and(|file| file.is_own_format());
    }
    false
}

/// Whether the `first_chunk` of a message is a key, and only a passphrase opens it.
pub(super) fn is_in_key_file(first_chunk: &[u8], entry: &Entry) -> bool {
    #[cfg(feature = "keys")]
    if let Some(message) = entry.inspection().filter(|message| message.recipients() == 1) {
        return message.identifiers().any(Passphrase::is_identifier) && is_key_file(first_chunk);
    }
    false
}

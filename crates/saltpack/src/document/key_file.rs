//! A protected key file is also a valid message, whose plaintext is a secret key.
#![cfg_attr(not(feature = "keys"), expect(unused_variables))]

use saltpack_stream::Opener;
#[cfg(feature = "keys")]
use saltpack_stream::{Decode, FittedKey, MessageInfo};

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

/// Whether a passphrase has opened a first chunk that is a key.
pub(super) fn has_opened_key_file(opener: &Opener<'_>) -> bool {
    #[cfg(feature = "keys")]
    if let Some(FittedKey::Shared(identifier)) = opener.info().and_then(MessageInfo::fitted_key) {
        return Passphrase::is_identifier(identifier) && is_key_file(opener.output());
    }
    false
}

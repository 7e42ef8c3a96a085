//! A protected key file is also a valid message, whose plaintext is a secret key.
#![cfg_attr(not(feature = "keys"), expect(unused_variables))]

use std::io::{self, Write};

use saltpack_format::is_binary;
use saltpack_stream::Opener;
#[cfg(feature = "keys")]
use saltpack_stream::{Decode, FittedKey, MessageInfo};

use super::entry::Entry;
#[cfg(feature = "keys")]
use crate::keys::{KeyFile, Passphrase};

/// No key file that saltpack protects is longer.
#[cfg(feature = "keys")]
const MAX_LEN: usize = 1 << 20;

/// Whether a text with this `start` should be read whole, so that [`is_key_file`] can judge it.
pub(super) fn has_label(start: &[u8]) -> bool {
    start.starts_with(b"# public key: ")
}

pub(super) fn is_key_file(text: &[u8]) -> bool {
    #[cfg(feature = "keys")]
    if text.len() <= MAX_LEN {
        return KeyFile::read(text).is_ok_and(|file| file.is_own_format());
    }
    false
}

/// Whether a passphrase has opened a first chunk that is a key.
pub(super) fn may_be_key_file(opener: &Opener<'_>) -> bool {
    #[cfg(feature = "keys")]
    if let Some(FittedKey::Shared(identifier)) = opener.info().and_then(MessageInfo::fitted_key) {
        return Passphrase::is_identifier(identifier) && is_key_file(opener.output());
    }
    false
}

fn is_to_passphrase_alone(entry: &Entry) -> bool {
    #[cfg(feature = "keys")]
    if let Some(header) = entry.classification() {
        return header.recipients() == 1 && header.identifiers().any(Passphrase::is_identifier);
    }
    false
}

/// Looks at the first chunk of plaintext. Nothing else gives away a key file that has lost its comment.
pub(super) struct KeyFileGuard<W> {
    sink: W,
    should_look: bool,
    pub has_found: bool,
}

impl<W: Write> KeyFileGuard<W> {
    pub fn new(sink: W, document: &[u8], message: &Entry, should_refuse: bool) -> Self {
        let is_text = is_binary(document) != Some(true);
        let should_look = should_refuse && is_text && is_to_passphrase_alone(message);
        Self { sink, should_look, has_found: false }
    }
}

impl<W: Write> Write for KeyFileGuard<W> {
    fn write(&mut self, plaintext: &[u8]) -> io::Result<usize> {
        if self.should_look {
            self.should_look = false;
            self.has_found = is_key_file(plaintext);
        }
        if self.has_found {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.sink.write(plaintext)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

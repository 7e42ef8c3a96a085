//! A protected key file is also a valid message, whose plaintext is a secret key.

use std::io::{self, Write};

use super::entry::Entry;

/// No key file that saltpack protects is longer.
#[cfg(feature = "keys")]
const MAX_LEN: usize = 1 << 20;

/// Whether a text with this `start` should be read whole, so that [`is_key_file`] can judge it.
pub(super) fn has_label(start: &[u8]) -> bool {
    start.starts_with(b"# public key: ")
}

#[cfg(feature = "keys")]
pub(super) fn is_key_file(text: &[u8]) -> bool {
    text.len() <= MAX_LEN && crate::keys::KeyFile::read(text).is_ok_and(|file| file.is_own_format())
}

#[cfg(not(feature = "keys"))]
pub(super) fn is_key_file(_: &[u8]) -> bool {
    false
}

#[cfg(feature = "keys")]
fn is_to_passphrase_alone(entry: &Entry) -> bool {
    entry.classification().is_some_and(|header| {
        header.recipients() == 1 && header.identifiers().any(crate::keys::Passphrase::is_identifier)
    })
}

#[cfg(not(feature = "keys"))]
fn is_to_passphrase_alone(_: &Entry) -> bool {
    false
}

/// Looks at the first chunk of plaintext. Nothing else gives away a key file that has lost its comment.
pub(super) struct KeyFileGuard<W> {
    sink: W,
    should_look: bool,
    should_refuse: bool,
    pub has_found: bool,
}

impl<W: Write> KeyFileGuard<W> {
    pub fn new(sink: W, message: &Entry, should_refuse: bool) -> Self {
        Self { sink, should_look: is_to_passphrase_alone(message), should_refuse, has_found: false }
    }
}

impl<W: Write> Write for KeyFileGuard<W> {
    fn write(&mut self, plaintext: &[u8]) -> io::Result<usize> {
        if self.should_look {
            self.should_look = false;
            self.has_found = is_key_file(plaintext);
        }
        if self.has_found && self.should_refuse {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        self.sink.write(plaintext)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

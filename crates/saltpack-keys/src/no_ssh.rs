//! Replaces `ssh.rs` when the `ssh` feature is off.

use saltpack_crypto::{SigningPublicKey, SigningSecretKey};

use crate::{Error, Passphrase};

fn absent<T>() -> Result<T, Error> {
    Err(Error::needs_feature("SSH keys", "ssh"))
}

pub(crate) fn spell(_: &SigningPublicKey) -> Result<String, Error> {
    absent()
}

pub(crate) fn parse_public(_: &str) -> Result<SigningPublicKey, Error> {
    absent()
}

pub(crate) fn parse_private(_: &str, _: Option<&Passphrase>) -> Result<SigningSecretKey, Error> {
    absent()
}

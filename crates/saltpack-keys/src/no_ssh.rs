//! Stands in for `ssh.rs` when its feature is off.

use saltpack_crypto::{SigningPublicKey, SigningSecretKey};

use crate::{Error, ErrorKind, Passphrase};

fn absent<T>() -> Result<T, Error> {
    Err(Error::new(
        ErrorKind::Unsupported,
        "SSH keys need the `ssh` feature, which this program was built without",
    ))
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

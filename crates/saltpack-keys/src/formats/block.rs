//! Opens a key that takes several lines. Each of these formats is a feature.

use super::key::Key;
use super::kinds::Format;
use crate::{Error, ErrorKind, Passphrase};

/// The result is a public key or a secret one.
#[allow(unused_variables, reason = "a build may have none of the features")]
pub fn open(format: Format, block: &str, passphrase: Option<&Passphrase>) -> Result<Key, Error> {
    match format {
        #[cfg(feature = "ssh")]
        Format::OpenSsh => super::openssh::private_key(block, passphrase).map(Key::Secret),
        #[cfg(feature = "pem")]
        Format::Spki => super::pkcs8::public_key(block).map(Key::Public),
        #[cfg(feature = "pem")]
        Format::Pkcs8 => super::pkcs8::private_key(block).map(Key::Secret),
        #[cfg(feature = "pem")]
        Format::EncryptedPkcs8 => super::pkcs8::encrypted_key(block, passphrase).map(Key::Secret),
        #[cfg(feature = "keys-pub")]
        Format::KeysPub => super::keys_pub::open(block, passphrase),
        _ => Err(needs_feature(format)),
    }
}

fn needs_feature(format: Format) -> Error {
    let cause = match format {
        Format::OpenSsh => "SSH private keys need the `ssh` feature",
        Format::KeysPub => "keys.pub exports need the `keys-pub` feature",
        _ => "PEM keys need the `pem` feature",
    };
    Error::new(ErrorKind::Unsupported, format!("{cause}, which this program was built without"))
}

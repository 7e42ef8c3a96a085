//! The modes. Each makes or opens a header, and seals or opens a batch of chunks. None does I/O.

use saltpack_crypto::{KeyError, Sign, Signature};

use crate::{Error, ErrorKind, Mode};

pub(crate) mod decryption;
pub(crate) mod detached;
pub(crate) mod dialect;
pub(crate) mod encryption;
mod labels;
pub(crate) mod resolver;
pub(crate) mod signcryption;
pub(crate) mod signing;

/// The error for a message of the mode `found`, where `wanted` describes what was asked for.
fn wrong_mode(found: Mode, wanted: &str) -> Error {
    let remedy = match found {
        Mode::Encryption | Mode::Signcryption => "decrypt it",
        Mode::AttachedSignature => "verify it",
        Mode::DetachedSignature => "verify it together with the signed data",
        _ => "decrypt it with the drafts turned on",
    };
    Error::wrong_mode(found, format!("this is {found}, not {wanted}: {remedy}"))
}

fn sign(key: &dyn Sign, parts: &[&[u8]]) -> Result<Signature, Error> {
    let failed = |error: KeyError| Error::from_key(error, ErrorKind::KeyHolder, "the signing key");
    key.sign(&parts.concat()).map_err(failed)
}

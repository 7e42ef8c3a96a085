//! OpenSSH's Ed25519 private keys.

use saltpack_crypto::SigningSecretKey;
use ssh_key::{Algorithm, Kdf, PrivateKey};

use super::pem;
use crate::{Error, ErrorKind, Passphrase, SecretKey};

/// `ssh-keygen` writes 16 or 24. This many take about a quarter of a minute.
const MAX_BCRYPT_ROUNDS: u32 = 2048;

pub fn private_key(block: &str, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
    let bytes = pem::decode(block)?;
    let mut key = PrivateKey::from_bytes(&bytes).map_err(|error| match error {
        ssh_key::Error::AlgorithmUnknown | ssh_key::Error::AlgorithmUnsupported { .. } => {
            Error::unsupported("an SSH key of another algorithm")
        }
        _ => damaged(),
    })?;
    match key.algorithm() {
        Algorithm::Ed25519 => {}
        Algorithm::Rsa { .. } => return Err(Error::unsupported("an RSA key")),
        Algorithm::SkEd25519 => {
            return Err(Error::unsupported("an SSH key that lives in a security token"));
        }
        _ => return Err(Error::unsupported("an SSH key of another algorithm")),
    }
    if key.is_encrypted() {
        if matches!(key.kdf(), Kdf::Bcrypt { rounds, .. } if *rounds > MAX_BCRYPT_ROUNDS) {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the SSH key asks for more than {MAX_BCRYPT_ROUNDS} rounds of bcrypt"),
            ));
        }
        let passphrase = passphrase.ok_or_else(Error::passphrase_needed)?;
        key = key.decrypt(passphrase.as_typed()).map_err(|error| match error {
            ssh_key::Error::Crypto => Error::wrong_passphrase(),
            _ => damaged(),
        })?;
    }
    let pair = key.key_data().ed25519().ok_or_else(damaged)?;
    // Nothing else protects the seed of a key without a passphrase.
    let key = SigningSecretKey::from_seed(pair.private.as_ref());
    if *key.public().as_bytes() == pair.public.0 { Ok(key.into()) } else { Err(damaged()) }
}

fn damaged() -> Error {
    Error::malformed("the SSH private key is damaged, or its letter case was changed")
}

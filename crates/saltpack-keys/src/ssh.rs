//! OpenSSH's Ed25519 keys.

use saltpack_crypto::{SigningPublicKey, SigningSecretKey};
use ssh_key::public::Ed25519PublicKey;
use ssh_key::{Algorithm, Kdf, PrivateKey, PublicKey};

use crate::{Error, ErrorKind, Passphrase};

/// `ssh-keygen` writes 16 or 24. This many take about a quarter of a minute.
const MAX_BCRYPT_ROUNDS: u32 = 2048;

pub(crate) fn spell(key: &SigningPublicKey) -> Result<String, Error> {
    PublicKey::from(Ed25519PublicKey(*key.as_bytes())).to_openssh().map_err(Error::malformed)
}

pub(crate) fn parse_public(base64: &str) -> Result<SigningPublicKey, Error> {
    let key = PublicKey::from_openssh(&format!("ssh-ed25519 {base64}")).ok();
    let key = key.and_then(|key| Some(SigningPublicKey::from_bytes(&key.key_data().ed25519()?.0)));
    key.ok_or_else(|| Error::malformed("the SSH key is mistyped, or its letter case was changed"))
}

pub(crate) fn parse_private(
    base64: &str,
    passphrase: Option<&Passphrase>,
) -> Result<SigningSecretKey, Error> {
    let damaged =
        || Error::malformed("the SSH private key is damaged, or its letter case was changed");
    let bytes = crate::pem::decode(base64).ok_or_else(damaged)?;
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
    Some(key).filter(|key| *key.public().as_bytes() == pair.public.0).ok_or_else(damaged)
}

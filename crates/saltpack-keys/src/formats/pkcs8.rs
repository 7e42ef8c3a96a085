//! Ed25519 and X25519 keys in PKCS#8 and SPKI, by RFC 8410.

use pkcs8::der::Decode;
use pkcs8::pkcs5::pbes2::Kdf;
use pkcs8::{
    EncryptedPrivateKeyInfoRef, ObjectIdentifier, PrivateKeyInfoRef, SubjectPublicKeyInfoRef,
};
use saltpack_crypto::{BoxPublicKey, BoxSecretKey, PublicKey, SigningPublicKey, SigningSecretKey};

use super::pem::{self, damaged};
use crate::{Error, ErrorKind, Passphrase, SecretKey};

const ED25519: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.101.112");
const X25519: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.101.110");
const RSA: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.2.840.113549.1.1.1");

/// OpenSSL writes 2,048 rounds, or scrypt over 16 MiB. These limits take a few seconds.
const MAX_PBKDF2_ROUNDS: u32 = 10_000_000;
const MAX_SCRYPT_BYTES: u128 = 1 << 30;

/// Some libraries and password managers put the public key under a wrong tag, after these bytes
/// and the seed.
const MISTAGGED: (&[u8], &[u8]) =
    (b"\x30\x53\x02\x01\x01\x30\x05\x06\x03\x2b\x65\x70\x04\x22\x04\x20", b"\xa1\x23\x03\x21\x00");

fn unsupported(algorithm: ObjectIdentifier) -> Error {
    Error::unsupported(if algorithm == RSA {
        "an RSA key"
    } else {
        "a PEM key of another algorithm"
    })
}

fn as_key(bytes: &[u8]) -> Option<&[u8; 32]> {
    bytes.try_into().ok()
}

pub fn public_key(block: &str) -> Result<PublicKey, Error> {
    let der = pem::decode(block)?;
    let info = SubjectPublicKeyInfoRef::from_der(&der).map_err(|_| damaged())?;
    let bytes = info.subject_public_key.as_bytes().and_then(as_key).ok_or_else(damaged);
    match info.algorithm.oid {
        ED25519 => Ok(SigningPublicKey::from_bytes(bytes?).into()),
        X25519 => Ok(BoxPublicKey::from_bytes(bytes?).into()),
        other => Err(unsupported(other)),
    }
}

pub fn private_key(block: &str) -> Result<SecretKey, Error> {
    from_der(&pem::decode(block)?)
}

pub fn encrypted_key(block: &str, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
    let der = pem::decode(block)?;
    let info = EncryptedPrivateKeyInfoRef::from_der(&der).map_err(|_| {
        Error::malformed("the PEM key is damaged, or is encrypted in an unknown way")
    })?;
    let is_affordable = match info.encryption_algorithm.pbes2().map(|parameters| &parameters.kdf) {
        Some(Kdf::Pbkdf2(cost)) => cost.iteration_count <= MAX_PBKDF2_ROUNDS,
        Some(Kdf::Scrypt(cost)) => {
            let blocks = u128::from(cost.block_size) * u128::from(cost.parallelization);
            // The crate would panic on some impossible costs.
            let is_possible = blocks > 0 && cost.cost_parameter.is_power_of_two();
            is_possible && 128 * blocks * u128::from(cost.cost_parameter) <= MAX_SCRYPT_BYTES
        }
        _ => {
            return Err(Error::malformed(
                "the PEM key is encrypted in an old way: convert it with `openssl pkey`",
            ));
        }
    };
    if !is_affordable {
        return Err(Error::new(
            ErrorKind::Limit,
            "the PEM key's password hash would cost more than the limit",
        ));
    }
    let passphrase = passphrase.ok_or_else(Error::passphrase_needed)?;
    let plain = info.decrypt(passphrase.as_typed()).map_err(|_| Error::wrong_passphrase())?;
    from_der(plain.as_bytes())
}

fn from_der(der: &[u8]) -> Result<SecretKey, Error> {
    let mistagged = der.strip_prefix(MISTAGGED.0).and_then(<[u8]>::split_first_chunk);
    let (algorithm, secret, public) = match mistagged {
        Some((seed, rest)) if rest.starts_with(MISTAGGED.1) => {
            (ED25519, seed, rest.strip_prefix(MISTAGGED.1))
        }
        _ => {
            let info = PrivateKeyInfoRef::from_der(der).map_err(|_| damaged())?;
            if ![ED25519, X25519].contains(&info.algorithm.oid) {
                return Err(unsupported(info.algorithm.oid));
            }
            // The key is an octet string of its own.
            let secret = info.private_key.as_bytes().strip_prefix(b"\x04\x20").and_then(as_key);
            (
                info.algorithm.oid,
                secret.ok_or_else(damaged)?,
                info.public_key.map(|key| key.raw_bytes()),
            )
        }
    };
    let key: SecretKey = match algorithm {
        ED25519 => SigningSecretKey::from_seed(secret).into(),
        _ => BoxSecretKey::from_bytes(secret).into(),
    };
    if public.is_some_and(|public| public != key.public().as_bytes()) {
        return Err(damaged());
    }
    Ok(key)
}

//! The steps that several modes share.

use saltpack_crypto::{
    BoxPublicKey, Digest, KeyAgreement, Nonce, SecretboxKey, Sign, Signature, SigningPublicKey,
    sha512_batch,
};
use saltpack_format::Header;
use zeroize::Zeroizing;

use crate::engine::Chunk;
use crate::{Error, ErrorKind, Mode};

/// Hashes, for each chunk, its `prefix` and then its body from the offset `skip` on.
pub fn hash_batch(
    batch: &[Chunk<'_>],
    skip: usize,
    prefix: impl Fn(&Chunk<'_>) -> Vec<u8>,
) -> Vec<Digest> {
    let prefixes: Vec<_> = batch.iter().map(prefix).collect();
    let messages =
        prefixes.iter().zip(batch).map(|(prefix, chunk)| (&prefix[..], &chunk.body[skip..]));
    sha512_batch(&messages.collect::<Vec<_>>())
}

/// The error for a message of the mode `found`, where `wanted` describes what was asked for.
pub fn wrong_mode(found: Mode, wanted: &str) -> Error {
    let remedy = match found {
        Mode::Encryption | Mode::Signcryption => "decrypt it",
        Mode::AttachedSignature => "verify it",
        Mode::DetachedSignature => "verify it together with the signed data",
        _ => "decrypt it with the drafts turned on",
    };
    Error::wrong_mode(found, format!("this is {}, not {wanted}: {remedy}", found.description()))
}

/// All zeros is no Ed25519 key, and would mark the sender as anonymous.
pub fn signer_key(key: &dyn Sign) -> Result<SigningPublicKey, Error> {
    let public = key.signing_public_key();
    if *public.as_bytes() == [0; 32] {
        return Err(Error::invalid("the key cannot sign: an Ed25519 key is needed"));
    }
    Ok(public)
}

pub fn sign(key: &dyn Sign, parts: &[&[u8]]) -> Result<Signature, Error> {
    // In signcryption, the input would confirm a guess of the chunk.
    let input = Zeroizing::new(parts.concat());
    key.sign(&input)
        .map_err(|error| Error::from_key(error, ErrorKind::KeyHolder, "the signing key"))
}

/// The key of boxes from the header's ephemeral key to `key`.
pub fn ephemeral_box_key(
    key: &dyn KeyAgreement,
    header: &Header<'_>,
) -> Result<SecretboxKey, Error> {
    SecretboxKey::between(key, &BoxPublicKey::from_bytes(header.key())).map_err(|error| {
        Error::from_key(error, ErrorKind::Malformed, "the message's ephemeral key")
    })
}

/// The key of boxes from `sender` to `key`.
pub fn sender_box_key(
    key: &dyn KeyAgreement,
    sender: &BoxPublicKey,
) -> Result<SecretboxKey, Error> {
    SecretboxKey::between(key, sender)
        .map_err(|error| Error::from_key(error, ErrorKind::Malformed, "the sender's key"))
}

pub fn open_sender_box(
    payload_key: &SecretboxKey,
    nonce: &Nonce,
    header: &Header<'_>,
) -> Result<[u8; 32], Error> {
    let sender = payload_key.open_key(nonce, header.sender_box());
    sender.map(|key| *key.expose_secret()).map_err(|_| Error::forged("the sender secretbox"))
}

//! Post-quantum recipients: shared-key recipients of signcryption, whose identifier carries an X-Wing
//! ciphertext. This is our own extension, which docs/formats.md specifies.

use saltpack_crypto::{
    MacKey, SharedKey, SharedSecret, XWingPublicKey, XWingSecretKey, wipe_stack_after,
};
use saltpack_format::Header;

use crate::engine::Context;
use crate::xwing_identifier::{Identifier, LABEL};
use crate::{Error, ErrorKind};

/// What follows the encapsulated secret in the input of each HMAC.
const FOR_SHARED_KEY: &[u8] = &[0];
const FOR_TAG: &[u8] = &[1];

/// The identifier and the shared key of the recipient `key` in one message.
pub fn encapsulate(
    key: &XWingPublicKey,
    index: usize,
    context: &Context<'_>,
) -> Result<(Vec<u8>, SharedKey), Error> {
    let outcome = wipe_stack_after(|| key.encapsulate(&context.encapsulation_randomness(index)));
    let (ciphertext, secret) = outcome.map_err(|error| {
        let whose = format!("the recipient {}…", &key.to_bech32()[..24]);
        Error::from_key(error, ErrorKind::InvalidInput, whose)
    })?;
    let mac = MacKey::from_bytes(LABEL).authenticate(&[secret.expose_secret(), FOR_TAG]);
    let tag = mac.first_chunk().expect("32 bytes hold 16");
    Ok((Identifier { ciphertext: &ciphertext, tag }.to_bytes(), shared_key(&secret)))
}

/// The index and the shared key of the recipient that `key` is, if it is one.
pub fn find_recipient(
    header: &Header<'_>,
    key: &XWingSecretKey,
) -> Result<Option<(usize, SharedKey)>, Error> {
    let tags = MacKey::from_bytes(LABEL);
    for (index, entry) in header.recipients().iter().enumerate() {
        let Some(identifier) = entry.identifier().and_then(Identifier::parse) else { continue };
        // An entry that fails to decapsulate, or has another tag, is someone else's.
        let Ok(secret) = key.decapsulate(identifier.ciphertext) else { continue };
        if tags.verify_half(&[secret.expose_secret(), FOR_TAG], identifier.tag).is_ok() {
            return Ok(Some((index, shared_key(&secret))));
        }
    }
    Ok(None)
}

fn shared_key(secret: &SharedSecret) -> SharedKey {
    let key = MacKey::from_bytes(LABEL).derive(&[secret.expose_secret(), FOR_SHARED_KEY]);
    SharedKey::from_bytes(key.expose_secret())
}

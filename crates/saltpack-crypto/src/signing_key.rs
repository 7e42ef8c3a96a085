use std::sync::OnceLock;

use crate::secret::Secret;
use crate::stack::{CURVE, wipe_after};
use crate::{
    BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, ParseKeyError, PublicKey, SharedSecret,
    Sign, Signature, SigningPublicKey, backend,
};

/// An identity: an Ed25519 seed, which signs, and through its X25519 form also decrypts.
#[derive(Debug, Clone)]
pub struct SigningSecretKey {
    seed_and_public: Secret<64>,
    /// Its public key takes a scalar multiplication, which a signer does not need.
    box_key: OnceLock<BoxSecretKey>,
}

impl SigningSecretKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self::from_seed(Secret::random().bytes())
    }

    /// The key with this seed.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let seed_and_public =
            Secret::filled_by(|key| wipe_after::<CURVE, _>(|| backend::ed25519_expand(key, seed)));
        Self { seed_and_public, box_key: OnceLock::new() }
    }

    /// The public key.
    pub fn public(&self) -> SigningPublicKey {
        SigningPublicKey::from_bytes(
            self.seed_and_public.bytes().last_chunk().expect("64 bytes hold 32"),
        )
    }

    /// The X25519 key of the same identity.
    pub fn box_key(&self) -> &BoxSecretKey {
        self.box_key.get_or_init(|| {
            let secret = self.seed_and_public.bytes();
            BoxSecretKey::new(Secret::filled_by(|key| {
                wipe_after::<CURVE, _>(|| backend::ed25519_secret_to_x25519(key, secret))
            }))
        })
    }

    /// The seed.
    pub fn expose_seed(&self) -> &[u8; 32] {
        self.seed_and_public.bytes().first_chunk().expect("64 bytes hold 32")
    }
}

/// Takes a seed of 32 bytes, or libsodium's 64: the seed and then the public key.
impl TryFrom<&[u8]> for SigningSecretKey {
    type Error = ParseKeyError;

    fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
        let (seed, public) = bytes
            .split_first_chunk()
            .filter(|(_, public)| matches!(public.len(), 0 | 32))
            .ok_or(ParseKeyError("an Ed25519 secret key has 32 or 64 bytes"))?;
        let key = Self::from_seed(seed);
        if !public.is_empty() && public != key.public().as_bytes() {
            return Err(ParseKeyError("the two halves of the secret key do not belong together"));
        }
        Ok(key)
    }
}

impl Sign for SigningSecretKey {
    fn signing_public_key(&self) -> SigningPublicKey {
        self.public()
    }

    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
        Ok(wipe_after::<CURVE, _>(|| backend::ed25519_sign(self.seed_and_public.bytes(), message)))
    }
}

impl KeyAgreement for SigningSecretKey {
    fn box_public_key(&self) -> BoxPublicKey {
        self.box_key().public()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        self.box_key().agree(peer)
    }

    fn known_as(&self) -> PublicKey {
        self.public().into()
    }
}

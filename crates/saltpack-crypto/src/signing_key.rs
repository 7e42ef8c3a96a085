use crate::secret::Secret;
use crate::{
    BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, SharedSecret, Sign, Signature,
    SigningPublicKey, sodium,
};

/// An identity: an Ed25519 seed, which signs, and through its X25519 form also decrypts.
#[derive(Debug, Clone)]
pub struct SigningSecretKey {
    seed_and_public: Secret<64>,
    box_key: BoxSecretKey,
}

impl SigningSecretKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self::from_seed(Secret::random().bytes())
    }

    /// The key with this seed.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let seed_and_public = Secret::filled_by(|key| sodium::ed25519_expand(key, seed));
        let converted =
            Secret::filled_by(|key| sodium::ed25519_secret_to_x25519(key, seed_and_public.bytes()));
        Self { seed_and_public, box_key: BoxSecretKey::new(converted) }
    }

    /// The public key.
    pub fn public(&self) -> SigningPublicKey {
        SigningPublicKey::from_bytes(
            self.seed_and_public.bytes().last_chunk().expect("64 bytes hold 32"),
        )
    }

    /// The X25519 key of the same identity.
    pub fn box_key(&self) -> &BoxSecretKey {
        &self.box_key
    }

    /// The seed.
    pub fn expose_seed(&self) -> &[u8; 32] {
        self.seed_and_public.bytes().first_chunk().expect("64 bytes hold 32")
    }
}

impl Sign for SigningSecretKey {
    fn signing_public_key(&self) -> SigningPublicKey {
        self.public()
    }

    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
        Ok(sodium::ed25519_sign(self.seed_and_public.bytes(), message))
    }
}

impl KeyAgreement for SigningSecretKey {
    fn box_public_key(&self) -> BoxPublicKey {
        self.box_key.public()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        self.box_key.agree(peer)
    }
}

use crate::error::key_bytes;
use crate::secret::Secret;
use crate::stack::{CURVE, wipe_after};
use crate::{BoxPublicKey, KeyAgreement, KeyError, ParseKeyError, SharedSecret, backend};

/// An X25519 secret key.
#[derive(Debug, Clone)]
pub struct BoxSecretKey {
    secret: Secret<32>,
    public: BoxPublicKey,
}

impl BoxSecretKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self::new(Secret::random())
    }

    /// The key with these bytes.
    pub fn from_bytes(bytes: &[u8; 32]) -> Self {
        Self::new(Secret::copied(bytes))
    }

    pub(crate) fn new(secret: Secret<32>) -> Self {
        let public = wipe_after::<CURVE, _>(|| backend::x25519_public(secret.bytes()));
        Self { secret, public: BoxPublicKey::from_bytes(&public) }
    }

    /// The public key.
    pub fn public(&self) -> BoxPublicKey {
        self.public
    }

    /// The bytes of the key.
    pub fn expose_secret(&self) -> &[u8; 32] {
        self.secret.bytes()
    }
}

impl KeyAgreement for BoxSecretKey {
    fn box_public_key(&self) -> BoxPublicKey {
        self.public
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        Secret::try_filled_by(|shared| {
            wipe_after::<CURVE, _>(|| backend::x25519(shared, self.secret.bytes(), peer.as_bytes()))
        })
        .map(SharedSecret)
        .ok_or(KeyError::LowOrder)
    }
}

impl TryFrom<&[u8]> for BoxSecretKey {
    type Error = ParseKeyError;

    fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
        key_bytes(bytes).map(Self::from_bytes)
    }
}

use crate::public_key::public_key;
use crate::secret::Secret;
use crate::{KeyAgreement, KeyError, sodium};

public_key! {
    /// An X25519 public key, as NaCl's `crypto_box` has it.
    BoxPublicKey
}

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
        Self { public: BoxPublicKey(sodium::x25519_public(secret.bytes())), secret }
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
        Secret::try_filled_by(|shared| sodium::x25519(shared, self.secret.bytes(), &peer.0))
            .map(SharedSecret)
            .ok_or(KeyError::LowOrder)
    }
}

/// The raw result of X25519, as a hardware token gives it.
#[derive(Debug)]
pub struct SharedSecret(pub(crate) Secret<32>);

impl SharedSecret {
    /// The secret with these bytes.
    pub fn from_bytes(bytes: &[u8; 32]) -> Self {
        Self(Secret::copied(bytes))
    }

    /// The bytes of the secret, for an agent to send to its client.
    pub fn expose_secret(&self) -> &[u8; 32] {
        self.0.bytes()
    }
}

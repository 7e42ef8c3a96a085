//! X-Wing, the key encapsulation that joins ML-KEM-768 and X25519. age's post-quantum keys are these.

use std::fmt;
use std::sync::Arc;

use crate::secret::Secret;
use crate::{KeyError, ParseKeyError, SharedSecret, backend, wipe_stack_after};

/// A post-quantum public key, which age writes as `age1pq1…`. It can only be a recipient.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct XWingPublicKey(Arc<[u8; 1216]>);

impl XWingPublicKey {
    /// The key with these bytes. It is validated when it is used.
    pub fn from_bytes(bytes: &[u8; 1216]) -> Self {
        Self(Arc::new(*bytes))
    }

    /// The bytes of the key.
    pub fn as_bytes(&self) -> &[u8; 1216] {
        &self.0
    }

    /// Makes a new secret, and the ciphertext from which the secret key recovers it. `randomness` must be
    /// new, secret and uniformly random, as from [`random_bytes`](crate::random_bytes).
    ///
    /// # Errors
    /// If the ML-KEM part of this key fails the check of FIPS 203, or its X25519 part has low order.
    pub fn encapsulate(
        &self,
        randomness: &[u8; 64],
    ) -> Result<([u8; 1120], SharedSecret), KeyError> {
        let mut ciphertext = [0; _];
        let shared = Secret::try_filled_by(|shared| {
            wipe_stack_after(|| {
                backend::xwing_encapsulate(&mut ciphertext, shared, &self.0, randomness)
            })
        });
        Ok((ciphertext, SharedSecret(shared.ok_or(KeyError::InvalidXWingKey)?)))
    }
}

impl TryFrom<&[u8]> for XWingPublicKey {
    type Error = ParseKeyError;

    fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
        let wrong_len = ParseKeyError("a post-quantum public key has 1,216 bytes");
        bytes.try_into().map(Self::from_bytes).map_err(|_| wrong_len)
    }
}

/// Shows only the start of the key.
impl fmt::Debug for XWingPublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "XWingPublicKey({}…)", &self.to_bech32()[..24])
    }
}

/// A post-quantum secret key. It only decrypts: it cannot sign, or name a sender.
#[derive(Debug, Clone)]
pub struct XWingSecretKey {
    seed: Secret<32>,
    public: XWingPublicKey,
}

impl XWingSecretKey {
    /// A new random key.
    pub fn generate() -> Self {
        Self::from_seed(Secret::random().bytes())
    }

    /// The key with this seed.
    pub fn from_seed(seed: &[u8; 32]) -> Self {
        let public = XWingPublicKey::from_bytes(&wipe_stack_after(|| backend::xwing_public(seed)));
        Self { seed: Secret::copied(seed), public }
    }

    /// The public key.
    pub fn public(&self) -> XWingPublicKey {
        self.public.clone()
    }

    /// The seed.
    pub fn expose_seed(&self) -> &[u8; 32] {
        self.seed.bytes()
    }

    /// Recovers the secret of an encapsulation. A ciphertext for another key gives an unrelated secret.
    ///
    /// # Errors
    /// If the X25519 part of `ciphertext` has low order.
    pub fn decapsulate(&self, ciphertext: &[u8; 1120]) -> Result<SharedSecret, KeyError> {
        let shared = Secret::try_filled_by(|shared| {
            wipe_stack_after(|| backend::xwing_decapsulate(shared, ciphertext, self.seed.bytes()))
        });
        shared.map(SharedSecret).ok_or(KeyError::LowOrder)
    }
}

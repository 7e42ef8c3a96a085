use std::fmt;

use crate::backend;

/// Overwrites `bytes` with zeros, in a way that the compiler does not remove.
pub fn wipe(bytes: &mut [u8]) {
    backend::wipe(bytes);
}

/// Bytes that are never moved in memory, are wiped on drop, and are never printed.
pub(crate) struct Secret<const N: usize>(Box<[u8; N]>);

impl<const N: usize> Secret<N> {
    pub fn filled_by(fill: impl FnOnce(&mut [u8; N])) -> Self {
        let mut secret = Self(Box::new([0; N]));
        fill(&mut secret.0);
        secret
    }

    pub fn try_filled_by(fill: impl FnOnce(&mut [u8; N]) -> bool) -> Option<Self> {
        let mut secret = Self(Box::new([0; N]));
        fill(&mut secret.0).then_some(secret)
    }

    pub fn copied(bytes: &[u8; N]) -> Self {
        Self::filled_by(|secret| secret.copy_from_slice(bytes))
    }

    pub fn random() -> Self {
        Self::filled_by(|secret| backend::fill_random(secret))
    }

    pub fn bytes(&self) -> &[u8; N] {
        &self.0
    }

    pub fn bytes_mut(&mut self) -> &mut [u8; N] {
        &mut self.0
    }
}

impl<const N: usize> Clone for Secret<N> {
    fn clone(&self) -> Self {
        Self::copied(&self.0)
    }
}

impl<const N: usize> Drop for Secret<N> {
    fn drop(&mut self) {
        wipe(&mut *self.0);
    }
}

impl<const N: usize> fmt::Debug for Secret<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<secret>")
    }
}

/// Defines a key that is any 32 secret bytes.
macro_rules! symmetric_key {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone)]
        pub struct $name(pub(crate) $crate::secret::Secret<32>);

        impl $name {
            /// A new random key.
            pub fn generate() -> Self {
                Self($crate::secret::Secret::random())
            }

            /// The key with these bytes.
            pub fn from_bytes(bytes: &[u8; 32]) -> Self {
                Self($crate::secret::Secret::copied(bytes))
            }

            /// The bytes of the key.
            pub fn expose_secret(&self) -> &[u8; 32] {
                self.0.bytes()
            }
        }

        impl TryFrom<&[u8]> for $name {
            type Error = $crate::ParseKeyError;

            fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
                $crate::error::key_bytes(bytes).map(Self::from_bytes)
            }
        }

        /// Compares in constant time.
        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                $crate::backend::are_equal(self.0.bytes(), other.0.bytes())
            }
        }

        impl Eq for $name {}
    };
}
pub(crate) use symmetric_key;

symmetric_key! {
    /// A lasting symmetric key, such as a team's, that can be a recipient of a signcrypted message.
    SharedKey
}

/// The result of one key agreement, as a hardware token returns it. It is not a [`SharedKey`].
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

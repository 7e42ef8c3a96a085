#[cfg(feature = "post-quantum")]
use crate::XWingPublicKey;
use crate::error::key_bytes;
use crate::{Forged, KeyError, ParseKeyError, Signature, backend};

/// Defines a public key of 32 bytes.
macro_rules! public_key {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name([u8; 32]);

        impl $name {
            /// The key with these bytes. It is validated when it is used.
            pub const fn from_bytes(bytes: &[u8; 32]) -> Self {
                Self(*bytes)
            }

            /// The bytes of the key.
            pub const fn as_bytes(&self) -> &[u8; 32] {
                &self.0
            }
        }

        impl AsRef<[u8]> for $name {
            fn as_ref(&self) -> &[u8] {
                &self.0
            }
        }

        impl TryFrom<&[u8]> for $name {
            type Error = ParseKeyError;

            fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
                key_bytes(bytes).map(Self::from_bytes)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }
    };
}

public_key! {
    /// An X25519 public key, as used by NaCl's `crypto_box`.
    BoxPublicKey
}

public_key! {
    /// An Ed25519 public key.
    SigningPublicKey
}

impl SigningPublicKey {
    /// Checks a signature.
    ///
    /// # Errors
    /// If this key did not sign `message`, or the key or the signature is weak or not canonical.
    pub fn verify(&self, message: &[u8], signature: &Signature) -> Result<(), Forged> {
        backend::ed25519_verify(&self.0, message, signature).then_some(()).ok_or(Forged)
    }

    /// The X25519 key of the same identity.
    ///
    /// # Errors
    /// If this key is not valid.
    pub fn to_box_key(&self) -> Result<BoxPublicKey, KeyError> {
        let key = backend::ed25519_public_to_x25519(&self.0).ok_or(KeyError::InvalidPoint)?;
        Ok(BoxPublicKey::from_bytes(&key))
    }
}

/// A public key of any kind. Each can be a recipient.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PublicKey {
    /// An Ed25519 key.
    Signing(SigningPublicKey),
    /// An X25519 key.
    Box(BoxPublicKey),
    /// A post-quantum key.
    #[cfg(feature = "post-quantum")]
    XWing(XWingPublicKey),
}

impl PublicKey {
    /// The bytes of the key.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Signing(key) => key.as_bytes(),
            Self::Box(key) => key.as_bytes(),
            #[cfg(feature = "post-quantum")]
            Self::XWing(key) => key.as_bytes(),
        }
    }

    /// Whether this is a post-quantum key, which only signcryption can encrypt to.
    pub fn is_post_quantum(&self) -> bool {
        match self {
            Self::Signing(_) | Self::Box(_) => false,
            #[cfg(feature = "post-quantum")]
            Self::XWing(_) => true,
        }
    }

    /// The X25519 key to encrypt to.
    ///
    /// # Errors
    /// If this is an Ed25519 key that is not valid, or a post-quantum key.
    pub fn to_box_key(&self) -> Result<BoxPublicKey, KeyError> {
        match self {
            Self::Signing(key) => key.to_box_key(),
            Self::Box(key) => Ok(*key),
            #[cfg(feature = "post-quantum")]
            Self::XWing(_) => Err(KeyError::PostQuantum),
        }
    }

    /// Whether both keys belong to one secret key: they are equal, or one is the other's X25519 form.
    pub fn is_same_identity(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Signing(signing), Self::Box(converted))
            | (Self::Box(converted), Self::Signing(signing)) => {
                signing.to_box_key().is_ok_and(|key| key == *converted)
            }
            _ => self == other,
        }
    }
}

impl From<SigningPublicKey> for PublicKey {
    fn from(key: SigningPublicKey) -> Self {
        Self::Signing(key)
    }
}

impl From<BoxPublicKey> for PublicKey {
    fn from(key: BoxPublicKey) -> Self {
        Self::Box(key)
    }
}

#[cfg(feature = "post-quantum")]
impl From<XWingPublicKey> for PublicKey {
    fn from(key: XWingPublicKey) -> Self {
        Self::XWing(key)
    }
}

impl<K: Into<PublicKey> + Clone> From<&K> for PublicKey {
    fn from(key: &K) -> Self {
        key.clone().into()
    }
}

impl AsRef<[u8]> for PublicKey {
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

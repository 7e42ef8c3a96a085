use crate::KeyAgreement;
#[cfg(feature = "post-quantum")]
use crate::XWingSecretKey;

/// One secret key that a message can be encrypted to: any [`KeyAgreement`], or a post-quantum key.
///
/// It lets a reader take both kinds alike. To add a key of your own, implement `KeyAgreement`.
pub trait DecryptionKey: Send + Sync {
    /// The key, as the kind that it is.
    fn kind(&self) -> KeyKind<'_>;
}

/// The kinds of [`DecryptionKey`].
#[expect(missing_debug_implementations, reason = "the holder of a key need not have one")]
#[non_exhaustive]
pub enum KeyKind<'k> {
    /// An X25519 key, in memory or on a token.
    X25519(&'k dyn KeyAgreement),
    /// A post-quantum key.
    #[cfg(feature = "post-quantum")]
    XWing(&'k XWingSecretKey),
}

impl<K: KeyAgreement> DecryptionKey for K {
    fn kind(&self) -> KeyKind<'_> {
        KeyKind::X25519(self)
    }
}

#[cfg(feature = "post-quantum")]
impl DecryptionKey for XWingSecretKey {
    fn kind(&self) -> KeyKind<'_> {
        KeyKind::XWing(self)
    }
}

#[cfg(feature = "post-quantum")]
impl DecryptionKey for &XWingSecretKey {
    fn kind(&self) -> KeyKind<'_> {
        KeyKind::XWing(self)
    }
}

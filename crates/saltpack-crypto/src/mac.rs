use std::fmt;

use crate::secret::Secret;
use crate::stack::{SYMMETRIC, wipe_after};
use crate::{Forged, SecretboxKey, backend, sha512};

/// A key for HMAC-SHA-512 truncated to 32 bytes. With a 32-byte key, that is NaCl's `crypto_auth`.
pub struct MacKey(backend::Hmac);

impl MacKey {
    /// The key with these bytes, of any length.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(wipe_after::<SYMMETRIC, _>(|| backend::Hmac::new(bytes)))
    }

    /// The key that is the first 32 bytes of the SHA-512 hash of `parts`.
    pub fn from_hash_of(parts: &[&[u8]]) -> Self {
        wipe_after::<SYMMETRIC, _>(|| Self::from_bytes(&sha512(parts)[..32]))
    }

    /// The MAC of the concatenation of `parts`.
    pub fn authenticate(&self, parts: &[&[u8]]) -> [u8; 32] {
        let mut mac = [0; 32];
        self.compute(parts, &mut mac);
        mac
    }

    /// The same MAC, where it is a secret: a key that is derived from `parts`.
    pub fn derive(&self, parts: &[&[u8]]) -> SecretboxKey {
        SecretboxKey(Secret::filled_by(|key| self.compute(parts, key)))
    }

    /// Checks a MAC, in constant time.
    ///
    /// # Errors
    /// If `mac` is not the MAC of `parts`.
    pub fn verify(&self, parts: &[&[u8]], mac: &[u8]) -> Result<(), Forged> {
        let mut expected = zeroize::Zeroizing::new([0; 32]);
        self.compute(parts, &mut expected);
        let is_genuine = mac.try_into().is_ok_and(|mac| backend::are_equal(&expected, mac));
        is_genuine.then_some(()).ok_or(Forged)
    }

    /// Checks the first 16 bytes of a MAC, in constant time.
    ///
    /// # Errors
    /// If the MAC of `parts` does not start with `half`.
    #[cfg(feature = "post-quantum")]
    pub fn verify_half(&self, parts: &[&[u8]], half: &[u8; 16]) -> Result<(), Forged> {
        let mut expected = zeroize::Zeroizing::new([0; 32]);
        self.compute(parts, &mut expected);
        let mut given = expected.clone();
        given[..16].copy_from_slice(half);
        backend::are_equal(&expected, &given).then_some(()).ok_or(Forged)
    }

    fn compute(&self, parts: &[&[u8]], mac: &mut [u8; 32]) {
        wipe_after::<SYMMETRIC, _>(|| self.0.compute(parts, mac));
    }
}

impl fmt::Debug for MacKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MacKey(<secret>)")
    }
}

use std::fmt;

use crate::{Forged, backend};

/// A key for HMAC-SHA-512 truncated to 32 bytes. With a 32-byte key, that is NaCl's `crypto_auth`.
pub struct MacKey(backend::Hmac);

impl MacKey {
    /// The key with these bytes, of any length.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(backend::Hmac::new(bytes))
    }

    /// The MAC of the concatenation of `parts`.
    pub fn authenticate(&self, parts: &[&[u8]]) -> [u8; 32] {
        let mut mac = [0; 32];
        self.0.compute(parts, &mut mac);
        mac
    }

    /// Checks a MAC, in constant time.
    ///
    /// # Errors
    /// If `mac` is not the MAC of `parts`.
    pub fn verify(&self, parts: &[&[u8]], mac: &[u8]) -> Result<(), Forged> {
        let mut expected = zeroize::Zeroizing::new([0; 32]);
        self.0.compute(parts, &mut expected);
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
        self.0.compute(parts, &mut expected);
        let mut given = expected.clone();
        given[..16].copy_from_slice(half);
        backend::are_equal(&expected, &given).then_some(()).ok_or(Forged)
    }
}

impl fmt::Debug for MacKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("MacKey(<secret>)")
    }
}

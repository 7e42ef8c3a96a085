use zeroize::Zeroizing;

#[cfg(feature = "fast-secretbox")]
use crate::fast_secretbox;
use crate::secret::{Secret, symmetric_key};
use crate::{BoxPublicKey, Forged, KeyAgreement, KeyError, Nonce, Tag, backend};

symmetric_key! {
    /// A key for XSalsa20-Poly1305: NaCl's `crypto_secretbox`, and its `crypto_box` once
    /// [two keys have met](Self::between).
    SecretboxKey
}

impl SecretboxKey {
    /// The key of every `crypto_box` between `own` and `peer`: NaCl's `crypto_box_beforenm`.
    ///
    /// # Errors
    /// If `peer` has low order, or the holder of `own` fails.
    pub fn between(
        own: &(impl KeyAgreement + ?Sized),
        peer: &BoxPublicKey,
    ) -> Result<Self, KeyError> {
        let shared = own.agree(peer)?;
        // A token may not make this check itself.
        if backend::are_equal(shared.expose_secret(), &[0; 32]) {
            return Err(KeyError::LowOrder);
        }
        Ok(Self(Secret::filled_by(|key| backend::box_key_from_shared(key, shared.expose_secret()))))
    }

    /// Encrypts `data` in place. The secretbox is the tag and then `data`.
    #[must_use]
    pub fn seal(&self, nonce: &Nonce, data: &mut [u8]) -> Tag {
        #[cfg(feature = "fast-secretbox")]
        if data.len() >= fast_secretbox::MIN_LEN {
            return fast_secretbox::seal(self.0.bytes(), nonce, data);
        }
        backend::secretbox_seal(self.0.bytes(), nonce, data)
    }

    /// Decrypts `data` in place.
    ///
    /// # Errors
    /// If the tag does not fit. `data` is then unchanged.
    pub fn open(&self, nonce: &Nonce, tag: &Tag, data: &mut [u8]) -> Result<(), Forged> {
        #[cfg(feature = "fast-secretbox")]
        if data.len() >= fast_secretbox::MIN_LEN {
            return fast_secretbox::open(self.0.bytes(), nonce, tag, data)
                .then_some(())
                .ok_or(Forged);
        }
        backend::secretbox_open(self.0.bytes(), nonce, tag, data).then_some(()).ok_or(Forged)
    }

    /// Makes `secretbox` in place. Its first 16 bytes are room for the tag, and the rest is data.
    ///
    /// # Panics
    /// If there is no room for the tag.
    pub fn seal_combined(&self, nonce: &Nonce, secretbox: &mut [u8]) {
        let (tag, data) = secretbox.split_first_chunk_mut().expect("room for the tag");
        *tag = self.seal(nonce, data);
    }

    /// Opens `secretbox` in place, and returns the data, which follows the tag.
    ///
    /// # Errors
    /// If the tag is missing or does not fit.
    pub fn open_combined<'b>(
        &self,
        nonce: &Nonce,
        secretbox: &'b mut [u8],
    ) -> Result<&'b mut [u8], Forged> {
        let (tag, data) = secretbox.split_first_chunk_mut().ok_or(Forged)?;
        self.open(nonce, tag, data).map(|()| data)
    }

    /// Puts a key in a secretbox.
    pub fn seal_key(&self, nonce: &Nonce, key: &[u8; 32]) -> [u8; 48] {
        let mut secretbox = [0; 48];
        secretbox[size_of::<Tag>()..].copy_from_slice(key);
        self.seal_combined(nonce, &mut secretbox);
        secretbox
    }

    /// Takes a key out of a secretbox.
    ///
    /// # Errors
    /// If the secretbox is not genuine, or holds anything but 32 bytes.
    pub fn open_key(&self, nonce: &Nonce, secretbox: &[u8]) -> Result<Zeroizing<[u8; 32]>, Forged> {
        let (tag, key) = secretbox.split_first_chunk().ok_or(Forged)?;
        let mut key = Zeroizing::new(<[u8; 32]>::try_from(key).map_err(|_| Forged)?);
        self.open(nonce, tag, &mut *key).map(|()| key)
    }

    /// The last 32 bytes of the secretbox of 32 zeros, which is how saltpack derives keys.
    pub fn derive(&self, nonce: &Nonce) -> Zeroizing<[u8; 32]> {
        let mut derived = Zeroizing::new([0; 32]);
        _ = self.seal(nonce, &mut *derived);
        derived
    }
}

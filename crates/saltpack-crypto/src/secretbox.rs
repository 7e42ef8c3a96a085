#[cfg(feature = "fast-secretbox")]
use crate::fast_secretbox;
use crate::secret::{Secret, symmetric_key};
use crate::stack::{SYMMETRIC, wipe_after};
use crate::{BoxPublicKey, Forged, KeyAgreement, KeyError, Nonce, Tag, backend};

symmetric_key! {
    /// A key for XSalsa20-Poly1305, which is NaCl's `crypto_secretbox`. With a key from
    /// [`between`](Self::between), it is `crypto_box`.
    SecretboxKey
}

impl SecretboxKey {
    /// The shared key for `crypto_box` between `own` and `peer`: NaCl's `crypto_box_beforenm`.
    ///
    /// # Errors
    /// If `peer` has low order, or the holder of `own` fails.
    pub fn between(
        own: &(impl KeyAgreement + ?Sized),
        peer: &BoxPublicKey,
    ) -> Result<Self, KeyError> {
        let shared = own.agree(peer)?;
        wipe_after::<SYMMETRIC, _>(|| {
            let shared = shared.expose_secret();
            // A token may not make this check itself.
            if backend::are_equal(shared, &[0; 32]) {
                return Err(KeyError::LowOrder);
            }
            Ok(Self(Secret::filled_by(|key| backend::box_key_from_shared(key, shared))))
        })
    }

    /// Encrypts `data` in place, and returns the tag. A secretbox is the tag followed by `data`.
    #[must_use]
    pub fn seal(&self, nonce: &Nonce, data: &mut [u8]) -> Tag {
        #[cfg(feature = "fast-secretbox")]
        if data.len() >= fast_secretbox::MIN_LEN {
            return fast_secretbox::seal(self.0.bytes(), nonce, data);
        }
        wipe_after::<SYMMETRIC, _>(|| backend::secretbox_seal(self.0.bytes(), nonce, data))
    }

    /// Decrypts `data` in place.
    ///
    /// # Errors
    /// If the tag fails verification. `data` is then unchanged.
    pub fn open(&self, nonce: &Nonce, tag: &Tag, data: &mut [u8]) -> Result<(), Forged> {
        #[cfg(feature = "fast-secretbox")]
        if data.len() >= fast_secretbox::MIN_LEN {
            return fast_secretbox::open(self.0.bytes(), nonce, tag, data)
                .then_some(())
                .ok_or(Forged);
        }
        wipe_after::<SYMMETRIC, _>(|| backend::secretbox_open(self.0.bytes(), nonce, tag, data))
            .then_some(())
            .ok_or(Forged)
    }

    /// Encrypts `secretbox` in place. Its first 16 bytes are overwritten with the tag, and the rest is
    /// the data.
    ///
    /// # Panics
    /// If `secretbox` is shorter than the tag.
    pub fn seal_combined(&self, nonce: &Nonce, secretbox: &mut [u8]) {
        let (tag, data) = secretbox.split_first_chunk_mut().expect("room for the tag");
        *tag = self.seal(nonce, data);
    }

    /// Opens `secretbox` in place, and returns the data, which follows the tag.
    ///
    /// # Errors
    /// If the tag is missing or fails verification.
    pub fn open_combined<'b>(
        &self,
        nonce: &Nonce,
        secretbox: &'b mut [u8],
    ) -> Result<&'b mut [u8], Forged> {
        let (tag, data) = secretbox.split_first_chunk_mut().ok_or(Forged)?;
        self.open(nonce, tag, data)?;
        Ok(data)
    }

    /// Encrypts a 32-byte key into a secretbox.
    pub fn seal_key(&self, nonce: &Nonce, key: &[u8; 32]) -> [u8; 48] {
        wipe_after::<SYMMETRIC, _>(|| {
            let mut secretbox = [0; 48];
            secretbox[size_of::<Tag>()..].copy_from_slice(key);
            self.seal_combined(nonce, &mut secretbox);
            secretbox
        })
    }

    /// Decrypts a 32-byte key from a secretbox.
    ///
    /// # Errors
    /// If the secretbox fails authentication, or does not hold exactly 32 bytes.
    pub fn open_key(&self, nonce: &Nonce, secretbox: &[u8]) -> Result<Self, Forged> {
        self.open_first_key([((), *nonce, secretbox)]).map(|((), key)| key).ok_or(Forged)
    }

    /// Like [`open_key`](Self::open_key), for the first of many secretboxes that opens. Each comes after a
    /// label, which is returned with the key, and its nonce.
    pub fn open_first_key<'b, Label>(
        &self,
        secretboxes: impl IntoIterator<Item = (Label, Nonce, &'b [u8])>,
    ) -> Option<(Label, Self)> {
        // Wiping the stack after each attempt would take a fifth of the time.
        wipe_after::<SYMMETRIC, _>(|| {
            let mut key = Secret::copied(&[0; 32]);
            for (label, nonce, secretbox) in secretboxes {
                let Some((tag, sealed)) = secretbox.split_first_chunk() else { continue };
                let Ok(sealed) = <&[u8; 32]>::try_from(sealed) else { continue };
                key.bytes_mut().copy_from_slice(sealed);
                if backend::secretbox_open(self.0.bytes(), &nonce, tag, key.bytes_mut()) {
                    return Some((label, Self(key)));
                }
            }
            None
        })
    }

    /// The last 32 bytes of the secretbox of 32 zeros, which is how saltpack derives keys.
    pub fn derive(&self, nonce: &Nonce) -> Self {
        Self(Secret::filled_by(|zeros| _ = self.seal(nonce, zeros)))
    }
}

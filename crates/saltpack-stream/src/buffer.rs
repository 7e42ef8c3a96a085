use std::ops::{Deref, DerefMut};

/// The first buffer of a message. A short message never takes a larger one.
pub(crate) const FIRST_SIZE: usize = 4096;

/// How large a buffer may be after so many bytes of input. Memory follows the bytes that have
/// arrived, never a length that was only declared.
pub(crate) fn allowance(received: u64) -> usize {
    let bytes = usize::try_from(received.saturating_mul(4)).ok();
    let size =
        bytes.and_then(usize::checked_next_power_of_two).unwrap_or(usize::MAX).max(FIRST_SIZE);
    // The step to 1 MiB then has room for a whole packet.
    size.saturating_add(size / 64)
}

/// Room for plaintext, which is wiped when it moves and when it is dropped.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Box<[u8]>,
    /// Bytes past this were never handed out, so their pages need not be touched.
    len: usize,
}

impl Buffer {
    pub fn holding(bytes: Vec<u8>) -> Self {
        Self { len: bytes.len(), storage: bytes.into() }
    }

    /// Makes the buffer at least `len` long, and keeps its contents.
    pub fn grow(&mut self, len: usize) {
        if len > self.storage.len() {
            let mut storage = vec![0; len.max(self.storage.len() / 8 * 9)].into_boxed_slice();
            storage[..self.len].copy_from_slice(self);
            *self = Self { storage, len };
        }
        self.len = self.len.max(len);
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.storage[..self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.storage[..self.len]
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        saltpack_crypto::wipe(self);
    }
}

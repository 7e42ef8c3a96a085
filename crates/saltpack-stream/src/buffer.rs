//! Buffers that grow with the input, are reused, and are wiped.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, Weak};

/// The first buffer of a message. A short message never takes a larger one.
pub(crate) const FIRST_LEN: usize = 4096;

/// The maximum size of a buffer after this many bytes of input. Memory grows with the bytes received,
/// never with a declared length.
pub(crate) fn max_buffer_len(received: u64) -> usize {
    let bytes = usize::try_from(received.saturating_mul(4)).ok();
    let size =
        bytes.and_then(usize::checked_next_power_of_two).unwrap_or(usize::MAX).max(FIRST_LEN);
    // The extra 64th has room for a packet's frame.
    size.saturating_add(size / 64)
}

/// A buffer for plaintext, which is wiped when it is reallocated or dropped.
#[derive(Default)]
pub(crate) struct Buffer {
    storage: Box<[u8]>,
    /// Bytes past this were never handed out, so their pages need not be touched.
    len: usize,
}

impl Buffer {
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

/// Spare buffers. There are never more than were in use at once.
#[derive(Default)]
pub(crate) struct Pool<T>(Arc<Mutex<Vec<T>>>);

impl<T: Default> Pool<T> {
    /// The one that came back last, with its old contents, or a new one.
    pub fn take(&self) -> Pooled<T> {
        let spare = self.0.lock().ok().and_then(|mut spares| spares.pop());
        Pooled { item: spare.unwrap_or_default(), pool: Arc::downgrade(&self.0) }
    }
}

/// Goes back to its pool, whichever thread drops it. The default belongs to no pool.
#[derive(Default)]
pub(crate) struct Pooled<T: Default> {
    item: T,
    pool: Weak<Mutex<Vec<T>>>,
}

impl Pooled<Buffer> {
    pub fn copy_of(bytes: &[u8]) -> Self {
        Self { item: Buffer { storage: bytes.into(), len: bytes.len() }, pool: Weak::new() }
    }

    /// Like [`Buffer::grow`], but a buffer that belongs to no pool first moves into one of `pool`.
    pub fn grow_in(&mut self, pool: &Pool<Buffer>, len: usize) {
        if self.pool.strong_count() == 0 {
            let old = std::mem::replace(self, pool.take());
            self.grow(old.len());
            self[..old.len()].copy_from_slice(&old);
        }
        self.grow(len);
    }
}

impl<T: Default> Deref for Pooled<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.item
    }
}

impl<T: Default> DerefMut for Pooled<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.item
    }
}

impl<T: Default> Drop for Pooled<T> {
    fn drop(&mut self) {
        if let Some(pool) = self.pool.upgrade()
            && let Ok(mut spares) = pool.lock()
        {
            spares.push(std::mem::take(&mut self.item));
        }
    }
}

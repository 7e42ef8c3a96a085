use crate::secret::Secret;
use crate::{KeyError, SharedKey, backend, wipe_stack_after};

/// The time and memory cost of Argon2id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Argon2Cost {
    passes: u32,
    memory_kib: u32,
}

impl Argon2Cost {
    /// Libsodium's "moderate" level: 3 passes over 256 MiB.
    pub const MODERATE: Self = Self::new(3, 256 << 10);
    /// Libsodium's "sensitive" level: 4 passes over 1 GiB.
    pub const SENSITIVE: Self = Self::new(4, 1 << 20);

    /// A cost of `passes` over `memory_kib`. The minimum is 1 pass over 8 KiB.
    pub const fn new(passes: u32, memory_kib: u32) -> Self {
        Self { passes, memory_kib }
    }

    /// The number of passes over the memory.
    pub const fn passes(&self) -> u32 {
        self.passes
    }

    /// The memory, in KiB.
    pub const fn memory_kib(&self) -> u32 {
        self.memory_kib
    }
}

/// Derives a key from a password with Argon2id, version 1.3, on one lane.
///
/// # Errors
/// If the cost is too low, or its memory cannot be allocated.
pub fn argon2id(password: &[u8], salt: &[u8; 16], cost: Argon2Cost) -> Result<SharedKey, KeyError> {
    let bytes = (cost.memory_kib as usize).checked_mul(1024).ok_or(KeyError::PasswordHash)?;
    let key = Secret::try_filled_by(|key| {
        wipe_stack_after(|| backend::argon2id(key, password, salt, cost.passes.into(), bytes))
    });
    key.map(SharedKey).ok_or(KeyError::PasswordHash)
}

/// Like [`argon2id`], with any number of `lanes`, as other programs' files need.
///
/// # Errors
/// If the cost or the lanes are out of range, or the memory cannot be allocated.
#[cfg(feature = "argon2-lanes")]
pub fn argon2id_on_lanes(
    password: &[u8],
    salt: &[u8; 16],
    cost: Argon2Cost,
    lanes: u32,
) -> Result<SharedKey, KeyError> {
    let key = Secret::try_filled_by(|key| {
        wipe_stack_after(|| {
            backend::argon2id_on_lanes(key, password, salt, cost.passes, cost.memory_kib, lanes)
        })
    });
    key.map(SharedKey).ok_or(KeyError::PasswordHash)
}

/// Fills `out` with scrypt of the parameters `n`, `r` and `p`.
///
/// # Errors
/// If they are out of range, or their memory cannot be allocated.
pub fn scrypt(
    password: &[u8],
    salt: &[u8],
    n: u64,
    r: u32,
    p: u32,
    out: &mut [u8],
) -> Result<(), KeyError> {
    let is_done = wipe_stack_after(|| backend::scrypt(out, password, salt, n, r, p));
    is_done.then_some(()).ok_or(KeyError::PasswordHash)
}

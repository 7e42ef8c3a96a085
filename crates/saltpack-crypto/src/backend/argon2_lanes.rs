//! Argon2id from RustCrypto, which unlike libsodium's takes any number of lanes.

use argon2::{Algorithm, Argon2, Block, Params, Version};
use zeroize::Zeroizing;

/// Fails if the cost is out of range, or its memory cannot be allocated.
#[must_use]
pub fn argon2id_on_lanes(
    key: &mut [u8; 32],
    password: &[u8],
    salt: &[u8; 16],
    passes: u32,
    memory_kib: u32,
    lanes: u32,
) -> bool {
    // The crate multiplies the lanes before it checks them.
    if lanes > Params::MAX_P_COST {
        return false;
    }
    let Ok(params) = Params::new(memory_kib, passes, lanes, None) else { return false };
    let mut memory = Zeroizing::new(Vec::new());
    if memory.try_reserve_exact(params.block_count()).is_err() {
        return false;
    }
    memory.resize(params.block_count(), Block::new());
    let hasher = Argon2::new(Algorithm::Argon2id, Version::V0x13, params);
    hasher.hash_password_into_with_memory(password, salt, key, &mut memory[..]).is_ok()
}

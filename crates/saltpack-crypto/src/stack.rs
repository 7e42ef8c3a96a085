//! Keeps secrets off the stack.
//!
//! The compiler fills the unused bytes of a value with whatever was on the stack, so a secret that is
//! left there can reach any block of the heap, where nothing wipes it. Hence two rules: a secret is kept
//! and returned only on the heap, and a function that computes with one runs inside one of these.

// The bytes of stack that each kind of work may use in an optimized build, with room to spare.
// A dependency that is built without optimization may use more, which is then not wiped.
// `tests/crypto/stack.rs` checks them. They differ because the first kinds run for each packet.
/// A secretbox, a MAC or a hash.
pub(crate) const SYMMETRIC: usize = 4 << 10;
/// Our own kernels of SHA-512.
pub(crate) const VECTOR_HASH: usize = 16 << 10;
/// X25519 or Ed25519.
pub(crate) const CURVE: usize = 16 << 10;
/// ML-KEM, a password hash, or the parser of another program's key file.
const ANY: usize = 128 << 10;

/// Runs `work`, and then wipes 128 KiB of the stack that it may have left secrets on. What `work`
/// returns must hold its secrets on the heap, as the keys of this crate do.
pub fn wipe_stack_after<T>(work: impl FnOnce() -> T) -> T {
    wipe_after::<ANY, T>(work)
}

pub(crate) fn wipe_after<const LEN: usize, T>(work: impl FnOnce() -> T) -> T {
    let result = in_own_frame(work);
    zeroize::zeroize_stack::<LEN>();
    result
}

/// Inlined, `work` would keep its values in the caller's frame, which is not wiped.
#[inline(never)]
fn in_own_frame<T>(work: impl FnOnce() -> T) -> T {
    work()
}

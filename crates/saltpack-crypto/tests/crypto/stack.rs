//! Each operation on a secret wipes more of the stack than it uses.

use std::hint::black_box;

use saltpack_crypto::*;
use testkit::stack::{UNTOUCHED, left_by};

const SECRET: &[u8; 32] = &[0x71; 32];

/// Whether the deepest use of the stack was a run of zeros, and no copy of the secret is above it.
/// Inlined, this would keep the bytes that it looks for in a register, which `work` then saves on the stack.
#[inline(never)]
fn is_wiped<T>(work: impl Fn() -> T) -> bool {
    /// The calls that write the zeros take a little stack of their own.
    const CALLS: usize = 256;

    // The first call may start libsodium, or choose a kernel.
    work();
    let stack = left_by(&|| drop(black_box(work())));
    let deepest = stack.iter().position(|byte| *byte != UNTOUCHED).unwrap_or(stack.len());
    let ends_in_zeros =
        stack.get(deepest + CALLS..).is_some_and(|rest| rest.starts_with(&[0; 2048]));
    ends_in_zeros && !stack.windows(8).any(|bytes| bytes == &SECRET[..8])
}

fn copy_to_stack<const LEN: usize>() {
    black_box(&mut [[SECRET[0]; LEN]]);
}

#[test]
fn a_missing_or_short_wipe_is_noticed() {
    assert!(!is_wiped(copy_to_stack::<32>));
    assert!(is_wiped(|| wipe_stack_after(copy_to_stack::<100_000>)));
    assert!(!is_wiped(|| wipe_stack_after(copy_to_stack::<140_000>)));
}

#[test]
fn secretboxes_and_macs() {
    let key = SecretboxKey::from_bytes(SECRET);
    let nonce = [1; 24];
    for len in [50, 5000] {
        let text = vec![SECRET[0]; len];
        let mut sealed = text.clone();
        let tag = key.seal(&nonce, &mut sealed);
        assert!(is_wiped(|| key.seal(&nonce, &mut text.clone())));
        assert!(is_wiped(|| key.open(&nonce, &tag, &mut sealed.clone()).unwrap()));
    }
    let sealed = key.seal_key(&nonce, SECRET);
    assert!(is_wiped(|| key.seal_key(&nonce, SECRET)));
    assert!(is_wiped(|| key.open_key(&nonce, &sealed).unwrap()));
    assert!(is_wiped(|| key.derive(&nonce)));

    let mac_key = MacKey::from_bytes(SECRET);
    assert!(is_wiped(|| MacKey::from_bytes(SECRET)));
    assert!(is_wiped(|| MacKey::from_hash_of(&[SECRET])));
    assert!(is_wiped(|| mac_key.authenticate(&[SECRET])));
    assert!(is_wiped(|| mac_key.derive(&[SECRET])));
}

#[test]
fn hashes() {
    let text = vec![SECRET[0]; 5000];
    let mut hash = Sha512::default();
    hash.update(&text);
    assert!(is_wiped(|| sha512(&[&text])));
    assert!(is_wiped(|| sha512_batch(&[(&SECRET[..], &text[..]); 9])));
    assert!(is_wiped(|| hash.clone().update(&text)));
    assert!(is_wiped(|| hash.clone().finish()));
}

#[test]
fn curves() {
    let key = SigningSecretKey::from_seed(SECRET);
    let box_key = BoxSecretKey::from_bytes(SECRET);
    assert!(is_wiped(|| SigningSecretKey::from_seed(SECRET)));
    assert!(is_wiped(|| key.clone().box_key().public()));
    assert!(is_wiped(|| key.sign(SECRET).unwrap()));
    assert!(is_wiped(|| BoxSecretKey::from_bytes(SECRET)));
    assert!(is_wiped(|| SecretboxKey::between(&box_key, &box_key.public()).unwrap()));
}

#[test]
fn password_hashes() {
    let cost = Argon2Cost::new(1, 32);
    assert!(is_wiped(|| argon2id(SECRET, &[1; 16], cost).unwrap()));
    #[cfg(feature = "argon2-lanes")]
    assert!(is_wiped(|| argon2id_on_lanes(SECRET, &[1; 16], cost, 4).unwrap()));
    assert!(is_wiped(|| scrypt(SECRET, b"salt", 16, 8, 1, &mut [0; 32]).unwrap()));
}

#[cfg(feature = "post-quantum")]
#[test]
fn post_quantum_keys() {
    let key = XWingSecretKey::from_seed(SECRET);
    let randomness = &[SECRET[0]; 64];
    let (ciphertext, _) = key.public().encapsulate(randomness).unwrap();
    assert!(is_wiped(|| XWingSecretKey::from_seed(SECRET)));
    assert!(is_wiped(|| key.public().encapsulate(randomness).unwrap()));
    assert!(is_wiped(|| key.decapsulate(&ciphertext).unwrap()));
}

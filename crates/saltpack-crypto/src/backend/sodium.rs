//! Every call into libsodium. The argument types enforce the sizes that it expects. Input and output
//! are either the same buffer or do not overlap, as it requires.
#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::sync::Once;

use libsodium_sys as ffi;

use crate::{Nonce, Signature, Tag};

pub const NAME: &str = "libsodium";

type Key = [u8; 32];

// libsodium takes its randomness from this library, and its crate does not ask for it.
#[cfg(windows)]
#[link(name = "advapi32")]
unsafe extern "system" {}

/// Picks the fastest code for this processor and opens the source of randomness.
fn init() {
    static INIT: Once = Once::new();
    // SAFETY: it takes no arguments, and may be called from any thread.
    INIT.call_once(|| assert!(unsafe { ffi::sodium_init() } >= 0, "libsodium did not start"));
}

/// For calls that are documented to succeed on all the input that these wrappers can give them.
fn succeed(status: i32) {
    assert_eq!(status, 0, "libsodium refused valid input");
}

fn len(bytes: &[u8]) -> u64 {
    bytes.len() as u64
}

pub fn fill_random(bytes: &mut [u8]) {
    init();
    // SAFETY: it writes `bytes.len()` bytes.
    unsafe { ffi::randombytes_buf(bytes.as_mut_ptr().cast(), bytes.len()) }
}

pub fn random_below(bound: u32) -> u32 {
    init();
    // SAFETY: it takes no pointers.
    unsafe { ffi::randombytes_uniform(bound) }
}

pub fn wipe(bytes: &mut [u8]) {
    // SAFETY: it writes `bytes.len()` bytes, and needs no initialisation.
    unsafe { ffi::sodium_memzero(bytes.as_mut_ptr().cast(), bytes.len()) }
}

/// Compares in constant time.
pub fn are_equal(a: &[u8; 32], b: &[u8; 32]) -> bool {
    init();
    // SAFETY: it reads 32 bytes of each.
    unsafe { ffi::crypto_verify_32(a.as_ptr(), b.as_ptr()) == 0 }
}

pub fn secretbox_seal(key: &Key, nonce: &Nonce, data: &mut [u8]) -> Tag {
    init();
    let mut tag = [0; 16];
    let len = len(data);
    let data = data.as_mut_ptr();
    // SAFETY: `data` has `len` bytes, and may be both message and ciphertext.
    succeed(unsafe {
        ffi::crypto_secretbox_detached(
            data,
            tag.as_mut_ptr(),
            data,
            len,
            nonce.as_ptr(),
            key.as_ptr(),
        )
    });
    tag
}

/// Checks the tag first, and leaves `data` as it was if that fails.
#[must_use]
pub fn secretbox_open(key: &Key, nonce: &Nonce, tag: &Tag, data: &mut [u8]) -> bool {
    init();
    let len = len(data);
    let data = data.as_mut_ptr();
    // SAFETY: `data` has `len` bytes, and may be both ciphertext and message.
    let status = unsafe {
        ffi::crypto_secretbox_open_detached(
            data,
            data,
            tag.as_ptr(),
            len,
            nonce.as_ptr(),
            key.as_ptr(),
        )
    };
    status == 0
}

pub fn x25519_public(secret: &Key) -> Key {
    init();
    let mut public = [0; 32];
    // SAFETY: both have 32 bytes.
    succeed(unsafe { ffi::crypto_scalarmult_base(public.as_mut_ptr(), secret.as_ptr()) });
    public
}

/// Fails if `public` has low order.
#[must_use]
pub fn x25519(shared: &mut Key, secret: &Key, public: &Key) -> bool {
    init();
    // SAFETY: all three have 32 bytes.
    unsafe { ffi::crypto_scalarmult(shared.as_mut_ptr(), secret.as_ptr(), public.as_ptr()) == 0 }
}

/// The second half of `crypto_box_beforenm`, whose first half is [`x25519`].
pub fn box_key_from_shared(key: &mut Key, shared: &Key) {
    init();
    let zeros = [0; 16];
    let default_constant = std::ptr::null();
    // SAFETY: it writes 32 bytes, and reads 16 and 32. The constant may be null.
    succeed(unsafe {
        ffi::crypto_core_hsalsa20(
            key.as_mut_ptr(),
            zeros.as_ptr(),
            shared.as_ptr(),
            default_constant,
        )
    });
}

/// Writes libsodium's secret key, which is the seed and then the public key.
pub fn ed25519_expand(secret: &mut [u8; 64], seed: &Key) {
    init();
    let mut public = [0; 32];
    // SAFETY: it writes 32 and 64 bytes, and reads 32.
    succeed(unsafe {
        ffi::crypto_sign_seed_keypair(public.as_mut_ptr(), secret.as_mut_ptr(), seed.as_ptr())
    });
}

pub fn ed25519_sign(secret: &[u8; 64], message: &[u8]) -> Signature {
    init();
    let mut signature = [0; 64];
    let no_length = std::ptr::null_mut();
    // SAFETY: it writes 64 bytes, and reads the message and 64. The length may be null.
    succeed(unsafe {
        ffi::crypto_sign_detached(
            signature.as_mut_ptr(),
            no_length,
            message.as_ptr(),
            len(message),
            secret.as_ptr(),
        )
    });
    signature
}

#[must_use]
pub fn ed25519_verify(public: &Key, message: &[u8], signature: &Signature) -> bool {
    init();
    // SAFETY: it reads 64 bytes, the message, and 32.
    let status = unsafe {
        ffi::crypto_sign_verify_detached(
            signature.as_ptr(),
            message.as_ptr(),
            len(message),
            public.as_ptr(),
        )
    };
    status == 0
}

/// Fails unless `public` is a point of the prime-order group.
pub fn ed25519_public_to_x25519(public: &Key) -> Option<Key> {
    init();
    let mut key = [0; 32];
    // SAFETY: both have 32 bytes.
    let status =
        unsafe { ffi::crypto_sign_ed25519_pk_to_curve25519(key.as_mut_ptr(), public.as_ptr()) };
    (status == 0).then_some(key)
}

pub fn ed25519_secret_to_x25519(key: &mut Key, secret: &[u8; 64]) {
    init();
    // SAFETY: it writes 32 bytes, and reads no more than 64.
    succeed(unsafe {
        ffi::crypto_sign_ed25519_sk_to_curve25519(key.as_mut_ptr(), secret.as_ptr())
    });
}

#[cfg(feature = "post-quantum")]
pub fn xwing_public(seed: &Key) -> [u8; 1216] {
    init();
    // libsodium's secret key is only a copy of the seed.
    let mut secret = zeroize::Zeroizing::new([0; 32]);
    let mut public = [0; 1216];
    // SAFETY: it writes 1,216 and 32 bytes, and reads 32.
    succeed(unsafe {
        ffi::crypto_kem_xwing_seed_keypair(public.as_mut_ptr(), secret.as_mut_ptr(), seed.as_ptr())
    });
    public
}

/// Fails if `public` fails the check of FIPS 203, or its X25519 key has low order.
#[cfg(feature = "post-quantum")]
#[must_use]
pub fn xwing_encapsulate(
    ciphertext: &mut [u8; 1120],
    shared: &mut Key,
    public: &[u8; 1216],
    randomness: &[u8; 64],
) -> bool {
    init();
    // SAFETY: it writes 1,120 and 32 bytes, and reads 1,216 and 64.
    let status = unsafe {
        ffi::crypto_kem_xwing_enc_deterministic(
            ciphertext.as_mut_ptr(),
            shared.as_mut_ptr(),
            public.as_ptr(),
            randomness.as_ptr(),
        )
    };
    status == 0
}

/// Fails if the X25519 key in `ciphertext` has low order.
#[cfg(feature = "post-quantum")]
#[must_use]
pub fn xwing_decapsulate(shared: &mut Key, ciphertext: &[u8; 1120], seed: &Key) -> bool {
    init();
    // SAFETY: it writes 32 bytes, and reads 1,120 and 32.
    unsafe {
        ffi::crypto_kem_xwing_dec(shared.as_mut_ptr(), ciphertext.as_ptr(), seed.as_ptr()) == 0
    }
}

/// HMAC-SHA-512 truncated to 32 bytes, with the key already absorbed.
pub struct Hmac(Box<MaybeUninit<ffi::crypto_auth_hmacsha512256_state>>);

impl Hmac {
    pub fn new(key: &[u8]) -> Self {
        init();
        let mut state = Box::new(MaybeUninit::zeroed());
        // SAFETY: it fills the state, and reads `key.len()` bytes, which may be any number.
        succeed(unsafe {
            ffi::crypto_auth_hmacsha512256_init(state.as_mut_ptr(), key.as_ptr(), key.len())
        });
        Self(state)
    }

    pub fn compute(&self, parts: &[&[u8]], mac: &mut [u8; 32]) {
        // The state holds no pointers, so a copy is a second state.
        let mut copy = *self.0;
        for part in parts {
            // SAFETY: `new` filled the state, and `part` has that length.
            succeed(unsafe {
                ffi::crypto_auth_hmacsha512256_update(copy.as_mut_ptr(), part.as_ptr(), len(part))
            });
        }
        // SAFETY: it writes 32 bytes. It also wipes the copy.
        succeed(unsafe {
            ffi::crypto_auth_hmacsha512256_final(copy.as_mut_ptr(), mac.as_mut_ptr())
        });
    }
}

impl Drop for Hmac {
    fn drop(&mut self) {
        // SAFETY: the size is the state's own, and zeros are valid for it.
        unsafe { ffi::sodium_memzero(self.0.as_mut_ptr().cast(), size_of_val(&*self.0)) }
    }
}

/// Fails if the cost is out of range, or the memory cannot be allocated.
#[must_use]
pub fn argon2id(
    key: &mut Key,
    password: &[u8],
    salt: &[u8; 16],
    passes: u64,
    bytes: usize,
) -> bool {
    init();
    let algorithm = ffi::crypto_pwhash_ALG_ARGON2ID13 as i32;
    // SAFETY: it writes 32 bytes, and reads the password and 16 bytes.
    let status = unsafe {
        ffi::crypto_pwhash(
            key.as_mut_ptr(),
            32,
            password.as_ptr().cast(),
            len(password),
            salt.as_ptr(),
            passes,
            bytes,
            algorithm,
        )
    };
    status == 0
}

/// Fails if the cost is out of range, or the memory cannot be allocated.
#[must_use]
pub fn scrypt(out: &mut [u8], password: &[u8], salt: &[u8], n: u64, r: u32, p: u32) -> bool {
    init();
    // SAFETY: each buffer is passed with its own length.
    let status = unsafe {
        ffi::crypto_pwhash_scryptsalsa208sha256_ll(
            password.as_ptr(),
            password.len(),
            salt.as_ptr(),
            salt.len(),
            n,
            r,
            p,
            out.as_mut_ptr(),
            out.len(),
        )
    };
    status == 0
}

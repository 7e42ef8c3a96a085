//! The primitives from the dalek crates and RustCrypto. Where those accept more or less than
//! libsodium, this follows libsodium.

use crypto_secretbox::{AeadInPlace, KeyInit as _, XSalsa20Poly1305};
use curve25519_dalek::MontgomeryPoint;
use curve25519_dalek::scalar::clamp_integer;
use ed25519_dalek::{Signer, SigningKey, VerifyingKey};
use hmac::{KeyInit, Mac};
use salsa20::cipher::consts::U10;
use subtle::ConstantTimeEq;
use zeroize::{Zeroize, Zeroizing};

use super::argon2_lanes::argon2id_on_lanes;
use crate::{Nonce, Signature, Tag};

pub const NAME: &str = "pure Rust";

type Key = [u8; 32];

pub fn fill_random(bytes: &mut [u8]) {
    getrandom::fill(bytes).expect("the system has no source of randomness");
}

pub fn random_below(bound: u32) -> u32 {
    // Without the lowest 2^32 mod `bound` values, each remainder is equally likely.
    let lowest = bound.wrapping_neg() % bound;
    loop {
        let mut bytes = [0; 4];
        fill_random(&mut bytes);
        if u32::from_le_bytes(bytes) >= lowest {
            return u32::from_le_bytes(bytes) % bound;
        }
    }
}

pub fn wipe(bytes: &mut [u8]) {
    // `zeroize` on a slice writes a byte at a time, which is too slow for buffers of plaintext.
    bytes.fill(0);
    zeroize::optimization_barrier(bytes);
}

/// Compares in constant time.
pub fn are_equal(a: &[u8; 32], b: &[u8; 32]) -> bool {
    a.ct_eq(b).into()
}

pub fn secretbox_seal(key: &Key, nonce: &Nonce, data: &mut [u8]) -> Tag {
    let tag = XSalsa20Poly1305::new(key.into()).encrypt_in_place_detached(nonce.into(), &[], data);
    tag.expect("only associated data is refused").into()
}

/// Checks the tag first, and leaves `data` as it was if that fails.
#[must_use]
pub fn secretbox_open(key: &Key, nonce: &Nonce, tag: &Tag, data: &mut [u8]) -> bool {
    XSalsa20Poly1305::new(key.into())
        .decrypt_in_place_detached(nonce.into(), &[], data, tag.into())
        .is_ok()
}

pub fn x25519_public(secret: &Key) -> Key {
    MontgomeryPoint::mul_base_clamped(*secret).0
}

/// Fails if `public` has low order.
#[must_use]
pub fn x25519(shared: &mut Key, secret: &Key, public: &Key) -> bool {
    *shared = Zeroizing::new(MontgomeryPoint(*public).mul_clamped(*secret)).0;
    !are_equal(shared, &[0; 32])
}

/// The second half of `crypto_box_beforenm`, whose first half is [`x25519`].
pub fn box_key_from_shared(key: &mut Key, shared: &Key) {
    let mut derived = salsa20::hsalsa::<U10>(shared.into(), &[0; 16].into());
    key.copy_from_slice(&derived);
    derived[..].zeroize();
}

/// Writes libsodium's secret key, which is the seed and then the public key.
pub fn ed25519_expand(secret: &mut [u8; 64], seed: &Key) {
    secret[..32].copy_from_slice(seed);
    secret[32..].copy_from_slice(SigningKey::from_bytes(seed).verifying_key().as_bytes());
}

fn signing_key(secret: &[u8; 64]) -> SigningKey {
    SigningKey::from_bytes(secret.first_chunk().expect("the seed comes first"))
}

pub fn ed25519_sign(secret: &[u8; 64], message: &[u8]) -> Signature {
    signing_key(secret).sign(message).to_bytes()
}

/// Refuses a key or an R of low order, an S that is not reduced, and any point that is not in its
/// canonical encoding. The equation is the one without the cofactor.
#[must_use]
pub fn ed25519_verify(public: &Key, message: &[u8], signature: &Signature) -> bool {
    VerifyingKey::from_bytes(public).is_ok_and(|key| {
        key.to_edwards().compress().as_bytes() == public
            && key.verify_strict(message, &signature.into()).is_ok()
    })
}

/// Fails unless `public` is a point of the prime-order group.
pub fn ed25519_public_to_x25519(public: &Key) -> Option<Key> {
    let point = VerifyingKey::from_bytes(public).ok()?.to_edwards();
    (point.is_torsion_free() && !point.is_small_order()).then(|| point.to_montgomery().0)
}

pub fn ed25519_secret_to_x25519(key: &mut Key, secret: &[u8; 64]) {
    *key = clamp_integer(*Zeroizing::new(signing_key(secret).to_scalar_bytes()));
}

#[cfg(feature = "post-quantum")]
pub fn xwing_public(seed: &Key) -> [u8; 1216] {
    use x_wing::{Decapsulator, KeyExport};

    xwing_key(seed).encapsulation_key().to_bytes().0
}

/// The crate's default key would accept an X25519 result of all zeros.
#[cfg(feature = "post-quantum")]
fn xwing_key(seed: &Key) -> x_wing::DecapsulationKeyRejectNonContrib {
    x_wing::KeyInit::new(seed.into())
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
    let Ok(key) = x_wing::EncapsulationKey::try_from(&public[..]) else { return false };
    // The crate does not check this when it encapsulates. Every secret gives zeros with such a key.
    if !x25519(&mut [0; 32], &[1; 32], public.last_chunk().expect("the X25519 key comes last")) {
        return false;
    }
    let (made, mut secret) = key.encapsulate_deterministic(randomness.into());
    *ciphertext = made.0;
    shared.copy_from_slice(&secret);
    secret[..].zeroize();
    true
}

/// Fails if the X25519 key in `ciphertext` has low order.
#[cfg(feature = "post-quantum")]
#[must_use]
pub fn xwing_decapsulate(shared: &mut Key, ciphertext: &[u8; 1120], seed: &Key) -> bool {
    use x_wing::TryDecapsulate;

    let Ok(mut secret) = xwing_key(seed).try_decapsulate(ciphertext.into()) else { return false };
    shared.copy_from_slice(&secret);
    secret[..].zeroize();
    true
}

/// HMAC-SHA-512 truncated to 32 bytes, with the key already absorbed. The hash wipes itself on drop.
pub struct Hmac(Box<hmac::Hmac<sha2::Sha512>>);

impl Hmac {
    pub fn new(key: &[u8]) -> Self {
        Self(Box::new(KeyInit::new_from_slice(key).expect("a key may have any length")))
    }

    pub fn compute(&self, parts: &[&[u8]], mac: &mut [u8; 32]) {
        let mut copy = (*self.0).clone();
        for part in parts {
            copy.update(part);
        }
        mac.copy_from_slice(&copy.finalize().as_bytes()[..32]);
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
    let (Ok(passes), Ok(memory_kib)) = (passes.try_into(), (bytes / 1024).try_into()) else {
        return false;
    };
    argon2id_on_lanes(key, password, salt, passes, memory_kib, 1)
}

/// Fails if the cost is out of range, or the memory cannot be allocated.
#[must_use]
pub fn scrypt(out: &mut [u8], password: &[u8], salt: &[u8], n: u64, r: u32, p: u32) -> bool {
    if !n.is_power_of_two()
        || !(2..=u32::MAX.into()).contains(&n)
        || u64::from(r) * u64::from(p) >= 1 << 30
    {
        return false;
    }
    let Ok(params) = scrypt::Params::new(n.ilog2() as u8, r, p) else { return false };
    // The crate would abort without its memory, so this asks for as much first.
    let bytes = (128 * u64::from(r)).saturating_mul(n + u64::from(p) + 1);
    let mut memory = Vec::<u8>::new();
    if !usize::try_from(bytes).is_ok_and(|bytes| memory.try_reserve_exact(bytes).is_ok()) {
        return false;
    }
    drop(std::hint::black_box(memory));
    out.is_empty() || scrypt::scrypt(password, salt, &params, out).is_ok()
}

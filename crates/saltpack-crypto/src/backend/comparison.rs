//! The two back ends give the same answers, and refuse the same inputs.

use curve25519_dalek::constants::EIGHT_TORSION;
use curve25519_dalek::{EdwardsPoint, Scalar};
use proptest::{collection::vec, prelude::*};

use super::{pure_rust, sodium};
use crate::{Signature, sha512};

type Key = [u8; 32];

/// Evaluates the expression with `$backend` as each of the two, and gives the value they agree on.
macro_rules! both {
    ($backend:ident => $expression:expr) => {{
        let from_sodium = {
            use sodium as $backend;
            $expression
        };
        let from_rust = {
            use pure_rust as $backend;
            $expression
        };
        assert_eq!(from_sodium, from_rust, "{} and {} differ", sodium::NAME, pure_rust::NAME);
        from_sodium
    }};
}

/// What `fill` writes, if it succeeds.
fn output<const N: usize>(fill: impl FnOnce(&mut [u8; N]) -> bool) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    fill(&mut bytes).then_some(bytes)
}

fn filled<const N: usize>(fill: impl FnOnce(&mut [u8; N])) -> [u8; N] {
    let mut bytes = [0; N];
    fill(&mut bytes);
    bytes
}

fn verify(public: &Key, message: &[u8], signature: &Signature) -> bool {
    both!(b => b::ed25519_verify(public, message, signature))
}

fn agree(secret: &Key, public: &Key) -> Option<Key> {
    both!(b => output(|shared| b::x25519(shared, secret, public)))
}

/// The field elements around 0 and around the prime 2^255 - 19, with either top bit. Those from
/// the prime up are all the encodings that are not canonical.
fn extreme_encodings() -> impl Iterator<Item = Key> {
    let with_ends = |fill, first, last| {
        filled(|bytes: &mut Key| {
            bytes.fill(fill);
            (bytes[0], bytes[31]) = (first, last);
        })
    };
    let low = (0..24).flat_map(move |first| [0, 0x80].map(|last| with_ends(0, first, last)));
    low.chain(
        (0xe8..=0xff).flat_map(move |first| [0x7f, 0xff].map(|last| with_ends(0xff, first, last))),
    )
}

/// Signs with `secret` and `nonce`, but claims the points `public` and `r`.
fn sign_as(secret: Scalar, public: &Key, nonce: Scalar, r: &Key, message: &[u8]) -> Signature {
    let challenge = Scalar::from_bytes_mod_order_wide(&sha512(&[r, public, message]));
    [*r, (nonce + challenge * secret).to_bytes()].as_flattened().try_into().unwrap()
}

fn point(scalar: Scalar, torsion: EdwardsPoint) -> Key {
    (EdwardsPoint::mul_base(&scalar) + torsion).compress().0
}

proptest! {
    #![proptest_config(testkit::seeded(200))]

    #[test]
    fn secretbox_and_hmac(key: Key, nonce: [u8; 24], text in vec(any::<u8>(), 0..700), place: usize) {
        let (tag, sealed) = both!(b => {
            let mut data = text.clone();
            (b::secretbox_seal(&key, &nonce, &mut data), data)
        });
        let open = |secretbox: &[u8]| both!(b => {
            let mut data = secretbox[16..].to_vec();
            (b::secretbox_open(&key, &nonce, secretbox.first_chunk().unwrap(), &mut data), data)
        });
        let mut secretbox = [&tag[..], &sealed].concat();
        assert_eq!(open(&secretbox), (true, text.clone()));
        secretbox[place % (16 + text.len())] ^= 1;
        assert_eq!(open(&secretbox), (false, secretbox[16..].to_vec()));

        let (mac_key, rest) = text.split_at(place % (text.len() + 1));
        both!(b => filled(|mac| b::Hmac::new(mac_key).compute(&[rest, &nonce], mac)));
    }

    #[test]
    fn keys_and_signatures(seed: Key, random: Key, text in vec(any::<u8>(), 0..300), bit in 0..512usize) {
        let box_public = both!(b => b::x25519_public(&seed));
        assert!(agree(&random, &box_public).is_some() && agree(&seed, &random).is_some());
        both!(b => filled(|key| b::box_key_from_shared(key, &random)));
        both!(b => b::ed25519_public_to_x25519(&random));

        let secret = both!(b => filled(|secret| b::ed25519_expand(secret, &seed)));
        let public = secret.last_chunk().unwrap();
        both!(b => filled(|key| b::ed25519_secret_to_x25519(key, &secret)));
        assert!(both!(b => b::ed25519_public_to_x25519(public)).is_some());
        let mut signature = both!(b => b::ed25519_sign(&secret, &text));
        assert!(verify(public, &text, &signature) && !verify(&random, &text, &signature));
        signature[bit / 8] ^= 1 << (bit % 8);
        assert!(!verify(public, &text, &signature));
    }
}

#[test]
fn x25519_with_low_order_and_non_canonical_points() {
    for secret in [[0; 32], [7; 32], [0xff; 32]] {
        for mut public in EIGHT_TORSION.map(|point| point.to_montgomery().0) {
            assert_eq!(agree(&secret, &public), None);
            public[31] |= 0x80;
            assert_eq!(agree(&secret, &public), None);
        }
        // 0, 1, p - 1, p and p + 1, each with either top bit.
        assert_eq!(
            extreme_encodings().filter(|public| agree(&secret, public).is_none()).count(),
            10
        );
    }
}

#[test]
fn only_keys_of_the_prime_order_group_convert() {
    let converts = |public: &Key| both!(b => b::ed25519_public_to_x25519(public)).is_some();
    for (index, torsion) in EIGHT_TORSION.into_iter().enumerate() {
        assert!(!converts(&point(Scalar::ZERO, torsion)));
        assert_eq!(converts(&point(Scalar::from(9u8), torsion)), index == 0);
    }
    assert!(extreme_encodings().filter(converts).count() < 20);
}

#[test]
fn signatures_with_low_order_or_non_canonical_points_are_refused() {
    let scalar = Scalar::from(9u8);
    let none = EIGHT_TORSION[0];
    let honest = point(scalar, none);
    for weak in EIGHT_TORSION.map(|point| point.compress().0).into_iter().chain(extreme_encodings())
    {
        // With a point of low order, the equation holds for some of the messages.
        for message in (0..16u8).map(|byte| [byte]) {
            let weak_key = sign_as(Scalar::ZERO, &weak, scalar, &honest, &message);
            let weak_r = sign_as(scalar, &honest, Scalar::ZERO, &weak, &message);
            assert!(!verify(&weak, &message, &weak_key) && !verify(&honest, &message, &weak_r));
        }
    }
}

#[test]
fn signatures_outside_the_prime_order_group_get_the_same_verdict() {
    let secret = Scalar::from(9u8);
    let nonce = Scalar::from(11u8);
    let mut accepted = 0;
    for public in EIGHT_TORSION.map(|torsion| point(secret, torsion)) {
        for r in EIGHT_TORSION.map(|torsion| point(nonce, torsion)) {
            for message in (0..8u8).map(|byte| [byte]) {
                accepted += u32::from(verify(
                    &public,
                    &message,
                    &sign_as(secret, &public, nonce, &r, &message),
                ));
            }
        }
    }
    // The equation with the cofactor would accept all 512, and a check of the order only 8.
    assert!((32..128).contains(&accepted), "{accepted}");
}

#[test]
fn an_s_that_is_too_large_is_refused() {
    let scalar = Scalar::from(9u8);
    let public = point(Scalar::from(9u8), EIGHT_TORSION[0]);
    let mut signature = sign_as(scalar, &public, scalar, &public, b"");
    assert!(verify(&public, b"", &signature));
    // Adds the group's order, as (L - 1) + 1, as often as 256 bits allow.
    for _ in 0..14 {
        let mut carry = 1;
        for (byte, addend) in signature[32..].iter_mut().zip((-Scalar::ONE).to_bytes()) {
            carry += u16::from(*byte) + u16::from(addend);
            (*byte, carry) = (carry as u8, carry >> 8);
        }
        assert!(!verify(&public, b"", &signature));
    }
}

#[test]
fn password_hashes_at_the_edges_of_their_costs() {
    for password in [&b""[..], b"sesame"] {
        for (passes, kib) in [0, 1, 3, 1 << 32]
            .into_iter()
            .flat_map(|passes| [0, 7, 8, 9, 31, 1025].map(|kib| (passes, kib)))
        {
            let key =
                both!(b => output(|key| b::argon2id(key, password, &[1; 16], passes, kib << 10)));
            assert_eq!(key.is_some(), (1..=3).contains(&passes) && kib >= 8);
        }
        for n in [0, 1, 2, 3, 64, 1 << 32, 1 << 63] {
            for (r, p) in [(0, 1), (1, 0), (1, 1), (8, 2), (1 << 15, 1 << 15), (u32::MAX, u32::MAX)]
            {
                let key = both!(b => output::<70>(|out| b::scrypt(out, password, b"", n, r, p)));
                assert_eq!(
                    key.is_some(),
                    [2, 64].contains(&n) && [(1, 1), (8, 2)].contains(&(r, p))
                );
                both!(b => b::scrypt(&mut [], password, b"salt", n, r, p));
            }
        }
    }
    // No machine has 2^58 bytes.
    assert!(!both!(b => b::scrypt(&mut [0; 32], b"", b"", 1 << 31, 1 << 20, 1)));
}

#[test]
fn randomness_wiping_and_comparison() {
    both!(b => {
        let (mut first, second): (Key, Key) = (filled(|key| b::fill_random(key)), filled(|key| b::fill_random(key)));
        assert!(!b::are_equal(&first, &second) && b::are_equal(&second, &second));
        b::wipe(&mut first);
        assert_eq!(first, [0; 32]);
        // A plain remainder would put half of these in the first third.
        let low = (0..6000).filter(|_| b::random_below(3 << 30) < 1 << 30).count();
        assert!((1700..2300).contains(&low), "{low}");
    });
}

#[cfg(feature = "post-quantum")]
mod xwing {
    use super::*;

    fn encapsulate(public: &[u8; 1216], randomness: &[u8; 64]) -> Option<([u8; 1120], Key)> {
        both!(b => {
            let mut ciphertext = [0; 1120];
            let shared = output(|shared| b::xwing_encapsulate(&mut ciphertext, shared, public, randomness));
            shared.map(|shared| (ciphertext, shared))
        })
    }

    fn decapsulate(ciphertext: &[u8; 1120], seed: &Key) -> Option<Key> {
        both!(b => output(|shared| b::xwing_decapsulate(shared, ciphertext, seed)))
    }

    proptest! {
        #![proptest_config(testkit::seeded(30))]

        #[test]
        fn a_secret_arrives_and_a_changed_ciphertext_gives_another(
            seed: Key, halves: [Key; 2], offset in 0..1120usize,
        ) {
            let public = both!(b => b::xwing_public(&seed));
            let (mut ciphertext, shared) =
                encapsulate(&public, halves.as_flattened().try_into().unwrap()).unwrap();
            prop_assert_eq!(decapsulate(&ciphertext, &seed), Some(shared));
            ciphertext[offset] ^= 1;
            prop_assert_ne!(decapsulate(&ciphertext, &seed).unwrap(), shared);
        }
    }

    #[test]
    fn points_of_low_order_fail_in_both_directions() {
        let mut public = sodium::xwing_public(&[7; 32]);
        let (mut ciphertext, _) = encapsulate(&public, &[9; 64]).unwrap();
        let torsion = EIGHT_TORSION.map(|point| point.to_montgomery().0);
        let mut refused = 0;
        for point in extreme_encodings().chain(torsion) {
            public[1184..].copy_from_slice(&point);
            ciphertext[1088..].copy_from_slice(&point);
            let is_sound = agree(&[1; 32], &point).is_some();
            assert_eq!(encapsulate(&public, &[9; 64]).is_some(), is_sound);
            assert_eq!(decapsulate(&ciphertext, &[7; 32]).is_some(), is_sound);
            refused += usize::from(!is_sound);
        }
        assert!(refused > torsion.len());
    }

    /// Three bytes hold two coefficients of 12 bits, each of which must be under 3,329.
    #[test]
    fn a_key_with_an_unreduced_coefficient_is_refused() {
        for offset in [0, 381, 384, 1149] {
            for (coefficient, is_valid) in [(3328u32, true), (3329, false), (4095, false)] {
                for shift in [0, 12] {
                    let mut public = sodium::xwing_public(&[7; 32]);
                    public[offset..][..3]
                        .copy_from_slice(&(coefficient << shift).to_le_bytes()[..3]);
                    assert_eq!(encapsulate(&public, &[9; 64]).is_some(), is_valid);
                }
            }
        }
    }
}

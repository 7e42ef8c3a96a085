//! Published answers, and the refusals. `cargo xtask interop` checks much more against sodiumoxide.

use saltpack_crypto::*;

fn bytes<const N: usize>(text: &str) -> [u8; N] {
    hex::decode(text).unwrap().try_into().unwrap()
}

/// RFC 7748, section 6.1, whose keys are also those of "Cryptography in NaCl".
#[test]
fn key_agreement_gives_the_published_box_key() {
    let alice = bytes("77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a");
    let bob = bytes("de9edb7d7b7dc1b4d35b61c2ece435373f8343c85b78674dadfc7e146f882b4f");
    let (secret, alice) = (alice, BoxSecretKey::from_bytes(&alice));
    assert_eq!(alice.expose_secret(), &secret);
    let public = PublicKey::from(alice.public());
    assert_eq!(hex::encode(&public), public.to_hex());
    assert!(alice.public().to_hex().starts_with("8520f0098930a754748b7ddcb43ef75a"));
    let key = SecretboxKey::between(&alice, &BoxPublicKey::from_bytes(&bob)).unwrap();
    assert!(hex::encode(key.expose_secret()).starts_with("1b27556473e985d462cd51197a9a46c7"));
}

/// RFC 8032, section 7.1, test 1.
#[test]
fn signing_gives_the_published_signature() {
    let seed = bytes("9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60");
    let key = SigningSecretKey::from_seed(&seed);
    let signature = key.sign(b"").unwrap();
    assert!(hex::encode(signature).starts_with("e5564300c360ac729086e2cc806e828a"));
    assert!(key.public().verify(b"", &signature).is_ok());
    assert!(key.public().verify(b"x", &signature).is_err());
    assert_eq!(key.public().to_box_key().unwrap(), key.box_key().public());
    assert_eq!(key.expose_seed(), &seed);
}

/// RFC 4231, test case 2, whose key is not 32 bytes long.
#[test]
fn hmac_takes_a_key_of_any_length_and_only_a_whole_mac() {
    let (key, parts) = (MacKey::from_bytes(b"Jefe"), [&b"what do ya want "[..], b"for nothing?"]);
    let mac: [u8; 32] = bytes("164b7a7bfcf819e2e395fbe73b56e0a387bd64222e831fd610270cd7ea250554");
    assert_eq!(key.authenticate(&parts), mac);
    assert!(key.verify(&parts, &mac).is_ok());
    assert!(key.verify(&parts, &mac[..31]).is_err());
    assert!(key.verify(&parts[..1], &mac).is_err());
}

/// RFC 7914, section 12.
#[test]
fn scrypt_gives_the_published_key() {
    let mut key = [0; 32];
    scrypt(b"password", b"NaCl", 1024, 8, 16, &mut key).unwrap();
    assert_eq!(key, bytes("fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162"));
    assert!(scrypt(b"password", b"NaCl", 1000, 8, 16, &mut key).is_err());
    assert!(argon2id(b"password", &[0; 16], Argon2Cost::new(0, 8)).is_err());
}

#[test]
fn a_derived_key_is_the_end_of_the_secretbox_of_zeros() {
    let (key, nonce) = (SecretboxKey::generate(), random_bytes());
    assert_eq!(key.derive(&nonce).expose_secret()[..], key.seal_key(&nonce, &[0; 32])[16..]);
}

#[test]
fn a_changed_secretbox_stays_shut() {
    let (key, nonce) = (SecretboxKey::generate(), random_bytes());
    let sealed = key.seal_key(&nonce, &[7; 32]);
    assert_eq!(key.open_key(&nonce, &sealed).unwrap().expose_secret(), &[7; 32]);
    for index in 0..sealed.len() {
        let mut changed = sealed;
        changed[index] ^= 1;
        let before = changed;
        assert!(key.open_combined(&nonce, &mut changed).is_err());
        assert_eq!(changed, before);
        assert!(key.open_key(&nonce, &sealed[..index]).is_err());
    }
}

#[test]
fn a_low_order_key_is_refused_even_if_the_holder_lets_it_pass() {
    struct Careless;
    impl KeyAgreement for Careless {
        fn box_public_key(&self) -> BoxPublicKey {
            BoxPublicKey::from_bytes(&[9; 32])
        }
        fn agree(&self, _: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
            Ok(SharedSecret::from_bytes(&[0; 32]))
        }
    }
    let of_order_8 = bytes("e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800");
    for own in [&BoxSecretKey::generate() as &dyn KeyAgreement, &Careless] {
        for weak in [[0; 32], of_order_8] {
            let refusal = SecretboxKey::between(own, &BoxPublicKey::from_bytes(&weak));
            assert!(matches!(refusal, Err(KeyError::LowOrder)));
        }
    }
    assert!(SigningPublicKey::from_bytes(&[0; 32]).to_box_key().is_err());
}

#[test]
fn an_identity_is_the_same_in_both_forms_and_no_other() {
    let (key, other) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    let forms =
        |key: &SigningSecretKey| [PublicKey::from(key.public()), key.box_key().public().into()];
    for form in forms(&key) {
        assert!(forms(&key).iter().all(|same| form.is_same_identity(same)));
        assert!(!forms(&other).iter().any(|other| form.is_same_identity(other)));
    }
    let same_bytes = BoxPublicKey::from_bytes(key.public().as_bytes());
    assert!(!forms(&key)[0].is_same_identity(&same_bytes.into()));
}

#[test]
fn shuffling_reaches_every_order() {
    let shuffled = |_| {
        let mut items = [1, 2, 3];
        shuffle(&mut items);
        items
    };
    assert_eq!((0..500).map(shuffled).collect::<std::collections::HashSet<_>>().len(), 6);
}

//! Keys from files in the builders, senders, and errors, as a program meets them.

use std::io;

use integration::{Fault, Wire};
use saltpack::crypto::Argon2Cost;
use saltpack::keys::{KeyFile, Passphrase, SecretKey};
use saltpack::*;

const PAPER_KEY: &str = "begin wish twelve plate test word that guard nothing angle theme one acid";

fn every_kind() -> [SecretKey; 4] {
    let parse = |text: &str| SecretKey::parse(text).unwrap();
    let (identity, box_key) = (SigningSecretKey::generate(), BoxSecretKey::generate());
    [
        identity.into(),
        box_key.into(),
        parse(&format!("ed25519-secret:{}", "5e".repeat(32))),
        parse(PAPER_KEY),
    ]
}

#[test]
fn every_kind_of_key_is_saved_and_opens_all_that_it_did() {
    let (keys, passphrase) =
        (every_kind(), Passphrase::new("x").unwrap().cost(Argon2Cost::new(1, 8)));
    let text: String = keys.iter().map(|key| KeyFile::of(key).expose_secret().to_owned()).collect();
    let plain = KeyFile::read(text.as_bytes()).unwrap();
    for file in [plain.protect(&passphrase).unwrap(), plain] {
        let loaded = KeyFile::read(file.expose_secret().as_bytes()).unwrap();
        let decryptor: Decryptor<'static> =
            Decryptor::new(loaded.secret_keys(Some(&passphrase)).unwrap());
        assert!(!format!("{:?}", loaded.secret_keys(Some(&passphrase))).contains("twelve"));
        for key in &keys {
            let signing = key.signing_key().map(|key| PublicKey::from(key.public()));
            for recipient in signing.into_iter().chain([key.box_key().unwrap().public().into()]) {
                decryptor.to_vec(Encryptor::new([&recipient]).to_vec("text").unwrap()).unwrap();
                decryptor.to_vec(Signcryptor::new([&recipient]).to_vec("text").unwrap()).unwrap();
            }
        }
        assert!(loaded.secret_key(Some(&passphrase)).unwrap_err().to_string().contains("4 keys"));
    }
}

#[test]
fn a_signer_whose_key_is_all_zeros_does_not_pass_for_anonymous() {
    struct Zeros;
    impl Sign for Zeros {
        fn signing_public_key(&self) -> SigningPublicKey {
            SigningPublicKey::from_bytes(&[0; 32])
        }
        fn sign(&self, _: &[u8]) -> Result<Signature, KeyError> {
            Ok([0; 64])
        }
    }
    let signcryptor = Signcryptor::new([BoxSecretKey::generate().public()]).sender(Zeros);
    for outcome in [signcryptor.to_vec(""), Signer::new(Zeros).to_vec("")] {
        assert_eq!(
            outcome.unwrap_err().to_string(),
            "the key cannot sign: an Ed25519 key is needed"
        );
    }
}

#[test]
fn a_loaded_key_signs_and_sends_unless_it_is_x25519() {
    let reader = SigningSecretKey::generate();
    let sender_of = |message| Decryptor::new([&reader]).to_vec(message).unwrap().1.sender().clone();
    for key in every_kind() {
        let box_key = key.box_key().unwrap();
        let deniable =
            sender_of(Encryptor::new([reader.public()]).sender(box_key).to_vec("").unwrap());
        assert!(deniable.is(box_key.public()) && !deniable.is(reader.public()));
        assert_eq!(key.signing_key().is_err(), matches!(key.public(), PublicKey::Box(_)));
        let Ok(signer) = key.signing_key() else { continue };
        Verifier::new([signer.public()]).to_vec(Signer::new(signer).to_vec("").unwrap()).unwrap();
        let signcrypted = Signcryptor::new([reader.public()]).sender(signer).to_vec("");
        let signed = sender_of(signcrypted.unwrap());
        assert_eq!(signed.find_in([reader.public(), signer.public()]), Some(signer.public()));
        assert_eq!(signed.to_string(), format!("{} (signed)", signer.public().to_bech32()));
    }
    assert!(!Sender::Unproved(reader.box_public_key()).is(reader.public()));
    assert_eq!(Sender::Anonymous.find_in([reader.public()]), None);
}

#[test]
fn errors_show_keys_in_bech32() {
    let (alice, bob) = (SigningSecretKey::generate(), BoxSecretKey::generate());
    let message = Signcryptor::new([bob.public()]).sender(&alice).to_vec("").unwrap();
    let invalid = SigningPublicKey::from_bytes(&[0xff; 32]);
    for (error, key) in [
        (Decryptor::new([&alice]).to_vec(&message).unwrap_err(), alice.public().to_bech32()),
        (
            Decryptor::new([&bob]).require_sender(bob.public()).to_vec(&message).unwrap_err(),
            alice.public().to_bech32(),
        ),
        (Encryptor::new([invalid]).to_vec("").unwrap_err(), invalid.to_bech32()),
    ] {
        assert!(error.to_string().contains(&key), "{error}");
    }
}

#[test]
fn errors_convert_and_keep_their_source() {
    let io_kind =
        |error: &dyn std::error::Error| Some(error.source()?.downcast_ref::<io::Error>()?.kind());
    let broken = Verifier::any_signer().copy(Wire::empty().failing_at(0, Fault::Error), io::sink());
    assert_eq!(io_kind(&broken.unwrap_err()), Some(io::ErrorKind::ConnectionReset));
    let held = Error::from(KeyError::Holder(io::Error::from(io::ErrorKind::TimedOut).into()));
    assert_eq!(
        (held.kind(), io_kind(&held)),
        (ErrorKind::KeyHolder, Some(io::ErrorKind::TimedOut))
    );

    let missing = KeyFile::open("no such file").unwrap_err();
    assert_eq!(io_kind(&missing), Some(io::ErrorKind::NotFound));
    assert_eq!(io::Error::from(missing.clone()).kind(), io::ErrorKind::NotFound);
    assert_eq!(Error::from(missing).io_error().unwrap().kind(), io::ErrorKind::NotFound);
    let mistyped = SecretKey::parse("abc").unwrap_err();
    assert_eq!(Error::from(mistyped.clone()).to_string(), mistyped.to_string());
    let malformed = format::HeaderParser::new(Limits::default()).parse(b"text").unwrap_err();
    assert_eq!(io::Error::from(malformed).kind(), io::ErrorKind::InvalidData);
}

#[test]
fn dearmor_gives_the_bytes_of_pasted_armor() {
    let text = "Alice wrote:\n> BEGIN SALTPACK SIGNED MESSAGE. 6x7. END SALTPACK SIGNED MESSAGE.";
    assert_eq!(dearmor(text.as_bytes()).unwrap(), b"hi");
    assert!(dearmor(text.replace("6x7", "zzz").as_bytes()).is_err());
}

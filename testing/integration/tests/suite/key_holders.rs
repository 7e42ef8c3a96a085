//! Keys that something else holds: tokens and key sources, and what happens when they fail.

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use saltpack::crypto::{SharedSecret, Signature};
use saltpack::*;

use crate::keys_and_senders::keys;

/// It never exposes its secret, and works so many times.
struct Token {
    key: SigningSecretKey,
    calls: AtomicUsize,
    good_calls: usize,
}

impl Token {
    fn good_for(good_calls: usize) -> Self {
        Self { key: SigningSecretKey::generate(), calls: AtomicUsize::new(0), good_calls }
    }

    fn call(&self) -> Result<&SigningSecretKey, KeyError> {
        let is_good = self.calls.fetch_add(1, Relaxed) != self.good_calls;
        is_good
            .then_some(&self.key)
            .ok_or_else(|| KeyError::Holder(io::Error::other("unplugged").into()))
    }
}

impl KeyAgreement for Token {
    fn box_public_key(&self) -> BoxPublicKey {
        self.key.box_public_key()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        self.call()?.agree(peer)
    }
}

impl Sign for Token {
    fn signing_public_key(&self) -> SigningPublicKey {
        self.key.public()
    }

    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
        self.call()?.sign(message)
    }
}

/// It has no key, and does this when it is asked for one.
pub struct Source(pub fn() -> Result<(), Error>);

impl KeySource for Source {
    fn find_key(&self, _: &mut KeyTrial<'_>) -> Result<(), Error> {
        self.0()
    }
}

#[test]
fn tokens_do_every_job_with_one_call_for_each_shared_secret() {
    let (alice, bob) = (Token::good_for(99), Token::good_for(99));
    let message =
        Encryptor::new([bob.box_public_key()]).sender(&alice).brand("ACME").to_vec("text").unwrap();
    let (text, info) = Decryptor::new([&bob]).to_vec(message).unwrap();
    assert_eq!(
        (&text[..], info.sender().to_string()),
        (&b"text"[..], format!("{} (deniable)", alice.box_public_key()))
    );
    assert_eq!(
        (info.mode(), info.version(), info.is_armored(), info.brand()),
        (Mode::Encryption, Version::V2, true, Some("ACME"))
    );
    assert_eq!([&alice, &bob].map(|token| token.calls.load(Relaxed)), [1, 2]);

    let signed_by_alice = format!("{} (signed)", alice.signing_public_key());
    let message = Signcryptor::new([bob.box_public_key()]).sender(&alice).to_vec("text").unwrap();
    assert_eq!(
        Decryptor::new([&bob]).to_vec(message).unwrap().1.sender().to_string(),
        signed_by_alice
    );
    let (_, info) = Verifier::any_signer()
        .to_vec(Signer::new(&alice).version(Version::V1).to_vec("").unwrap())
        .unwrap();
    assert_eq!((info.version(), info.is_armored(), info.brand()), (Version::V1, false, None));
    let signature = Signer::new(&alice).detached().to_vec("text").unwrap();
    assert_eq!(
        Verifier::any_signer()
            .detached(&signature[..])
            .unwrap()
            .copy(&b"text"[..])
            .unwrap()
            .sender()
            .to_string(),
        signed_by_alice
    );
}

#[test]
fn a_token_that_fails_once_fails_the_message_and_lets_no_plaintext_out() {
    let ([bob], text) = (keys(), b"secret! ".repeat(300_000));
    for (good_calls, threads) in
        [0, 5, 15, 23].into_iter().flat_map(|calls| [(calls, 1), (calls, 3)])
    {
        let (token, mut message) = (Token::good_for(good_calls), Vec::new());
        let signcryptor =
            Signcryptor::new([bob.public()]).sender(&token).chunk_size(100_000).threads(threads);
        let error = signcryptor.copy(&text[..], &mut message).unwrap_err();
        assert_eq!(
            (error.kind(), error.holder_error().unwrap().is::<io::Error>()),
            (ErrorKind::KeyHolder, true)
        );
        assert!(!message.windows(8).any(|window| window == b"secret! "));
        assert_eq!(
            Decryptor::new([&bob]).to_vec(message).unwrap_err().kind(),
            ErrorKind::Truncated
        );
    }
    let token = Token::good_for(0);
    let mut writer = Signer::new(&token).writer(Vec::new()).unwrap();
    assert!(
        writer.try_finish().is_err() && writer.try_finish().is_err() && writer.flush().is_err()
    );
    let error = Encryptor::new([bob.public()]).sender(Token::good_for(0)).to_vec("").unwrap_err();
    assert_eq!(error.to_string(), "the holder of the key failed: unplugged");
}

#[test]
fn a_panic_in_a_key_holder_neither_hangs_nor_ends_in_success() {
    struct Panicking(AtomicUsize, SigningSecretKey);
    impl Sign for Panicking {
        fn signing_public_key(&self) -> SigningPublicKey {
            self.1.public()
        }
        fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
            assert_ne!(self.0.fetch_sub(1, Relaxed), 0);
            self.1.sign(message)
        }
    }
    let signer = |good_calls| {
        Signer::new(Panicking(AtomicUsize::new(good_calls), SigningSecretKey::generate()))
    };
    let mut writer = signer(0).writer(Vec::new()).unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| writer.try_finish())).is_err());
    assert!(writer.try_finish().is_err());
    assert!(
        catch_unwind(AssertUnwindSafe(|| signer(2).threads(2).copy(io::repeat(0), io::sink())))
            .is_err()
    );

    let message =
        Signcryptor::default().shared_key("id", SharedKey::generate()).to_vec("").unwrap();
    let mut reader = Decryptor::new([Source(|| panic!())]).reader(&message[..]);
    assert!(catch_unwind(AssertUnwindSafe(|| reader.fill_buf().is_ok())).is_err());
    assert!(reader.fill_buf().is_err());
}

#[test]
fn a_failing_token_or_source_hides_no_key_that_fits() {
    let ([bob], key) = (keys(), SharedKey::generate());
    let message =
        Signcryptor::new([bob.public()]).shared_key("team", key.clone()).to_vec("text").unwrap();
    assert!(Decryptor::new([Token::good_for(0)]).key_source(&bob).to_vec(&message).is_ok());
    let offline = Decryptor::new([Source(|| Err(io::Error::from(io::ErrorKind::TimedOut).into()))]);
    assert_eq!(offline.reader(&message[..]).fill_buf().unwrap_err().kind(), io::ErrorKind::Other);
    let (_, info) = offline
        .shared_key("other", SharedKey::generate())
        .shared_key("team", key)
        .to_vec(&message)
        .unwrap();
    assert_eq!(info.sender().to_string(), "anonymous");

    let unneeded = Source(|| panic!("an earlier key fits"));
    assert!(Decryptor::new([&bob]).key_source(unneeded).to_vec(&message).is_ok());
}

#[test]
fn a_source_sees_an_identifier_for_each_recipient_and_learns_which_key_fits() {
    struct Service(SharedKey, &'static [&'static [u8]]);
    impl KeySource for Service {
        fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
            let mut identifiers = trial.identifiers();
            identifiers.sort();
            assert_eq!(identifiers, self.1);
            assert!(!trial.postpone(|_| true), "there is no choice to make");
            assert!(!trial.try_shared_key(b"", &self.0) && !trial.try_shared_key(b"a", &self.0));
            assert_eq!(trial.try_shared_key(b"b", &self.0), trial.has_fit());
            assert_eq!(trial.identifiers().is_empty(), trial.has_fit());
            Ok(())
        }
    }
    let key = SharedKey::generate();
    let team = Signcryptor::default().shared_key("a", SharedKey::generate());
    let message = team.shared_key("b", key.clone()).to_vec("").unwrap();
    assert!(Decryptor::new([Service(key.clone(), &[b"a", b"b"])]).to_vec(message).is_ok());

    // A shown key is no identifier of a shared key.
    let [bob] = keys();
    let message = Encryptor::new([bob.public()]).show_recipients().to_vec("").unwrap();
    let error = Decryptor::new([Service(key, &[b""])]).to_vec(message).unwrap_err();
    assert!(error.to_string().ends_with("tried none"), "{error}");
}

#[test]
fn a_source_learns_which_secret_key_fits_and_can_be_shared() {
    struct Archive([SigningSecretKey; 3], AtomicUsize);
    impl KeySource for Archive {
        fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
            self.1.store(self.0.iter().position(|key| trial.try_key(key)).unwrap(), Relaxed);
            Ok(())
        }
    }
    let archive = std::sync::Arc::new(Archive(keys(), AtomicUsize::new(0)));
    let message = Encryptor::new([archive.0[1].public()]).to_vec("").unwrap();
    Decryptor::new([archive.clone()]).to_vec(message).unwrap();
    assert_eq!(archive.1.load(Relaxed), 1);
}

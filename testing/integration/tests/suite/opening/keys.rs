//! Opening a document with a keychain: what is tried, what is asked, and how often.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use integration::forge::Forge;
use integration::{Format, Hex, Sample, SymmetricKey};
use saltpack::crypto::Argon2Cost;
use saltpack::document::{Diagnosis, Document, DocumentError, Input, Report, Surroundings};
use saltpack::format::HeaderPacket;
use saltpack::keys::{
    KeyFile, Keychain, KeychainError, Notice, Passphrase, Passphrases, Prompt, PromptError,
    SecretKey,
};
use saltpack::stream::engine::{Opened, Scheme};
use saltpack::{
    BoxPublicKey, Decryptor, Encryptor, Error, ErrorKind, KeyAgreement, KeyError, KeySource,
    KeyTrial, Mode, SharedKey, SharedSecret, Signcryptor, SigningSecretKey, Version,
};

use super::key;

const PAPER_KEY: &str = "zebra walnut pumpkin giraffe lobster violin tornado kangaroo oyster muffin jaguar volcano acid";
const RSA: &str = "-----BEGIN RSA PRIVATE KEY-----\nMC4C\n-----END RSA PRIVATE KEY-----\n";

fn to(seed: u8, text: impl AsRef<[u8]>) -> String {
    Encryptor::new([key(seed).public()]).to_armored(text).unwrap()
}

fn passphrase(text: &str) -> Passphrase {
    Passphrase::new(text).unwrap().cost(Argon2Cost::new(1, 8))
}

fn to_passphrase(text: &str) -> String {
    Signcryptor::default().passphrase(&passphrase(text)).unwrap().to_armored("hello").unwrap()
}

fn file(text: &str) -> KeyFile {
    KeyFile::read(text.as_bytes()).unwrap()
}

fn locked(seed: u8, text: &str) -> KeyFile {
    KeyFile::of(&key(seed)).protect(&passphrase(text)).unwrap()
}

fn decrypt(input: Input<'_>, decryptor: &Decryptor) -> Result<(Vec<u8>, Report), DocumentError> {
    let mut plaintext = Vec::new();
    let report = Document::new(input).decrypt(decryptor, &mut plaintext)?;
    Ok((plaintext, report))
}

/// Gives its answers in turn, and records what was asked.
struct Script {
    answers: Mutex<Vec<&'static str>>,
    questions: Mutex<Vec<String>>,
}

impl Script {
    fn new(answers: &[&'static str]) -> Self {
        Self { answers: Mutex::new(answers.into()), questions: Mutex::default() }
    }

    fn questions(&self) -> String {
        self.questions.lock().unwrap().join(" ")
    }
}

impl Prompt for Script {
    fn key_passphrase(&self, name: &str, _: usize) -> Result<Option<Passphrase>, PromptError> {
        self.questions.lock().unwrap().push(name.into());
        let mut answers = self.answers.lock().unwrap();
        Ok((!answers.is_empty()).then(|| passphrase(answers.remove(0))))
    }

    fn message_passphrase(&self, attempt: usize) -> Result<Option<Passphrase>, PromptError> {
        self.key_passphrase("message", attempt)
    }
}

/// Records the ephemeral key of each header that it is tried on.
struct Watched(SigningSecretKey, Mutex<Vec<BoxPublicKey>>);

impl KeyAgreement for Watched {
    fn box_public_key(&self) -> BoxPublicKey {
        self.0.box_public_key()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        self.1.lock().unwrap().push(*peer);
        self.0.agree(peer)
    }
}

#[test]
fn the_header_of_each_message_is_opened_once() {
    // A header of signcryption takes exactly one key agreement.
    let message =
        |seed, text: &[u8]| Signcryptor::new([key(seed).public()]).to_armored(text).unwrap();
    for text in [vec![7; 10], vec![7; 3 << 20]] {
        let (mine, theirs) = (message(1, &text), message(2, b"other"));
        for (document, count) in [
            (mine.clone(), 1),
            (format!("<p>{}</p>", mine.replace(' ', "&nbsp;")), 1),
            (format!("Hi.\n{mine}\nOn Monday:\n> {theirs}"), 2),
            (format!("{theirs}\nOn Monday:\n> {mine}"), 2),
        ] {
            for input in [Input::bytes(document.as_bytes()), Input::stream(document.as_bytes())] {
                let watched = Watched(key(1), Mutex::default());
                let (plaintext, report) = decrypt(input, &Decryptor::new([&watched])).unwrap();
                assert!(plaintext == text && report.info().is_armored());

                assert_eq!(watched.1.into_inner().unwrap().len(), count);
            }
        }
    }
}

/// Counts the headers that the built-in scheme has failed to open.
struct Failures<'a>(&'a AtomicUsize);

impl Scheme for Failures<'_> {
    fn format(&self) -> (&str, Mode, Version) {
        ("saltpack", Mode::Encryption, Version::V2)
    }

    fn open_header(
        &self,
        _: &HeaderPacket<'_>,
        _: &dyn KeyAgreement,
    ) -> Result<Option<Opened>, Error> {
        self.0.fetch_add(1, Relaxed);
        Ok(None)
    }
}

#[test]
fn keys_are_unlocked_in_order_only_until_one_fits_and_no_key_is_tried_twice() {
    let script = Script::new(&["no", "two", "three"]);
    let mut keychain = Keychain::new(&script);
    keychain.add_file("second", &locked(2, "two")).unwrap();
    keychain.add_file("third", &locked(3, "three")).unwrap();
    keychain.add_file("fourth", &locked(4, "four")).unwrap();
    keychain.add_key(key(1));
    let failures = AtomicUsize::new(0);
    let decryptor = Decryptor::default().key_source(&keychain).accept(Failures(&failures));

    let thread = to(3, "locked") + &to(1, "plain");
    assert_eq!(decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap().0, b"plain");
    assert_eq!((script.questions(), failures.swap(0, Relaxed)), (String::new(), 1));
    for _ in 0..2 {
        assert_eq!(decryptor.to_vec(to(3, "locked")).unwrap().0, b"locked");
        assert_eq!((&*script.questions(), failures.swap(0, Relaxed)), ("second second third", 2));
    }
}

#[test]
fn the_first_key_that_stays_locked_is_blamed() {
    let blame = |files: &[(&str, KeyFile)], answers: &[&'static str], message: &str| {
        let mut keychain = Keychain::new(Script::new(answers));
        for (name, file) in files {
            keychain.add_file(name, file).unwrap();
        }
        let error = Decryptor::default().key_source(&keychain).to_vec(message).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoKey);
        assert_eq!(KeychainError::of(&error).unwrap().to_string(), error.to_string());
        error.to_string()
    };
    let files = [("rsa", file(RSA)), ("a", locked(2, "a")), ("b", locked(3, "b"))];
    let (to_key, to_words) = (to(1, "hello"), to_passphrase("sesame"));
    assert_eq!(blame(&files, &["no"; 6], &to_key), "a: line 2: the passphrase is wrong");
    assert_eq!(blame(&files, &["a"], &to_key), "b: the key is protected by a passphrase");
    let tried = [2, 3].map(|seed| key(seed).public().to_bech32()).join(", ");
    assert!(blame(&files, &["a", "b"], &to_key).ends_with(&tried));
    let to_both = Signcryptor::new([key(1).public()]).passphrase(&passphrase("sesame")).unwrap();
    let to_both = to_both.to_armored("hello").unwrap();
    assert!(blame(&[], &[], &to_both).starts_with("no key fits"));
    assert_eq!(blame(&[], &["no"], &to_both), "the passphrase is wrong");
    assert!(blame(&files, &["a", "b", "no"], &to_both).ends_with("wrong, and no key fits"));
    assert!(blame(&files[..1], &[], &to_key).starts_with("rsa: line 1: this is an RSA key"));
    assert_eq!(blame(&files, &[], &to_words), "the message needs a passphrase");
    assert_eq!(blame(&files, &["no"; 4], &to_words), "the passphrase is wrong");
}

#[test]
fn a_correction_that_did_not_fit_one_message_still_opens_the_next() {
    let paper = SecretKey::from_paper_key(PAPER_KEY).unwrap();
    let mut keychain = Keychain::default();
    let mistyped = PAPER_KEY.replace("lobster", "lobstre");
    keychain.add_file("typed", &KeyFile::read(mistyped.as_bytes()).unwrap()).unwrap();
    let decryptor = Decryptor::default().key_source(&keychain);
    let error = decryptor.to_vec(to(1, "other")).unwrap_err();
    assert!(error.to_string().contains("word 5"));
    assert!(keychain.take_notices().is_empty());

    let message = Encryptor::new([paper.public()]).to_vec("hello").unwrap();
    for _ in 0..2 {
        assert_eq!(decryptor.to_vec(&message).unwrap().0, b"hello");
    }
    assert!(
        matches!(&keychain.take_notices()[..], [Notice::Corrected { words, .. }] if words == "word 5")
    );
}

#[test]
fn no_passphrase_is_tried_before_the_choice() {
    let decryptor = Decryptor::default().passphrase(&passphrase("right"));
    let guesses = to_passphrase("wrong") + &to_passphrase("right");
    let error = decrypt(Input::bytes(guesses.as_bytes()), &decryptor).unwrap_err();
    assert!(matches!(error, DocumentError::Several(_)), "{error}");

    let script = Script::new(&["wrong", "right"]);
    let keychain = Keychain::new(&script);
    let thread = to(1, "other") + &to_passphrase("right");
    for decryptor in [decryptor, Decryptor::default().key_source(&keychain)] {
        let (plaintext, report) = decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap();
        assert_eq!((&plaintext[..], report.number()), (&b"hello"[..], 2));
        assert_eq!(report.among()[0].skipped().unwrap().kind(), ErrorKind::NoKey);
        assert_eq!(report.surroundings(), Surroundings::OtherContent);
    }
    assert_eq!(script.questions(), "message message");
}

#[test]
fn one_message_cannot_test_several_guesses_even_after_its_salt_was_seen() {
    let [identifier, other] = [1, 2]
        .map(|salt| [&b"saltpack-argon2id\x01\0\0\0\x01\0\0\0\x08"[..], &[salt; 16]].concat());
    let right = saltpack::crypto::argon2id(b"right", &[1; 16], Argon2Cost::new(1, 8)).unwrap();
    let wrong = SharedKey::generate();
    let one_guess = forge_guesses(&[(&identifier, &wrong)]);
    let two_salts = forge_guesses(&[(&identifier, &right), (&other, &wrong)]);
    let one_salt_twice = forge_guesses(&[(&identifier, &wrong), (&identifier, &right)]);

    let script = Script::new(&["right"]);
    let keychain = Keychain::new(&script);
    let remembering = Decryptor::default().key_source(&keychain);
    assert_eq!(remembering.to_vec(one_guess).unwrap_err().kind(), ErrorKind::NoKey);
    for decryptor in [remembering, Decryptor::default().passphrase(&passphrase("right"))] {
        for message in [&two_salts, &one_salt_twice] {
            let error = decryptor.to_vec(message).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
        }
        let right_guess = forge_guesses(&[(&identifier, &right)]);
        assert_eq!(decryptor.to_vec(right_guess).unwrap().0, b"hello");
    }
}

#[test]
fn a_keychain_without_the_key_does_not_hide_the_failure_of_another_source() {
    struct Unplugged;

    impl KeySource for Unplugged {
        fn find_key(&self, _: &mut KeyTrial<'_>) -> Result<(), Error> {
            Err(Error::new(ErrorKind::KeyHolder, "the token is unplugged"))
        }
    }

    let mut keychain = Keychain::default();
    keychain.add_key(key(1));
    let thread = to(1, "first") + &to(2, "second");
    for decryptor in [
        Decryptor::default().key_source(&keychain).key_source(Unplugged),
        Decryptor::default().key_source(Unplugged).key_source(&keychain),
    ] {
        assert_eq!(decryptor.to_vec(to(2, "hello")).unwrap_err().kind(), ErrorKind::KeyHolder);
        // The token may hold the key of the second.
        let outcome = decrypt(Input::bytes(thread.as_bytes()), &decryptor);
        assert!(matches!(outcome, Err(DocumentError::Several(_))));
    }
}

#[test]
fn the_first_keychain_says_why_no_key_fits() {
    let mut keychain = Keychain::default();
    keychain.add_key(key(1));
    let decryptor = Decryptor::default().key_source(keychain).key_source(Keychain::default());
    let error = decryptor.to_vec(to(2, "hello")).unwrap_err();
    let cause = KeychainError::of(&error);
    assert!(matches!(cause, Some(KeychainError::NoneFits { has_secret_key: true, .. })), "{error}");
}

/// Our own writer refuses one identifier with two keys.
fn forge_guesses(guesses: &[(&Vec<u8>, &SharedKey)]) -> Vec<u8> {
    let mut sample = Sample::new(Format::Signcrypt, Some(2), "guesses").anonymous();
    sample.inputs.recipients.clear();
    for (identifier, key) in guesses {
        let key = Hex(key.expose_secret().to_vec());
        sample.inputs.symmetric_keys.push(SymmetricKey { id: Hex(identifier.to_vec()), key });
    }
    Forge::message(&sample, b"hello", 1024)
}

#[test]
fn no_passphrase_is_asked_for_a_long_key_file_that_will_be_refused() {
    let text = locked(1, "right").expose_secret().to_owned() + &"\n".repeat(300 << 10);
    let script = Script::new(&["right"]);
    let keychain = Keychain::new(&script);
    let document = Document::new(Input::stream(text.as_bytes())).refuse_key_file();
    let outcome = document.decrypt(&Decryptor::default().key_source(&keychain), Vec::new());
    assert!(matches!(outcome, Err(DocumentError::KeyFile)));
    assert_eq!(script.questions(), "");
}

#[test]
fn an_error_counts_the_shared_keys_that_were_tried() {
    let decryptor = Decryptor::default().passphrase(&passphrase("wrong"));
    let error = decryptor.to_vec(to_passphrase("right")).unwrap_err();
    assert!(error.to_string().ends_with("tried 1 wrong shared key or passphrase"), "{error}");
}

#[test]
fn a_required_sender_holds_for_a_message_that_was_chosen_among_several() {
    let thread = to(2, "other") + &to(1, "anonymous");
    let decryptor = Decryptor::new([key(1)]).require_sender(key(3).public());
    let error = decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WrongSender);
}

#[test]
fn an_input_without_a_message_has_a_typed_diagnosis() {
    for (input, expected) in [
        (&b"<html><div>Hello.</div>"[..], Diagnosis::PlainText),
        (b"-----BEGIN PGP MESSAGE-----", Diagnosis::Pgp),
        (b"%PDF-1.7 <html>", Diagnosis::Pdf),
        (b"\x7fELF\x02\x01", Diagnosis::BinaryData),
    ] {
        let error = decrypt(Input::bytes(input), &Decryptor::default()).unwrap_err();
        assert!(matches!(error, DocumentError::NoMessage(found) if found == expected), "{error}");
    }
}

#[test]
fn a_shared_key_that_fits_rules_out_a_passphrase_that_would_have_to_be_asked_for() {
    let shared = saltpack::SharedKey::from_bytes(&[9; 32]);
    let to_team = Signcryptor::default().shared_key("team", shared.clone()).to_armored("hello");
    let thread = to_passphrase("sesame") + &to_team.unwrap();
    let mut keychain = Keychain::new(Script::new(&[]));
    keychain.add_shared_key("team", shared);
    let decryptor = Decryptor::default().key_source(&keychain);
    assert_eq!(decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap().1.number(), 2);
}

#[test]
fn a_second_message_to_a_key_that_had_to_be_unlocked_is_noticed() {
    let mut keychain = Keychain::new(Script::new(&["two"]));
    keychain.add_file("second", &locked(2, "two")).unwrap();
    keychain.add_file("third", &locked(3, "three")).unwrap();
    let decryptor = Decryptor::default().key_source(&keychain);
    for (other, is_ambiguous) in [(2, true), (3, false)] {
        let thread = to(2, vec![0; 300_000]) + &to(other, "hello");
        let outcome = decrypt(Input::stream(thread.as_bytes()), &decryptor);
        assert_eq!(outcome.is_err(), is_ambiguous);
    }
}

#[test]
fn a_source_that_postpones_is_asked_again_for_the_chosen_message_alone() {
    struct Costly(SharedKey, AtomicUsize);

    impl KeySource for Costly {
        fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
            if !trial.postpone(|identifier| identifier == b"ours") {
                self.1.fetch_add(trial.identifiers().len(), Relaxed);
                trial.try_shared_key(b"ours", &self.0);
            }
            Ok(())
        }
    }

    let source = Costly(SharedKey::generate(), AtomicUsize::new(0));
    let [theirs, ours] = ["theirs", "ours"].map(|name| {
        Signcryptor::default().shared_key(name, source.0.clone()).to_armored(name).unwrap()
    });
    let thread = theirs + &ours;
    let mut text = Vec::new();
    let document = Document::new(Input::bytes(thread.as_bytes()));
    let report = document.decrypt(&Decryptor::new([&source]), &mut text).unwrap();
    assert_eq!((&text[..], report.number(), source.1.load(Relaxed)), (&b"ours"[..], 2, 1));
}

/// Counts how often it is asked, and fails.
struct Broken(AtomicUsize);

impl KeySource for Broken {
    fn find_key(&self, _: &mut KeyTrial<'_>) -> Result<(), Error> {
        self.0.fetch_add(1, Relaxed);
        Err(Error::new(ErrorKind::KeyHolder, "unplugged"))
    }
}

#[test]
fn a_source_is_asked_only_for_a_closed_header_and_its_failure_hides_no_key() {
    let broken = Broken(AtomicUsize::new(0));
    let mut keychain = Keychain::default();
    keychain.add_key(key(2));
    let decryptor = Decryptor::new([key(1)]).key_source(&broken).key_source(&keychain);
    for (seed, count) in [(1, 0), (2, 1)] {
        assert!(decryptor.to_vec(to(seed, "hello")).is_ok());
        assert_eq!(broken.0.load(Relaxed), count);
    }
    assert_eq!(decryptor.to_vec(to(3, "hello")).unwrap_err().kind(), ErrorKind::KeyHolder);
}

#[test]
fn a_passphrase_is_hashed_once_for_each_salt() {
    let messages = [to_passphrase("one"), to_passphrase("two")];
    let script = Script::new(&["one", "two"]);
    let keychain = Keychain::new(&script);
    for message in messages.iter().cycle().take(6) {
        assert_eq!(Decryptor::default().key_source(&keychain).to_vec(message).unwrap().0, b"hello");
    }
    assert_eq!(script.questions(), "message message");
}

#[test]
fn a_keychain_remembers_the_latest_1024_salts() {
    let script = Script::new(&["right"; 1026]);
    let keychain = Keychain::new(&script);
    let decryptor = Decryptor::default().key_source(&keychain);
    let messages: Vec<_> = (0..1025).map(|_| to_passphrase("right")).collect();
    let questions_after = |message: &String| {
        decryptor.to_vec(message).unwrap();
        script.questions.lock().unwrap().len()
    };
    for (index, message) in messages.iter().enumerate() {
        assert_eq!(questions_after(message), index + 1);
    }
    assert_eq!(questions_after(&messages[1]), 1025);
    assert_eq!(questions_after(&messages[0]), 1026);
}

#[test]
fn a_token_is_used_only_if_no_other_key_fits() {
    let token = Arc::new(Watched(key(2), Mutex::default()));
    let mut keychain = Keychain::default();
    keychain.add_token(token.clone());
    keychain.add_key(key(1));
    let decryptor = Decryptor::default().key_source(&keychain);

    // The second message is for the token, but it is not worth a touch to find that out.
    let thread = to(1, "plain") + &to(2, "token");
    assert_eq!(decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap().0, b"plain");
    assert!(token.1.lock().unwrap().is_empty());
    assert_eq!(decryptor.to_vec(to(2, "token")).unwrap().0, b"token");
}

#[test]
fn a_message_for_a_given_passphrase_is_not_passed_over_for_one_that_a_key_fits() {
    let mut keychain = Keychain::new(Passphrases::default().for_messages(passphrase("right")));
    keychain.add_key(key(1));
    let thread = to(1, "plain") + &to_passphrase("right");
    let decryptor = Decryptor::default().key_source(&keychain);
    let error = decrypt(Input::bytes(thread.as_bytes()), &decryptor).unwrap_err();
    assert!(matches!(error, DocumentError::Several(_)), "{error}");
}

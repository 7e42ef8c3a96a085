//! Who can open a message, whom it is said to be from, and what happens when a key's holder fails.

use std::io::{self, BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use saltpack::crypto::{SharedSecret, Signature};
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::stream::Encryption;
use saltpack::*;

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

fn keys<const N: usize>() -> [SigningSecretKey; N] {
    std::array::from_fn(|_| SigningSecretKey::generate())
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

#[test]
fn any_other_sender_is_refused_before_any_plaintext() {
    let [alice, bob, eve] = keys();
    let from = |sender: Option<&SigningSecretKey>| {
        let (encryptor, signcryptor) =
            (Encryptor::new([bob.public()]), Signcryptor::new([bob.public()]));
        let encryptor = sender.into_iter().fold(encryptor, Encryptor::sender);
        let draft = sender.into_iter().fold(Encryption::new([bob.public()]), Encryption::sender);
        let signcrypted = sender.into_iter().fold(signcryptor, Signcryptor::sender).to_vec("text");
        [
            encryptor.to_vec("text"),
            encryptor.clone().version(Version::V1).to_vec("text"),
            Sealing::from(draft.version(Draft2016::default())).to_vec("text"),
            signcrypted,
        ]
        .map(Result::unwrap)
    };
    let any_sender =
        Decryptor::new([&bob]).accept(Draft2016::default()).accept(Sillybox::default());
    let unproved = Sealing::from(Sillybox::default().encryption([bob.public()]).sender(&alice))
        .to_vec("text")
        .unwrap();
    for required in [PublicKey::from(alice.public()), alice.box_public_key().into()] {
        let decryptor = any_sender.clone().require_sender(&required).require_sender(bob.public());
        assert!(from(Some(&alice)).iter().all(|message| decryptor.to_vec(message).is_ok()));
        for (index, message) in
            from(Some(&eve)).iter().chain(&from(None)).chain([&unproved]).enumerate()
        {
            let mut text = Vec::new();
            let error = decryptor.copy(&message[..], &mut text).unwrap_err();
            assert_eq!((error.kind(), text.len()), (ErrorKind::WrongSender, 0));
            assert_eq!(
                error.claimed_sender().map(|key| key.is_same_identity(&eve.public().into())),
                (index < 4).then_some(true)
            );
            assert_eq!(error.to_string().contains("anonymous"), (4..8).contains(&index));
        }
    }
    assert!(
        any_sender.require_senders([] as [PublicKey; 0]).to_vec(&from(Some(&alice))[0]).is_err()
    );

    let (signed, signature) = (
        Signer::new(&eve).to_vec("text").unwrap(),
        Signer::new(&eve).detached().to_vec("text").unwrap(),
    );
    for verifier in [Verifier::new([alice.public()]), Verifier::new([] as [PublicKey; 0])] {
        assert_eq!(
            verifier.to_vec(&signed).unwrap_err().claimed_sender(),
            Some(&eve.public().into())
        );
        assert_eq!(verifier.detached(&signature[..]).unwrap_err().kind(), ErrorKind::WrongSender);
    }
    assert!(Verifier::new([alice.public(), eve.public()]).to_vec(&signed).is_ok());
}

#[test]
fn no_key_says_who_the_recipients_are_and_what_was_tried() {
    let [shown, hidden, stranger] = keys();
    let mode = Encryption::new([hidden.public()]).shown_recipients([shown.public()]);
    let error =
        Decryptor::new([&stranger]).to_vec(Sealing::from(mode).to_vec("").unwrap()).unwrap_err();
    let (shown, tried) = (shown.box_public_key(), stranger.public());
    assert_eq!(
        error.to_string(),
        format!("no key fits: the message has 2 recipients (1 shown: {shown}); tried {tried}")
    );
    let message =
        Signcryptor::default().shared_key([7; 32], SharedKey::generate()).to_vec("").unwrap();
    let error = Decryptor::default()
        .shared_key([7; 32], SharedKey::generate())
        .to_vec(message)
        .unwrap_err();
    assert!(error.to_string().ends_with("(none shown); tried 1 wrong shared key or passphrase"));
}

#[test]
fn a_damaged_box_of_a_shown_recipient_is_not_taken_for_a_wrong_key() {
    let [bob] = keys();
    let mut message = Encryptor::new([bob.public()]).show_recipients().to_vec("").unwrap();
    message[160] ^= 1;
    assert_eq!(Decryptor::new([&bob]).to_vec(message).unwrap_err().kind(), ErrorKind::Forged);
}

#[test]
fn a_wrong_mode_is_named() {
    let [key] = keys();
    let sillybox = Sealing::from(Sillybox::default().encryption([key.public()]));
    let draft = Sealing::from(Encryption::new([key.public()]).version(Draft2016::default()));
    let messages = [
        (Mode::Encryption, Encryptor::new([key.public()]).to_vec("")),
        (Mode::Signcryption, Signcryptor::new([key.public()]).to_vec("")),
        (Mode::AttachedSignature, Signer::new(&key).to_vec("")),
        (Mode::DetachedSignature, Signer::new(&key).detached().to_vec("")),
        (Mode::Draft2016, draft.to_vec("")),
        (Mode::Sillybox, sillybox.to_vec("")),
    ];
    for (index, (mode, message)) in messages.into_iter().enumerate() {
        let (message, verifier) = (message.unwrap(), Verifier::any_signer());
        let errors = [
            Decryptor::new([&key]).to_vec(&message).err(),
            verifier.to_vec(&message).err(),
            verifier.detached(&message[..]).err(),
        ];
        let named = errors.iter().flatten().filter(|error| {
            error.found_mode() == Some(mode) && error.to_string().contains(mode.description())
        });
        assert_eq!(
            named.count(),
            if matches!(mode, Mode::Draft2016 | Mode::Sillybox) { 3 } else { 2 }
        );

        let remedy =
            ["decrypt it", "decrypt it", "verify it", "signed data", "turned on", "turned on"]
                [index];
        assert!(errors.iter().flatten().all(|error| error.to_string().ends_with(remedy)));

        let other = if mode.is_encrypted() {
            armor::MessageType::Signed
        } else {
            armor::MessageType::Encrypted
        };
        let error = Inspector::new()
            .inspect(armor::Armor::new(other).encode(&message).as_bytes())
            .unwrap_err();
        assert_eq!((error.found_mode(), error.line_and_column()), (Some(mode), Some((1, 1))));
    }
}

#[test]
fn recipients_are_shuffled_and_each_is_there_once() {
    let keys = keys::<40>();
    let shown = |encryptor: &Encryptor<'_>| {
        Inspector::new().inspect(&encryptor.to_vec("").unwrap()[..]).unwrap()
    };
    let mode = Encryption::new(keys.iter().map(SigningSecretKey::public))
        .hidden_recipients([keys[0].box_public_key()])
        .show_recipients();
    let encryptor = Sealing::from(mode.clone()).threads(2);
    let [mut first, mut second] = [(); 2].map(|()| shown(&encryptor).shown_recipients().to_vec());
    assert!(first.len() == 40 && first != second);
    first.sort();
    second.sort();
    assert_eq!(first, second);
    let message = encryptor.clone().sender(&keys[0]).to_vec("").unwrap();
    assert!(keys.iter().all(|key| Decryptor::new([key]).to_vec(&message).is_ok()));
    let header = shown(&mode.hidden_recipients([keys[1].public()]).into());
    assert_eq!((header.recipients(), header.shown_recipients().len()), (40, 39));
}

#[test]
fn impossible_recipients_are_refused() {
    let twice = |first, second| {
        Signcryptor::default()
            .shared_key("id", SharedKey::from_bytes(&[first; 32]))
            .shared_key("id", SharedKey::from_bytes(&[second; 32]))
            .to_vec("")
    };
    assert_eq!(Inspector::new().inspect(&twice(1, 1).unwrap()[..]).unwrap().recipients(), 1);
    for (outcome, cause) in [
        (twice(1, 2), "one identifier"),
        (Signcryptor::default().to_vec(""), "at least one recipient"),
        (Encryptor::new([BoxPublicKey::from_bytes(&[0; 32])]).to_vec(""), "low order"),
        (
            Encryptor::new([SigningPublicKey::from_bytes(&[0; 32])]).to_vec(""),
            "not a valid Ed25519 key",
        ),
    ] {
        let error = outcome.unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidInput && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn an_applications_own_draft_is_closed_to_others() {
    let [alice, phone, laptop] = keys();
    let (draft, sillybox) = (
        Draft2016::for_application("acme", b"acme\0"),
        Sillybox::for_application("acme", b"acme\0"),
    );
    let grouped = sillybox
        .encryption([alice.public()])
        .mac_group([phone.public(), laptop.public()])
        .sender(&alice);
    let apart = sillybox.encryption([alice.public(), phone.public(), laptop.public()]);
    let [grouped, apart] = [grouped, apart].map(|mode| Sealing::from(mode).to_vec("text").unwrap());
    assert_eq!(apart.len() - grouped.len(), 2 * 34, "each of two packets has one MAC less");

    for message in [
        grouped,
        Sealing::from(Encryption::new([phone.public(), laptop.public()]).version(draft.clone()))
            .to_vec("text")
            .unwrap(),
    ] {
        let open = |key, name, context: &[u8]| {
            let decryptor = Decryptor::new([key])
                .accept(Draft2016::for_application(name, context))
                .accept(Sillybox::for_application(name, context));
            decryptor.to_vec(&message).map(|(text, _)| text).map_err(|error| error.kind())
        };
        assert!(
            [&phone, &laptop]
                .into_iter()
                .all(|key| open(key, "acme", b"acme\0") == Ok("text".into()))
        );
        assert_eq!(
            [open(&phone, "other", b"acme\0"), open(&phone, "acme", b"other\0")],
            [Err(ErrorKind::Unsupported), Err(ErrorKind::NoKey)]
        );
    }
}

#[test]
fn a_message_has_one_passphrase() {
    let passphrase =
        keys::Passphrase::new("open sesame").unwrap().cost(crypto::Argon2Cost::new(1, 8));
    let signcryptor = Signcryptor::default().passphrase(&passphrase).unwrap();
    assert!(
        Decryptor::default()
            .passphrase(&passphrase)
            .to_vec(signcryptor.to_vec("").unwrap())
            .is_ok()
    );
    assert_eq!(signcryptor.clone().passphrase(&passphrase).unwrap_err().kind(), ErrorKind::Limit);
    let guesses =
        signcryptor.shared_key("saltpack-argon2id", SharedKey::generate()).to_vec("").unwrap();
    assert_eq!(
        Decryptor::default().passphrase(&passphrase).to_vec(guesses).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

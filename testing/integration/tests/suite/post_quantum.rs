//! Post-quantum recipients in the library. The vectors have the bytes, and the damaged messages.

use std::collections::HashSet;

use integration::forge::Forge;
use integration::forge::post_quantum::encapsulate_all;
use integration::{Format, Sample, Wire, decryptor};
use saltpack::crypto::Argon2Cost;
use saltpack::document::{Document, Input};
use saltpack::keys::{KeyFile, Keychain, Passphrase, SecretKey};
use saltpack::{
    BoxSecretKey, Decryptor, Encryptor, Error, ErrorKind, Inspector, PublicKey, Sender, SharedKey,
    Signcryptor, Signer, SigningSecretKey, XWingPublicKey, XWingSecretKey,
};

fn assert_refused<T>(outcome: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.err().expect("it is refused");
    assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
}

#[test]
fn each_recipient_opens_a_signed_message_and_a_stranger_is_told_why_not() {
    let alice = SigningSecretKey::generate();
    let [bob, carol, stranger] = [(); 3].map(|()| XWingSecretKey::generate());
    let signcryptor = Signcryptor::new([bob.public(), carol.public(), bob.public()]).sender(&alice);
    let message = signcryptor.to_vec("hello").unwrap();
    assert_eq!(signcryptor.whole_chunks().message_len(5).unwrap(), message.len() as u64);
    for key in [&bob, &carol] {
        let (text, info) = Decryptor::new([&stranger, key]).to_vec(&message).unwrap();
        assert!(
            text == b"hello"
                && matches!(info.sender(), Sender::Signed(key) if *key == alice.public())
        );
        assert_eq!(info.post_quantum_recipients(), 2);
    }

    let error = Decryptor::new([&stranger]).to_vec(&message).unwrap_err();
    let expected =
        "no key fits: the message has 2 recipients (2 post-quantum); tried 1 post-quantum key";
    assert_eq!(error.to_string(), expected);
    let wrong_sender = Decryptor::new([&bob]).require_sender(carol.public()).to_vec(&message);
    assert_refused(wrong_sender, ErrorKind::WrongSender, "not an expected sender");
}

#[test]
fn a_long_header_is_read_from_armor_however_it_arrives() {
    let keys = [(); 200].map(|()| XWingSecretKey::generate());
    let signcryptor = Signcryptor::new(keys.iter().map(XWingSecretKey::public)).armor(true);
    let message = signcryptor.to_vec(vec![7; 300_000]).unwrap();
    let decryptor = Decryptor::new([&keys[0]]);
    for piece in [1000, usize::MAX] {
        let mut plaintext = Vec::new();
        decryptor.copy(Wire::new(&message[..]).in_pieces(piece), &mut plaintext).unwrap();
        assert!(plaintext == [7; 300_000]);
    }
}

#[test]
fn a_key_opens_no_other_kind_of_message_and_hides_no_key_that_does() {
    let post_quantum = XWingSecretKey::generate();
    let bob = BoxSecretKey::generate();
    for message in [
        Encryptor::new([bob.public()]).to_vec("hello").unwrap(),
        Signcryptor::new([bob.public()]).to_vec("hello").unwrap(),
    ] {
        let decryptor = Decryptor::new([&post_quantum]);
        assert_refused(decryptor.to_vec(&message), ErrorKind::NoKey, "none shown");
        assert_eq!(
            decryptor.key_source(&bob).to_vec(&message).unwrap().1.post_quantum_recipients(),
            0
        );
    }
}

#[test]
fn a_reused_builder_and_its_clones_encapsulate_anew() {
    let signcryptor = Signcryptor::new([XWingSecretKey::generate().public()]);
    let mut halves = HashSet::new();
    for builder in [&signcryptor, &signcryptor, &signcryptor.clone()] {
        let header = Inspector::new().inspect(&builder.to_vec("").unwrap()[..]).unwrap();
        let identifier = header.identifiers().next().unwrap();
        assert!(identifier.len() == 1151 && identifier.starts_with(b"saltpack-xwing\x01"));
        // Those of ML-KEM and of X25519.
        assert!(halves.insert(identifier[15..1103].to_vec()));
        assert!(halves.insert(identifier[1103..1135].to_vec()));
    }
}

#[test]
fn a_weaker_recipient_is_refused_but_a_passphrase_or_a_shared_key_is_not() {
    let bob = XWingSecretKey::generate();
    let weak: [PublicKey; 2] =
        [SigningSecretKey::generate().public().into(), BoxSecretKey::generate().public().into()];
    for key in weak {
        let mixed = Signcryptor::new([bob.public().into(), key]);
        assert_refused(mixed.to_vec(""), ErrorKind::InvalidInput, "weakest recipient");
    }

    let passphrase = Passphrase::new("sesame").unwrap().cost(Argon2Cost::new(1, 8));
    let team = SharedKey::generate();
    let alone = Signcryptor::new([bob.public()]);
    let shared = alone.clone().shared_key("team", team.clone()).passphrase(&passphrase).unwrap();
    let message = shared.to_vec("hello").unwrap();
    for decryptor in [
        Decryptor::new([&bob]),
        Decryptor::default().passphrase(&passphrase),
        Decryptor::default().shared_key("team", team),
    ] {
        assert_eq!(decryptor.to_vec(&message).unwrap().0, b"hello");
    }

    let signed = Signer::new(SigningSecretKey::generate()).to_vec("").unwrap();
    for (message, counts) in
        [(alone.to_vec("").unwrap(), (1, 1)), (message, (1, 3)), (signed, (0, 0))]
    {
        let header = Inspector::new().inspect(&message[..]).unwrap();
        assert_eq!((header.post_quantum_recipients(), header.recipients()), counts);
    }
}

#[test]
fn a_key_is_only_ever_a_recipient_of_signcryption() {
    let key = XWingSecretKey::generate();
    let invalid = ErrorKind::InvalidInput;
    assert_refused(Encryptor::new([key.public()]).to_vec(""), invalid, "only signcryption");
    for bytes in [[0; 1216], [0xff; 1216]] {
        let signcryptor = Signcryptor::new([XWingPublicKey::from_bytes(&bytes)]);
        assert_refused(signcryptor.to_vec(""), invalid, "not a valid post-quantum key");
    }
}

#[test]
fn a_key_file_opens_it_directly_and_through_a_keychain() {
    let bob = SecretKey::from(XWingSecretKey::generate());
    let [first, second] = [KeyFile::of(&SigningSecretKey::generate()), KeyFile::of(&bob)];
    let file =
        KeyFile::read([first.expose_secret(), second.expose_secret()].concat().as_bytes()).unwrap();
    let recipient: PublicKey = bob.public().to_bech32().parse().unwrap();
    let message = Signcryptor::new([recipient]).to_vec("hello").unwrap();
    let mut keychain = Keychain::default();
    keychain.add_file("keys", &file).unwrap();
    for decryptor in [
        Decryptor::new(file.secret_keys(None).unwrap()),
        Decryptor::default().key_source(&keychain),
    ] {
        assert_eq!(decryptor.to_vec(&message).unwrap().0, b"hello");
    }
    assert!(keychain.take_notices().is_empty());
}

#[test]
fn readers_and_writers_stop_at_1024_recipients() {
    let one = Sample::new(Format::Signcrypt, Some(2), "limit").with_post_quantum_recipients(1);
    let entry = encapsulate_all(&one.inputs).remove(0);
    let key = XWingPublicKey::try_from(&one.inputs.post_quantum_recipients[0].0[..]).unwrap();
    for (count, is_allowed) in [(1024, true), (1025, false)] {
        let mut sample = one.clone();
        sample.inputs.symmetric_keys = vec![entry.clone(); count - 1];
        let read = decryptor(&sample.keys).to_vec(Forge::message(&sample, b"", 1));

        // Identifiers that the caller has made count too.
        let mut signcryptor = Signcryptor::new([&key]);
        for number in 1..count {
            let mut identifier = entry.id.0.clone();
            identifier[15..23].copy_from_slice(&(number as u64).to_be_bytes());
            signcryptor = signcryptor.shared_key(identifier, SharedKey::generate());
        }
        for outcome in [read.map(drop), signcryptor.to_vec("").map(drop)] {
            if is_allowed {
                outcome.unwrap();
            } else {
                assert_refused(outcome, ErrorKind::Limit, "1025 post-quantum recipients");
            }
        }
    }
}

#[test]
fn the_limit_counts_for_all_the_messages_of_a_document() {
    let [bob, stranger] = [(); 2].map(|()| XWingSecretKey::generate());
    let sample = Sample::new(Format::Signcrypt, Some(2), "limit").with_post_quantum_recipients(1);
    let entry = encapsulate_all(&sample.inputs).remove(0);
    let message = |key: &XWingSecretKey, count: u64| {
        let mut signcryptor = Signcryptor::new([key.public()]);
        for number in 1..count {
            let mut identifier = entry.id.0.clone();
            identifier[15..23].copy_from_slice(&number.to_be_bytes());
            signcryptor = signcryptor.shared_key(identifier, SharedKey::generate());
        }
        signcryptor.to_armored("hello").unwrap()
    };
    let decryptor = Decryptor::new([&bob]);
    let open = |document: Document<'_>| document.decrypt(&decryptor, Vec::new()).map(drop);
    let text = message(&stranger, 1023) + &message(&bob, 1);
    open(Document::new(Input::bytes(text.as_bytes()))).unwrap();

    let text = text + &message(&stranger, 1);
    let error = open(Document::new(Input::bytes(text.as_bytes()))).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("1025 post-quantum"));
    open(Document::new(Input::bytes(text.as_bytes())).message(2)).unwrap();
}

#[test]
fn an_entry_counts_only_in_signcryption() {
    let bob = XWingSecretKey::generate();
    let mut message = Signcryptor::new([bob.public()]).to_vec("hello").unwrap();
    let version_and_mode = message.windows(4).position(|bytes| bytes == b"\x92\x02\x00\x03");
    message[version_and_mode.unwrap() + 3] = 0;
    assert_eq!(Decryptor::new([&bob]).to_vec(message).unwrap_err().kind(), ErrorKind::Malformed);
}

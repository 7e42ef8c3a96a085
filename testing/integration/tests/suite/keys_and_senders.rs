//! Who can open a message, and whom it is said to be from.

use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::stream::Encryption;
use saltpack::*;

pub fn keys<const N: usize>() -> [SigningSecretKey; N] {
    std::array::from_fn(|_| SigningSecretKey::generate())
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

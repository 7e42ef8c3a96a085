//! Keys that are converted once give the answers of keys that are converted each time.

use proptest::prelude::*;
use saltpack::stream::Encryption;
use saltpack::{
    Decryptor, Encryptor, ErrorKind, Inspector, PublicKey, Sender, SenderList, SigningPublicKey,
    SigningSecretKey,
};

/// Three identities. Each has its key, the negative of that, and the X25519 form that both share.
fn keys() -> Vec<PublicKey> {
    let mut keys = vec![SigningPublicKey::from_bytes(&[0; 32]).into()];
    for seed in 1..4 {
        let key = SigningSecretKey::from_seed(&[seed; 32]);
        let mut negative = *key.public().as_bytes();
        negative[31] ^= 0x80;
        keys.push(key.public().into());
        keys.push(SigningPublicKey::from_bytes(&negative).into());
        keys.push(key.box_key().public().into());
    }
    keys
}

fn senders_with(key: &PublicKey) -> Vec<Sender> {
    match key {
        PublicKey::Signing(key) => vec![Sender::Signed(*key), Sender::Anonymous],
        PublicKey::Box(key) => vec![Sender::Deniable(*key), Sender::Unproved(*key)],
        _ => unreachable!("`keys` has no other"),
    }
}

proptest! {
    #![proptest_config(testkit::seeded(40))]

    #[test]
    fn a_list_finds_the_first_key_that_the_sender_is(
        listed in proptest::collection::vec(proptest::sample::select(keys()), 0..8),
        asked in Just(keys()).prop_shuffle(),
    ) {
        let mut list = SenderList::default();
        for len in [listed.len() / 2, listed.len()] {
            list.extend(&listed[list.keys().len()..len]);
            for sender in asked.iter().flat_map(senders_with) {
                let expected = listed[..len].iter().position(|key| sender.is(key));
                prop_assert_eq!(list.position(&sender), expected);
                prop_assert_eq!(sender.find_in(&listed[..len]), expected.map(|index| &listed[index]));
            }
        }
    }
}

#[test]
fn a_sender_added_to_a_clone_is_not_added_to_the_original() {
    let [alice, bob, carol] = [(); 3].map(|()| SigningSecretKey::generate());
    let from = |sender| Encryptor::new([bob.public()]).sender(sender).to_vec("hello").unwrap();
    let list = SenderList::new([alice.public()]);
    let only_alice = Decryptor::new([&bob]).require_sender_list(&list);
    only_alice.to_vec(from(&alice)).unwrap();

    for both in [
        only_alice.clone().require_sender(carol.public()),
        Decryptor::new([&bob]).require_sender(carol.public()).require_sender_list(&list),
    ] {
        both.to_vec(from(&carol)).unwrap();
        both.to_vec(from(&alice)).unwrap();
    }
    assert_eq!(only_alice.to_vec(from(&carol)).unwrap_err().kind(), ErrorKind::WrongSender);
    assert_eq!(list.keys().len(), 1);

    let nobody = Decryptor::new([&bob]).require_sender_list(&SenderList::default());
    assert_eq!(nobody.to_vec(from(&alice)).unwrap_err().kind(), ErrorKind::WrongSender);
}

#[test]
fn recipients_that_change_after_a_message_count_in_the_next() {
    let [alice, bob] = [(); 2].map(|()| SigningSecretKey::generate());
    let header = |mode: Encryption<'_>| {
        let message = Encryptor::from(mode).to_vec("").unwrap();
        let header = Inspector::new().inspect(&message[..]).unwrap();
        (header.recipients(), header.shown_recipients().len())
    };
    let to_alice = Encryption::new([alice.public()]);
    assert_eq!(header(to_alice.clone()), (1, 0));
    assert_eq!(header(to_alice.clone().shown_recipients([bob.public()])), (2, 1));
    assert_eq!(header(to_alice.clone().show_recipients()), (1, 1));
    assert_eq!(header(to_alice.clone()), (1, 0));
    assert_eq!(header(to_alice.hidden_recipients([bob.public()])), (2, 0));
}

//! Which of the messages in a document a reader considers.
#![expect(deprecated, reason = "released programs call `considers`")]

use saltpack::armor::{Armor, MessageType};
use saltpack::extract::{Message, find};
use saltpack::{
    Decryptor, Encryptor, ErrorKind, Inspector, Limits, Mode, Signer, SigningSecretKey, Verifier,
};

fn key(seed: u8) -> SigningSecretKey {
    SigningSecretKey::from_seed(&[seed; 32])
}

fn found(document: impl AsRef<[u8]>) -> Message {
    find(document.as_ref()).unwrap().remove(0)
}

fn armored(label: MessageType, message: &[u8]) -> Message {
    found(Armor::new(label).encode(message))
}

fn signed_and_encrypted() -> [Vec<u8>; 2] {
    [Signer::new(key(1)).to_vec("hello"), Encryptor::new([key(1).public()]).to_vec("hello")]
        .map(Result::unwrap)
}

#[test]
fn a_decryptor_considers_a_whole_message_to_its_key_even_if_it_is_forged() {
    let [signed, mut encrypted] = signed_and_encrypted();
    *encrypted.last_mut().unwrap() ^= 1;
    let (mine, short) = (Decryptor::new([key(1)]), Limits::default().with_chunk(4));
    for (decryptor, message, reason) in [
        (&mine, found(&encrypted), None),
        (&Decryptor::new([key(2)]), found(&encrypted), Some(ErrorKind::NoKey)),
        (&mine.clone().limits(short), found(&encrypted), Some(ErrorKind::Limit)),
        (&mine, found(&encrypted[..encrypted.len() - 1]), Some(ErrorKind::Truncated)),
        (&mine, found(&signed), Some(ErrorKind::WrongMode)),
        (&mine, armored(MessageType::Signed, &encrypted), Some(ErrorKind::WrongMode)),
    ] {
        assert_eq!(decryptor.considers(&message).err().map(|error| error.kind()), reason);
    }
}

#[test]
fn a_verifier_considers_all_that_could_be_a_signature() {
    let [signed, encrypted] = signed_and_encrypted();
    let untyped = |message: &[u8]| {
        found(Armor::new(MessageType::Signed).encode(message).replace("SIGNED ", ""))
    };
    for (message, is_considered) in [
        (found(&signed), true),
        (found(&signed[..70]), true),
        (untyped(&signed[..70]), true),
        (armored(MessageType::Encrypted, &signed), true),
        (armored(MessageType::Signed, &encrypted), true),
        (found(&encrypted), false),
        (untyped(&encrypted), false),
        (armored(MessageType::Encrypted, &encrypted[..70]), false),
    ] {
        let verdict = Verifier::new([key(2).public()]).considers(&message, Mode::AttachedSignature);
        assert_eq!(verdict.is_ok(), is_considered, "{message:?}");
    }
}

#[test]
fn only_armor_that_has_lost_bytes_is_to_be_copied_again() {
    let [signed, _] = signed_and_encrypted();
    for (message, has_advice) in [
        (armored(MessageType::Signed, &signed[..140]), true),
        (armored(MessageType::Signed, &signed[..84]), false),
        (found(&signed[..140]), false),
    ] {
        let error = Inspector::new().check(&message).unwrap_err();
        assert_eq!(error.to_string().contains("copy it again"), has_advice, "{error}");
    }
}

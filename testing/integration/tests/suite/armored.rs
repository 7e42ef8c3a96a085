//! Where the armor meets the message: what is taken for text, and whose error is reported.

use std::io;

use integration::Wire;
use saltpack::armor::Dearmor;
use saltpack::{
    Decryptor, Error, ErrorKind, Limits, SharedKey, Signcryptor, Signer, SigningSecretKey, Verifier,
};

fn signer() -> Signer<'static> {
    Signer::new(SigningSecretKey::from_seed(&[1; 32]))
}

fn forgiving() -> Verifier {
    Verifier::any_signer().dearmor(Dearmor::forgiving())
}

fn error_of(input: impl AsRef<[u8]>) -> Error {
    Verifier::any_signer().to_vec(input).unwrap_err()
}

#[test]
fn text_before_the_armor_may_be_long_or_start_as_a_message_does() {
    let armor = signer().to_armored("hello").unwrap();
    for (before, piece) in
        [("Čau! ".into(), 1), ("Γεια ".into(), 1), ("Hi. ".repeat(200_000), usize::MAX)]
    {
        let source = Wire::new(before + &armor).in_pieces(piece);
        assert_eq!(io::read_to_string(forgiving().reader(source)).unwrap(), "hello");
    }
}

#[test]
fn the_place_of_a_cut_is_named() {
    let (message, header_len) = (signer().to_vec("hello").unwrap(), 84);
    for (len, place) in [
        (0, "empty"),
        (1, "inside its header"),
        (header_len, "before this packet"),
        (header_len + 1, "inside this packet"),
    ] {
        let error = error_of(&message[..len]);
        assert!(error.to_string().contains(place), "{error}");
    }
}

#[test]
fn an_error_in_the_armor_keeps_its_kind() {
    let armor = signer().to_armored("hello").unwrap();
    assert_eq!(error_of(&armor[..armor.find(" END").unwrap()]).kind(), ErrorKind::Truncated);
    let verifier = Verifier::any_signer();
    for (verifier, text, kind) in [
        (
            verifier.clone().dearmor(Dearmor::strict()),
            format!("{armor}more"),
            ErrorKind::TrailingData,
        ),
        (
            verifier.clone().dearmor(Dearmor::forgiving().text_limit(9)),
            "Hi. ".repeat(99) + &armor,
            ErrorKind::Limit,
        ),
        (
            verifier.limits(Limits::default().with_chunk(4)).dearmor(Dearmor::strict()),
            armor,
            ErrorKind::Limit,
        ),
    ] {
        assert_eq!(forgiving().to_vec(&text).unwrap().0, b"hello");
        assert_eq!(verifier.to_vec(text).unwrap_err().kind(), kind);
    }
}

#[test]
fn the_armor_is_blamed_for_lost_bytes_and_not_for_a_key_source() {
    let mut armor = signer().to_armored("hello").unwrap().replace(' ', "");
    armor.replace_range(150..193, "");
    assert!(error_of(armor).to_string().contains("copy it again"));

    let signcryptor = Signcryptor::default().shared_key("id", SharedKey::generate());
    let failing = crate::key_holders::Source(|| Err(Error::new(ErrorKind::Limit, "too costly")));
    let outcome = Decryptor::new([failing]).to_vec(signcryptor.to_armored([0; 9000]).unwrap());
    assert_eq!(outcome.unwrap_err().to_string(), "too costly");
}

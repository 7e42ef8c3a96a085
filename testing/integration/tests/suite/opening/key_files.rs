//! What a caller can stop before any plaintext is written.

use std::cell::RefCell;

use saltpack::crypto::Argon2Cost;
use saltpack::document::{Document, DocumentError, Input};
use saltpack::keys::{KeyFile, Passphrase};
use saltpack::{Decryptor, Encryptor, Error, ErrorKind, Inspector, Signcryptor, Signer, Verifier};

use super::key;

fn passphrase() -> Passphrase {
    Passphrase::new("sesame").unwrap().cost(Argon2Cost::new(1, 8))
}

fn document(text: &str) -> Document<'_> {
    Document::new(Input::bytes(text.as_bytes()))
}

#[test]
fn a_protected_key_file_is_reported_or_refused_and_other_messages_are_not() {
    let plain = KeyFile::of(&key(1));
    let plain = plain.expose_secret();
    let protected = KeyFile::of(&key(1)).protect(&passphrase()).unwrap();
    let protected = protected.expose_secret();
    let words = "begin wish twelve plate test word that guard nothing angle theme one acid";
    let paper = KeyFile::read(words.as_bytes()).unwrap().protect(&passphrase()).unwrap();
    let to_passphrase = Signcryptor::default().passphrase(&passphrase()).unwrap();
    let to_both = Signcryptor::new([key(2).public()]).passphrase(&passphrase()).unwrap();
    let decryptor = Decryptor::new([key(2)]).passphrase(&passphrase());
    for (text, is_key_file) in [
        (protected, true),
        (paper.expose_secret(), true),
        (protected.split_once('\n').unwrap().1, true),
        (&to_passphrase.to_armored("A note").unwrap(), false),
        (&to_both.to_armored(plain).unwrap(), false),
        (&Encryptor::new([key(2).public()]).to_armored(plain).unwrap(), false),
    ] {
        // The sink must still be flushed.
        let mut sink = std::io::BufWriter::new(Vec::new());
        _ = document(text).decrypt(&decryptor, &mut sink).unwrap();
        assert!(!sink.get_ref().is_empty(), "{text}");

        let mut plaintext = Vec::new();
        let outcome = document(text).refuse_key_file().decrypt(&decryptor, &mut plaintext);
        assert_eq!(matches!(outcome, Err(DocumentError::KeyFile)), is_key_file, "{text}");
        assert_eq!(plaintext.is_empty(), is_key_file);
    }
    let listing = document(protected).refuse_key_file().inspect(&Inspector::new());
    assert!(matches!(listing, Err(DocumentError::KeyFile)));
}

#[test]
fn a_binary_message_is_no_key_file_even_if_it_is_picked() {
    let plain = KeyFile::of(&key(1));
    let to_passphrase = Signcryptor::default().passphrase(&passphrase()).unwrap();
    let message = to_passphrase.to_vec(plain.expose_secret()).unwrap();
    let decryptor = Decryptor::default().passphrase(&passphrase());
    let picked = Document::new(Input::bytes(&message)).message(1);
    for document in [Document::new(Input::bytes(&message)), picked] {
        assert!(document.refuse_key_file().decrypt(&decryptor, Vec::new()).is_ok());
    }
}

#[test]
fn the_hook_learns_the_sender_and_the_armor_and_can_stop_the_release() {
    let decryptor = Decryptor::new([key(2)]);
    let encryptor = Encryptor::new([key(2).public()]).sender(key(1));
    for len in [0, 5, 3 << 20] {
        for (writer, brand) in
            [(encryptor.clone(), None), (encryptor.clone().brand("ACME"), Some("ACME"))]
        {
            let message = writer.to_vec(vec![7; len]).unwrap();
            let seen = RefCell::new(Vec::new());
            let mut plaintext = Vec::new();
            let outcome = Document::new(Input::stream(&message[..]))
                .before_release(|info| {
                    seen.borrow_mut().push(info.clone());
                    Err(Error::new(ErrorKind::InvalidInput, "not wanted"))
                })
                .decrypt(&decryptor, &mut plaintext);
            assert!(outcome.is_err() && plaintext.is_empty());
            let [info] = &seen.into_inner()[..] else { panic!("the hook is called once") };
            assert!(info.sender().is(key(1).public()) && info.brand() == brand);
        }
    }
}

#[test]
fn the_hook_can_refuse_the_signer_of_a_detached_signature() {
    let signature = Signer::new(key(1)).armor(true).detached().to_vec("data").unwrap();
    for (expected, passes) in [(key(1).public(), true), (key(2).public(), false)] {
        let outcome = Document::new(Input::bytes(&signature))
            .before_release(|info| {
                if info.sender().is(expected) {
                    return Ok(());
                }
                Err(Error::new(ErrorKind::WrongSender, "not wanted"))
            })
            .verify_detached(&Verifier::any_signer(), Input::bytes(b"data"));
        assert_eq!(outcome.is_ok(), passes);
    }
}

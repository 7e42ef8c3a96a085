//! The library in Node.js. `.ci/slow wasm` runs this, and opens the messages that it prints.
#![cfg(target_family = "wasm")]

use saltpack::keys::{KeyFile, Passphrase, SecretKey};
use saltpack::{Decryptor, Encryptor, Signcryptor, Signer, SigningSecretKey, Verifier, extract};
use wasm_bindgen_test::{console_log, wasm_bindgen_test};

/// The command wrote these on Linux.
macro_rules! fixture {
    ($name:literal) => {
        &include_bytes!(concat!("../../../../crates/saltpack-cli/tests/fixtures/", $name))[..]
    };
}

const TEXT: &[u8] = b"This opens in every release.\n";

fn key() -> SecretKey {
    KeyFile::read(fixture!("plain.key")).unwrap().secret_key(None).unwrap()
}

#[wasm_bindgen_test]
fn messages_from_linux_open_and_damaged_ones_do_not() {
    assert_eq!(saltpack::crypto::BACKEND, "pure Rust");
    let passphrase = Passphrase::read(fixture!("passphrase.txt")).unwrap();
    let protected = KeyFile::read(fixture!("protected.key")).unwrap().secret_key(Some(&passphrase));
    let (decryptor, verifier) =
        (Decryptor::new([key(), protected.unwrap()]), Verifier::new([key().public()]));
    for message in [fixture!("encrypted.bin"), fixture!("signcrypted.bin")] {
        assert_eq!(decryptor.to_vec(message).unwrap().0, TEXT);
        let mut damaged = message.to_vec();
        damaged[message.len() - 5] ^= 1;
        decryptor.to_vec(damaged).unwrap_err();
    }
    assert_eq!(verifier.to_vec(fixture!("signed.bin")).unwrap().0, TEXT);
    let mail = [
        b"From: a@example.org\nDate: 1 Jan 2020 00:00 +0000\nMIME-Version: 1.0\n\n",
        fixture!("to-passphrase.txt"),
    ];
    assert_eq!(extract::find(&mail.concat()).unwrap().len(), 1);
}

#[wasm_bindgen_test]
fn work_that_would_take_threads_needs_none() {
    let keys: Vec<_> = (0..300).map(|_| SigningSecretKey::generate()).collect();
    let (text, mut message, mut opened) = (vec![7; 9 << 20], Vec::new(), Vec::new());
    let encryptor = Encryptor::new(keys.iter().map(SigningSecretKey::public)).armor(true);
    encryptor.threads(4).copy(&text[..], &mut message).unwrap();
    Decryptor::new([&keys[299]]).threads(4).copy(&message[..], &mut opened).unwrap();
    assert!(opened == text);
}

#[wasm_bindgen_test]
fn messages_for_linux_are_written() {
    let (key, text) = (key(), "From WebAssembly.");
    let key = key.signing_key().unwrap();
    for message in [
        Encryptor::new([key.public()]).sender(key).armor(true).to_vec(text),
        Signcryptor::new([key.public()]).sender(key).armor(true).to_vec(text),
        Signer::new(key).armor(true).to_vec(text),
    ] {
        let armor = String::from_utf8(message.unwrap()).unwrap();
        assert!(armor.starts_with("BEGIN SALTPACK"));
        console_log!("{armor}");
    }
}

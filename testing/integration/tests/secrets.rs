//! No secret is in memory that is given back, in `Debug`, or in an error.

use std::fmt::Debug;
use std::io::{self, Write};

use integration::drive::read_all;
use saltpack::box_stream::{StreamKey, Unboxer};
use saltpack::crypto::{Argon2Cost, MacKey, SecretboxKey};
use saltpack::drafts::Sillybox;
use saltpack::keys::{KeyFile, Passphrase, SecretKey};
use saltpack::stream::FixedRandomness;
use saltpack::*;
use testkit::wiping::{MARK, SPELLED, Watchful, leaks, nonzero_blocks};

const SECRET: &[u8; 32] = b"Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7";
const IN_HEX: &str =
    "ed25519-secret:5a7123375a7123375a7123375a7123375a7123375a7123375a7123375a712337";

#[global_allocator]
static ALLOCATOR: Watchful = Watchful;

fn shows_nothing(value: &dyn Debug) {
    let text = format!("{value:?}");
    assert!(
        ![MARK, "90, 113, 35", SPELLED[0], SPELLED[1]].iter().any(|secret| text.contains(secret)),
        "{text}"
    );
}

/// One test, since the count is of the whole process.
#[test]
fn secrets_are_wiped_and_never_shown() {
    assert_eq!(leaks(|| drop(std::hint::black_box(SECRET.to_vec()))), 1, "the watch works");
    assert_eq!(leaks(keys), 0);
    // In the other back end, the wiping is the crate `hmac`'s own.
    if !cfg!(saltpack_backend = "rust") {
        assert_eq!(nonzero_blocks(|| drop(std::hint::black_box(MacKey::from_bytes(SECRET)))), 0);
    }
    assert_eq!(leaks(key_files), 0);
    assert_eq!(leaks(line_of_several_fields), 0);
    #[cfg(target_os = "linux")]
    key_text_is_not_left_on_the_stack();
    let text = SECRET.repeat(70_000).leak();
    for len in [100, text.len()] {
        assert_eq!(leaks(|| messages(&text[..len])), 0);
        assert_eq!(leaks(|| box_streams(&text[..len])), 0);
    }
}

fn keys() {
    shows_nothing(&(
        SigningSecretKey::from_seed(SECRET).clone(),
        BoxSecretKey::from_bytes(SECRET),
        SharedKey::from_bytes(SECRET),
    ));
    shows_nothing(&(
        SecretboxKey::from_bytes(SECRET),
        MacKey::from_bytes(SECRET),
        crypto::SharedSecret::from_bytes(SECRET),
    ));
}

fn key_files() {
    let (key, passphrase) = (
        SigningSecretKey::from_seed(SECRET),
        Passphrase::read(&SECRET[..]).unwrap().cost(Argon2Cost::new(1, 8)),
    );
    assert!(KeyFile::of(&key).expose_secret().contains(SPELLED[1]));
    for file in [KeyFile::of(&key), KeyFile::of(&key).protect(&passphrase).unwrap()] {
        let file = KeyFile::read(file.expose_secret().as_bytes()).unwrap();
        shows_nothing(&(
            &file,
            &passphrase,
            file.secret_keys(Some(&passphrase)).unwrap(),
            file.recipients(),
            file.shared_keys(),
        ));
    }
    let bare_hex = IN_HEX.split_once(':').unwrap().1;
    shows_nothing(&KeyFile::read(bare_hex.as_bytes()).unwrap().secret_keys(None).unwrap());
    shows_nothing(&SecretKey::parse(IN_HEX).unwrap());
    shows_nothing(&SecretKey::parse(&IN_HEX[..IN_HEX.len() - 1]).unwrap_err());
}

/// From there it could reach any block, in the unused bytes of a value.
#[cfg(target_os = "linux")]
fn key_text_is_not_left_on_the_stack() {
    let key = SigningSecretKey::from_seed(SECRET);
    let file = KeyFile::of(&key);
    let steps: [&dyn Fn(); _] =
        [&|| drop(KeyFile::of(&key)), &|| drop(file.secret_keys(None).unwrap()), &|| {
            drop(SecretKey::parse(IN_HEX).unwrap())
        }];
    for (index, step) in steps.into_iter().enumerate() {
        assert!(!testkit::wiping::has_secret(&testkit::stack::left_by(step)), "step {index}");
    }
}

/// Each line is first tried as an SSH key's.
fn line_of_several_fields() {
    let line = b"Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7Zq#7 word";
    assert!(KeyFile::read(&line[..]).unwrap().secret_keys(None).is_err());
}

fn messages(text: &[u8]) {
    let (key, fixed) =
        (SigningSecretKey::from_seed(SECRET), FixedRandomness::new(SECRET, SECRET, SECRET));
    let encryptor =
        Encryptor::new([key.public()]).sender(&key).fixed_randomness(fixed.clone()).threads(2);
    let signcryptor = Signcryptor::default()
        .shared_key("id", SharedKey::from_bytes(SECRET))
        .sender(&key)
        .fixed_randomness(fixed.clone());
    let sillybox =
        Sealing::from(Sillybox::default().encryption([key.public()])).fixed_randomness(fixed);
    let decryptor = Decryptor::new([&key])
        .shared_key("id", SharedKey::from_bytes(SECRET))
        .accept(Sillybox::default())
        .threads(2);
    shows_nothing(&(&encryptor, &signcryptor, &sillybox, &decryptor));

    let mut unfinished = [
        encryptor.writer(io::sink()).unwrap(),
        Signer::new(&key).detached().writer(io::sink()).unwrap(),
    ];
    unfinished.iter_mut().for_each(|writer| writer.write_all(text).unwrap());
    shows_nothing(&unfinished);
    for message in
        [encryptor.to_vec(text), signcryptor.armor(true).to_vec(text), sillybox.to_vec(text)]
            .map(Result::unwrap)
    {
        decryptor.copy(&message[..], io::sink()).unwrap();
        shows_nothing(&decryptor.to_vec(&message[..message.len() - 50]).unwrap_err());
        let mut half_read = decryptor.reader(&message[..]);
        assert_eq!(io::BufRead::fill_buf(&mut half_read).unwrap()[..32], *SECRET);
        shows_nothing(&half_read);
    }
}

fn box_streams(text: &[u8]) {
    let key = || StreamKey::new(SECRET, SECRET.first_chunk().unwrap());
    let mut writer = key().writer(Vec::new());
    writer.write_all(text).unwrap();
    shows_nothing(&(key(), &writer));
    let (stream, mut unfinished) = (writer.finish().unwrap(), key().writer(io::sink()));
    unfinished.write_all(text).unwrap();
    let mut reader = key().reader(&stream[..]);
    assert_eq!(io::BufRead::fill_buf(&mut reader).unwrap()[..32], *SECRET);
    shows_nothing(&reader);
    let opened = Unboxer::new(key()).decode_buf(&stream[..]).unwrap();
    assert!(opened == text);
    crypto::wipe(&mut Vec::from(opened));
    read_all(&mut key().reader(&stream[..10]), 1, &mut Vec::new()).unwrap_err();
}

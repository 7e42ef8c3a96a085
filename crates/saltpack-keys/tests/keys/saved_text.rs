//! A key and a message that were saved in the same way are both read.

use saltpack_armor::{Armor, Dearmor, MessageType};
use saltpack_crypto::SigningSecretKey;
use saltpack_keys::{KeyFile, Passphrase};

fn assert_both_are_read(save: impl Fn(&str) -> Vec<u8>) {
    let key = SigningSecretKey::from_seed(&[7; 32]).public();
    let file = KeyFile::read(&save(&key.to_bech32())[..]).unwrap();
    assert_eq!(file.recipients().unwrap().keys, [key.into()]);
    let armor = Armor::new(MessageType::Signed).encode(&[7; 100]);
    assert_eq!(Dearmor::forgiving().decode(save(&armor)).unwrap().1, [7; 100]);
}

#[test]
fn invisible_characters_are_ignored() {
    for invisible in
        "\x1a\u{ad}\u{34f}\u{61c}\u{180e}\u{200b}\u{202e}\u{2066}\u{fe0f}\u{feff}".chars()
    {
        assert_both_are_read(|text| format!("{}{invisible}{}", &text[..50], &text[50..]).into());
    }
}

fn utf16(text: &str) -> [Vec<u8>; 2] {
    [u16::to_le_bytes, u16::to_be_bytes].map(|unit| text.encode_utf16().flat_map(unit).collect())
}

#[test]
fn utf16_is_read_by_its_byte_order_mark() {
    for order in [0, 1] {
        assert_both_are_read(|text| utf16(&format!("\u{feff}# 密钥\n{text}"))[order].clone());
    }
    let text = "a\u{3000}密码";
    let typed = Passphrase::new(text).unwrap().cost(saltpack_crypto::Argon2Cost::new(1, 8));
    let message = typed.add_to(Default::default()).unwrap();
    for file in utf16(&format!("\u{feff}{text}\r\n")) {
        assert_eq!(crate::opens(Passphrase::read(&file[..]).unwrap(), &message), Ok(()));
    }
}

#[test]
fn a_key_file_or_a_passphrase_file_with_nul_bytes_is_refused() {
    let key = SigningSecretKey::from_seed(&[7; 32]).public().to_bech32();
    for file in utf16(&key).into_iter().chain([format!("{key}\0").into()]) {
        let errors =
            [KeyFile::read(&file[..]).unwrap_err(), Passphrase::read(&file[..]).unwrap_err()];
        assert!(errors.iter().all(|error| error.cause().contains("NUL bytes")));
    }
}

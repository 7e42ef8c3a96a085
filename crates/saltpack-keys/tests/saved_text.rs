//! A key and a message that were saved in the same way are both read.

use saltpack_armor::{Armor, Dearmor, MessageType};
use saltpack_crypto::SigningSecretKey;
use saltpack_keys::{KeyFile, Passphrase};
use saltpack_stream::SharedKeyResolver;

fn assert_both_are_read(save: impl Fn(&str) -> Vec<u8>) {
    let key = SigningSecretKey::from_seed(&[7; 32]).public();
    let file = KeyFile::read(&save(&key.to_bech32())[..]).unwrap();
    assert_eq!(file.recipients().unwrap(), [key.into()]);
    let armor = Armor::new(MessageType::Signed).encode(&[7; 100]);
    assert_eq!(Dearmor::forgiving().decode(save(&armor)).unwrap().1, [7; 100]);
}

#[test]
fn invisible_characters_are_ignored() {
    for invisible in
        "\0\x1a\u{ad}\u{34f}\u{61c}\u{180e}\u{200b}\u{202e}\u{2066}\u{fe0f}\u{feff}".chars()
    {
        assert_both_are_read(|text| format!("{}{invisible}{}", &text[..50], &text[50..]).into());
    }
}

#[test]
fn utf16_is_detected_whatever_its_first_character() {
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        for start in ["", "\u{feff}", "\u{200e}", "\u{3000}", "# 密钥\n"] {
            assert_both_are_read(|text| {
                format!("{start}{text}").encode_utf16().flat_map(unit).collect()
            });
        }
    }
}

#[test]
fn a_passphrase_in_utf16_needs_only_one_ascii_character() {
    let typed = Passphrase::new("a密码").unwrap().cost(saltpack_crypto::Argon2Cost::new(1, 8));
    let (identifier, key) = typed.to_shared_key().unwrap();
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let file: Vec<_> = "a密码".encode_utf16().flat_map(unit).collect();
        let found = Passphrase::read(&file[..]).unwrap().resolve(&[&identifier]).unwrap();
        assert_eq!(found[0].1.expose_secret(), key.expose_secret());
    }
}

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
        for start in ["", "\u{feff}", "\u{200e}", "# 密钥\n"] {
            assert_both_are_read(|text| {
                format!("{start}{text}").encode_utf16().flat_map(unit).collect()
            });
        }
    }
}

#[test]
fn the_encoding_of_a_passphrase_depends_only_on_its_first_character() {
    for text in ["a密码", "a一一一一", "a\u{3000}山\u{3000}川\u{3000}海", "pw\0x\0y"] {
        let typed = Passphrase::new(text).unwrap().cost(saltpack_crypto::Argon2Cost::new(1, 8));
        let (identifier, key) = typed.to_shared_key().unwrap();
        let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
        for file in [Vec::from(text), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let found = Passphrase::read(&file[..]).unwrap().resolve(&[&identifier]).unwrap();
            assert_eq!(found[0].1.expose_secret(), key.expose_secret());
        }
    }
}

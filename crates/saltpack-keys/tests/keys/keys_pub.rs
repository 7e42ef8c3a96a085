//! The key exports of keys.pub.

use saltpack_keys::{ErrorKind, KeyFile, Passphrase, SecretKey};

/// The public key, and the export.
fn fixture(name: &str) -> (String, String) {
    let path = format!("{}/tests/fixtures/keys-pub/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let (comment, export) = text.split_once('\n').unwrap();
    (comment[2..].into(), export.into())
}

fn file(text: &str) -> KeyFile {
    KeyFile::read(text.as_bytes()).unwrap()
}

fn open(text: &str, password: Option<&str>) -> Result<SecretKey, ErrorKind> {
    let password = password.map(|password| Passphrase::read(password.as_bytes()).unwrap());
    file(text).secret_key(password.as_ref()).map_err(|error| error.kind())
}

#[test]
fn each_brand_opens_without_a_prompt_however_it_is_wrapped() {
    for name in ["edx25519", "x25519", "map"] {
        let (public, export) = fixture(name);
        for text in [export.replace('\n', " "), export.replace('\n', "\r\n\r\n"), export] {
            assert_eq!(open(&text, None).unwrap().public().to_bech32(), public, "{text}");
        }
    }
}

#[test]
fn a_password_is_taken_as_typed_and_not_normalised() {
    let (public, export) = fixture("edx25519-password");
    assert_eq!(open(&export, Some("se\u{301}same")).unwrap().public().to_bech32(), public);
    assert_eq!(open(&export, Some("s\u{e9}same")).unwrap_err(), ErrorKind::WrongPassphrase);
    assert_eq!(open(&export, None).unwrap_err(), ErrorKind::PassphraseNeeded);
}

#[test]
fn public_and_secret_exports_do_not_stand_for_each_other() {
    let (public, export) = fixture("map-public");
    assert_eq!(file(&export).recipients().unwrap().keys[0].to_bech32(), public);
    assert_eq!(open(&export, None).unwrap_err(), ErrorKind::WrongUse);
    for name in ["map", "edx25519-password"] {
        let error = file(&fixture(name).1).recipients().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::SecretForPublic);
    }
}

#[test]
fn rsa_and_damaged_exports_are_refused() {
    assert_eq!(open(&fixture("map-rsa").1, None).unwrap_err(), ErrorKind::Unsupported);
    let export = fixture("edx25519").1;
    assert_eq!(open(&export[..100], None).unwrap_err(), ErrorKind::Malformed);
    assert_eq!(open(&export.repeat(17), None).unwrap_err(), ErrorKind::Limit);
    let mut changed = export.into_bytes();
    changed[100] = if changed[100] == b'1' { b'2' } else { b'1' };
    open(str::from_utf8(&changed).unwrap(), None).unwrap_err();
}

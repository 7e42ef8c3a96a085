//! Slips that would cost a recipient, or print or replace a secret key.

use saltpack_crypto::{PublicKey, SigningSecretKey};
use saltpack_keys::*;

fn key(seed: u16) -> SigningSecretKey {
    SigningSecretKey::from_seed([seed.to_be_bytes(); 16].as_flattened().try_into().unwrap())
}

fn spellings(seed: u16) -> Vec<String> {
    let (signing, box_key) =
        (PublicKey::from(key(seed).public()), PublicKey::from(key(seed).box_key().public()));
    let all = [
        Spelling::Kex.spell(&signing),
        Spelling::Kbx.spell(&signing),
        Spelling::Age.spell(&signing),
        Spelling::Hex.spell(&box_key).map(|hex| format!("x25519-public:{hex}")),
        Spelling::Keybase.spell(&box_key),
        #[cfg(feature = "ssh")]
        Spelling::Ssh.spell(&signing),
    ];
    all.map(Result::unwrap).into()
}

fn recipients(text: &str) -> Result<Vec<PublicKey>, Error> {
    KeyFile::read(text.as_bytes()).unwrap().recipients().map(|list| list.keys)
}

#[test]
fn two_keys_on_a_line_are_refused_however_they_are_joined() {
    for first in spellings(1) {
        for second in spellings(2) {
            for joint in ["", " ", ",", "\t", " a@cafe", " a@b ", " a@b,", " # a", " #1 ", "\x0c"] {
                let line = format!("{first}{joint}{second} # b");
                assert!(parse_recipient(&line).is_err() && recipients(&line).is_err(), "{line}");
                assert!(parse_sender(&line).is_err(), "{line}");
            }
        }
    }
    let rsa = format!("{} # a@bssh-rsa AAAAB3NzaC1yc2E{}", spellings(1)[0], "x".repeat(300));
    assert!(recipients(&rsa).unwrap_err().to_string().contains("line 1: this line has more"));
    let shared = format!("01:{0} # a02:{0}", "ab".repeat(32));
    assert!(KeyFile::read(shared.as_bytes()).unwrap().shared_keys().is_err());
}

#[test]
fn a_comment_may_repeat_its_own_key_and_a_key_may_be_commented_out() {
    for first in spellings(1) {
        for same in spellings(1) {
            let text = format!("# {}\n{first} # page1, age 10, AAAA: {same}", spellings(2)[0]);
            let found = recipients(&text).unwrap();
            assert!(found.len() == 1 && found[0].is_same_identity(&key(1).public().into()));
        }
    }
}

#[test]
fn every_real_key_is_a_recipient_with_its_label_and_none_without() {
    for key in (0..300).map(key) {
        for (label, public) in
            [("ed25519", PublicKey::from(key.public())), ("x25519", key.box_key().public().into())]
        {
            let hex = public.to_hex();
            assert_eq!(parse_recipient(&public.to_string()).as_ref(), Ok(&public));
            assert_eq!(parse_recipient(&format!("{label}-public:{hex}")), Ok(public));
            assert_eq!(parse_recipient(&hex).unwrap_err().kind(), ErrorKind::WrongUse);
        }
    }
}

#[test]
fn ordinary_names_and_public_keys_do_not_look_secret() {
    let hash = "0123456789abcdef".repeat(4);
    for name in [
        "note",
        "my holiday notes.txt",
        "/home/alice/Documents/projects/2024/report/Final",
        "backup-2024-01-01T00-00-00Z-database-production",
        &format!("objects/{hash}"),
        &format!("{hash}.saltpack"),
        &spellings(1)[0],
    ] {
        assert!(!looks_secret(name), "{name}");
    }
    for secret in [
        &format!("{hash} # me@example.org"),
        &format!("# example.org\n{hash}"),
        &"ab:".repeat(32),
        "MC4CAQAwBQYDK2VwBCIEINTuctv5E1hK1bbY8fdp+K06/nwoy/HU++CXqI9EdVhC",
        "1. all 2. also 3. any 4. arm 5. art 6. ask 7. bag 8. bar 9. bid 10. box 11. boy 12. bus",
    ] {
        assert!(looks_secret(secret), "{secret}");
    }
}

#[test]
fn a_long_text_is_not_corrected_as_a_paper_key() {
    let has_typos = |count| saltpack_keys::Typos::find(&("act ".repeat(count) + "aat")).is_some();
    assert_eq!([11, 12, 99, 100].map(has_typos), [false, true, true, false]);
}

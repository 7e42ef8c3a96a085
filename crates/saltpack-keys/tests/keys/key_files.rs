//! Keys as people save and mistype them. The command's tests have those of real SSH and age keys.

use std::io::{self, Read};

use bech32::{Bech32, Hrp};
use proptest::prelude::*;
use proptest::sample::select;
use saltpack_crypto::{Argon2Cost, SigningSecretKey, argon2id};
use saltpack_keys::*;
use saltpack_stream::Signcryption;

use crate::opens;

/// Made up. The public keys below come from Python's `hashlib.scrypt` and PyNaCl.
const PAPER_KEY: &str = "begin with twelve plain test words that guard nothing and then one acid";

fn key() -> SigningSecretKey {
    SigningSecretKey::from_seed(&[0xab; 32])
}

fn secret_line() -> String {
    KeyFile::of(&key()).expose_secret().lines().last().unwrap().to_owned()
}

fn file(text: impl AsRef<[u8]>) -> KeyFile {
    KeyFile::read(text.as_ref()).unwrap()
}

fn cheap(text: &str) -> Passphrase {
    Passphrase::new(text).unwrap().cost(Argon2Cost::new(1, 8))
}

#[test]
fn a_paper_key_holds_two_keys() {
    let key = SecretKey::from_paper_key(&format!(
        "  {} # old laptop",
        PAPER_KEY.to_uppercase().replace(' ', "\t ")
    ))
    .unwrap();
    assert_eq!(
        key.public().to_hex(),
        "fc1cc676a63901c1305658db39133325d5d0ad3f79d537636258b18246197509"
    );
    let box_key = "9117ab3a63236920d67dc16960eb51d37d28e993a93976a1294b8789cb3fcb4f";
    assert_eq!(opens(&key, &Signcryption::new([box_key.parse::<BoxPublicKey>().unwrap()])), Ok(()));
    assert_eq!(
        file(format!("{PAPER_KEY}\n").repeat(17)).secret_keys(None).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn bare_hex_only_decrypts_and_names_whom_to_accept() {
    let hex = key().public().to_hex();
    assert_eq!((parse_signer(&hex), parse_sender(&hex).unwrap().len()), (Ok(key().public()), 2));
    let seed = "ab".repeat(32);
    let bare = file(&seed).secret_keys(None).unwrap().remove(0);
    for recipient in [key().box_key().public(), BoxSecretKey::from_bytes(&[0xab; 32]).public()] {
        assert_eq!(opens(&bare, &Signcryption::new([recipient])), Ok(()));
    }
    for error in [
        parse_recipient(&hex).err(),
        SecretKey::parse(&seed).err(),
        file(&seed).secret_key(None).err(),
        bare.signing_key().err(),
        bare.box_key().err(),
    ] {
        assert!(error.unwrap().cause().contains("ed25519-secret:"));
    }
    assert_eq!(
        SecretKey::parse(&format!("Ed25519-secret: {seed}")).unwrap().public(),
        key().public().into()
    );
    assert_eq!(
        SecretKey::parse(&("ab".repeat(32) + &hex)).unwrap().public(),
        key().public().into()
    );
}

#[test]
fn each_mistake_is_named_with_its_line_and_not_repeated() {
    let spelled = |spelling: Spelling| spelling.spell(&key().public().into()).unwrap();
    let (secret, kex) = (secret_line(), spelled(Spelling::Kex));
    let mistyped = |text: &str| {
        format!("{}{}{}", &text[..30], if text[30..].starts_with('2') { 3 } else { 2 }, &text[31..])
    };
    for (is_secret_wanted, line, cause) in [
        (true, mistyped(&secret), "checksum"),
        (true, secret[..70].into(), "70 characters, not 79"),
        (true, kex.clone(), "a public key"),
        (true, format!("\x1b[32m{secret}\x1b[0m"), "colour codes"),
        (true, "ab".repeat(31), "62 hex digits"),
        (true, "ab".repeat(64), "two halves"),
        (true, PAPER_KEY.split_once(' ').unwrap().1.into(), "13 words"),
        (true, format!("{PAPER_KEY}s"), "last word"),
        (true, "-----BEGIN RSA PRIVATE KEY-----".into(), "an RSA key"),
        (false, mistyped(&kex), "checksum"),
        (false, format!("{kex} {kex}"), "a comment needs a #"),
        (false, secret.clone(), "a secret key"),
        (false, PAPER_KEY.into(), "a secret key"),
        (false, spelled(Spelling::Keybase), "0121"),
        (false, "ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAABgQ me@home".into(), "an RSA key"),
        (false, "@revoked host ssh-ed25519 AAAAC3NzaC1lZDI1NTE5".into(), "revoked"),
        (
            false,
            bech32::encode::<Bech32>(Hrp::parse("age1yubikey").unwrap(), &[2; 33]).unwrap(),
            "plugin",
        ),
    ] {
        let file = file(format!("# keys\r\n\r\n{line}\r\n"));
        let error =
            if is_secret_wanted { file.secret_keys(None).err() } else { file.recipients().err() }
                .unwrap()
                .to_string();
        assert!(
            error.starts_with("line 3: ")
                && error.contains(cause)
                && !error.contains(&line[20..28]),
            "{cause}: {error}"
        );
    }
    assert!(parse_signer(&spelled(Spelling::Age)).unwrap_err().to_string().contains("cannot sign"));
    assert!(
        parse_recipient(&format!("{kex}\n{kex}"))
            .unwrap_err()
            .to_string()
            .contains("several lines")
    );
    assert_eq!(
        file("# nothing").secret_keys(None).unwrap_err().to_string(),
        "the file has no secret key"
    );
}

#[cfg(feature = "ssh")]
#[test]
fn ssh_options_may_quote_another_key() {
    let [own, other] = [key(), SigningSecretKey::generate()]
        .map(|key| Spelling::Ssh.spell(&key.public().into()).unwrap());
    assert_eq!(
        parse_recipient(&format!(r#"command="echo \" {other} x",no-pty {own} for ssh-rsa hosts"#)),
        Ok(key().public().into())
    );
}

#[test]
fn a_protected_file_opens_with_its_passphrase_in_any_unicode_form() {
    let protected = KeyFile::of(&key()).protect(&cheap("caf\u{e9}")).unwrap();
    let both =
        file(format!("{}{}\n", protected.expose_secret(), secret_line()).replace('\n', "\r\n"));
    let open = |passphrase: Option<&str>| {
        both.secret_keys(passphrase.map(cheap).as_ref())
            .map(|keys| keys.len())
            .map_err(|error| error.kind())
    };
    assert_eq!(
        [None, Some("cafe"), Some("cafe\u{301}")].map(open),
        [Err(ErrorKind::PassphraseNeeded), Err(ErrorKind::WrongPassphrase), Ok(2)]
    );
    assert_eq!(both.recipients().unwrap_err().kind(), ErrorKind::SecretForPublic);
}

#[test]
fn the_passphrase_identifier_has_its_documented_layout_and_a_limited_cost() {
    let identifier = |version: u8, passes: u32, kib: u32| {
        [&b"saltpack-argon2id"[..], &[version], &passes.to_be_bytes(), &kib.to_be_bytes(), &[9; 16]]
            .concat()
    };
    let key = argon2id(b"x", &[9; 16], Argon2Cost::new(2, 64)).unwrap();
    let resolve = |passphrase: &Passphrase, id: Vec<u8>| {
        let other = Signcryption::default().shared_key("other", SharedKey::generate());
        opens(passphrase, &other.shared_key(id, key.clone()))
    };
    let written = cheap("x").add_to(Signcryption::default()).unwrap();
    assert_eq!(written.identifiers().next().unwrap()[..26], identifier(1, 1, 8)[..26]);
    let (limited, limit) =
        (cheap("x").cost_limit(Argon2Cost::new(2, 64)), Err(saltpack_stream::ErrorKind::Limit));
    assert_eq!(resolve(&limited, identifier(1, 2, 64)), Ok(()));
    assert_eq!(
        [identifier(1, 3, 64), identifier(1, 1, 65), identifier(1, 0, 8)]
            .map(|id| resolve(&limited, id)),
        [(); 3].map(|()| limit)
    );
    assert_eq!(
        resolve(&limited, identifier(2, 1, 8)),
        Err(saltpack_stream::ErrorKind::Unsupported)
    );

    // The hash runs at the default limit, and gives another key.
    assert_eq!(
        resolve(&cheap("x"), identifier(1, 4, 1 << 20)),
        Err(saltpack_stream::ErrorKind::NoKey)
    );
    assert_eq!(
        [identifier(1, 5, 1 << 20), identifier(1, 4, (1 << 20) + 1)]
            .map(|id| resolve(&cheap("x"), id)),
        [limit, limit]
    );
}

#[test]
fn a_passphrase_file_is_one_line_whose_spaces_count() {
    let message = cheap(" é # ").add_to(Signcryption::default()).unwrap();
    for saved in [
        &b" \xc3\xa9 # "[..],
        b"\xef\xbb\xbf \xc3\xa9 # \r\n  \r\n",
        b"\xff\xfe \0\xe9\0 \0#\0 \0\n\0",
    ] {
        assert_eq!(opens(Passphrase::read(saved).unwrap(), &message), Ok(()));
    }
    assert!(
        [&b"\n"[..], b"one\ntwo", b"caf\xe9"]
            .into_iter()
            .all(|saved| Passphrase::read(saved).is_err())
    );
}

#[test]
fn shared_keys_are_two_parts_in_hex() {
    let keys =
        file(format!("0A0b : {}\n:{}", "AB".repeat(32), "00".repeat(32))).shared_keys().unwrap();
    assert_eq!(
        (&keys[0].0[..], keys[0].1.expose_secret(), keys[1].0.len()),
        (&[10, 11][..], &[0xab; 32], 0)
    );
    assert!(["00", "0:00", "00:00"].into_iter().all(|line| file(line).shared_keys().is_err()));
}

#[test]
fn a_file_is_limited_to_16_mib() {
    let line = secret_line() + "\n";
    let padded =
        |len: usize| KeyFile::read(line.as_bytes().chain(io::repeat(b'#')).take(len as u64));
    assert_eq!(padded(16 << 20).unwrap().secret_keys(None).unwrap().len(), 1);
    assert_eq!(
        [(16 << 20) + 1, usize::MAX].map(|len| padded(len).unwrap_err().kind()),
        [ErrorKind::Limit; 2]
    );
}

proptest! {
    #![proptest_config(testkit::seeded(300))]

    #[test]
    fn any_mixture_of_saved_forms_gives_the_key(
        spelling in select(&[None, Some(Spelling::Kex), Some(Spelling::Kbx), Some(Spelling::Age)][..]),
        (capitals, gap_place) in (any::<u128>(), 0..60usize),
        (margin, gap) in (select(&["", " ", "\t", "\u{a0}", "\"", "\u{200e}"][..]), select(&["", " ", "\u{200b}"][..])),
        (comment, line_end) in (select(&["", " # Zoë's", "#"][..]), select(&["\n", "\r\n", "\r"][..])),
        (mark, encoding) in (select(&["", "\u{feff}"][..]), 0..3),
    ) {
        let line = spelling.map_or_else(secret_line, |spelling| spelling.spell(&key().public().into()).unwrap());
        let cased = line.chars().enumerate().map(|(index, c)| if capitals >> index & 1 == 1 { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() });
        let mut line: String = cased.collect();
        line.insert_str(gap_place, gap);
        let mark = if encoding == 0 { mark } else { "\u{feff}" };
        let text = format!("{mark}# a key{line_end}{line_end}{margin}{line}{margin}{comment}{line_end}");
        let file = match encoding {
            0 => file(text),
            1 => file(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
            _ => file(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()),
        };
        let found = if spelling.is_some() { file.recipients().unwrap().keys.remove(0) } else { file.secret_keys(None).unwrap()[0].public() };
        prop_assert!(found.is_same_identity(&key().public().into()));
    }
}

#[test]
fn a_saved_key_is_private_and_replaces_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("key");
    KeyFile::of(&key()).save(&path).unwrap();
    let other = KeyFile::of(&SigningSecretKey::generate());
    assert_eq!(other.save(&path).unwrap_err().kind(), io::ErrorKind::AlreadyExists);
    let saved = KeyFile::open(&path).unwrap().secret_key(None).unwrap();
    assert_eq!(saved.public(), key().public().into());
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777, 0o600);
}

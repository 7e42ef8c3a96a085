//! Keys that saltpack cannot use are skipped, and their secrets are guarded.

use bech32::{Bech32, Bech32m, Hrp};
use saltpack_crypto::SigningSecretKey;
use saltpack_keys::*;

fn fixture(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/foreign");
    std::fs::read_to_string(format!("{folder}/{name}")).unwrap()
}

fn file(text: &str) -> KeyFile {
    KeyFile::read(text.as_bytes()).unwrap()
}

fn ours() -> SigningSecretKey {
    SigningSecretKey::from_seed(&[1; 32])
}

/// A kind that no tool has yet.
fn made_up(prefix: &str) -> String {
    bech32::encode_upper::<Bech32>(Hrp::parse(prefix).unwrap(), &[7; 40]).unwrap() + "\n"
}

fn public_keys() -> Vec<String> {
    let mut all = Vec::from(["ssh-mldsa.pub", "minisign.pub", "signify.pub"].map(fixture));
    if !cfg!(feature = "post-quantum") {
        all.push(fixture("age-pq.pub"));
    }
    all.push(format!("alice namespaces=\"git\" {}", fixture("ssh-mldsa.pub")));
    all.extend(["age1future", "npub"].map(|prefix| made_up(prefix).to_lowercase()));
    // A key on a token, as age writes it: a compressed point of P-256.
    all.push(bech32::encode::<Bech32>(Hrp::parse("age1tag").unwrap(), &[2; 33]).unwrap() + "\n");
    all.push(bech32::encode::<Bech32m>(Hrp::parse("new").unwrap(), &[7; 32]).unwrap() + "\n");
    all.push("-----BEGIN NEW PUBLIC KEY-----\nAAAA\n-----END NEW PUBLIC KEY-----\n".into());
    all
}

fn secret_keys() -> Vec<String> {
    let names = ["age-plugin", "ssh-mldsa", "minisign", "minisign-plain", "signify"];
    let mut all = Vec::from(names.map(|name| fixture(&format!("{name}.key"))));
    if !cfg!(feature = "post-quantum") {
        all.push(fixture("age-pq.key"));
    }
    all.extend(["AGE-SECRET-KEY-NEXT-", "AGE-PLUGIN-NEXT-", "AGE-IDENTITY-", "NSEC"].map(made_up));
    all.push("-----BEGIN NEW SECRET KEY-----\nAAAA\n-----END NEW SECRET KEY-----\n".into());
    all.push("PuTTY-User-Key-File-3: ssh-ed25519\nEncryption: none\nPrivate-MAC: 00\n".into());
    all
}

#[test]
fn a_foreign_public_key_is_skipped_and_stays_replaceable() {
    let own = ours().public().to_bech32();
    for foreign in public_keys() {
        let list = file(&format!("{foreign}{own}"));
        let recipients = list.clone().skip_unusable().recipients().unwrap();
        assert_eq!((recipients.keys, recipients.skipped.len()), (vec![ours().public().into()], 1));
        assert_eq!(list.trusted_signers().unwrap().keys.len(), 1);
        assert_eq!(file(&foreign).recipients().unwrap_err().kind(), ErrorKind::Unsupported);
        assert!(!holds_secret_key(foreign.as_bytes()).unwrap(), "{foreign}");
        let joined = file(&format!("{own}\n{}{own}", foreign.trim_end()));
        assert_eq!(
            joined.clone().skip_unusable().recipients().unwrap_err().kind(),
            ErrorKind::Malformed,
            "{foreign}"
        );
    }
}

#[test]
fn a_slip_is_not_taken_for_a_foreign_key() {
    let own = ours().public().to_bech32();
    let age = Spelling::Age.spell(&ours().public().into()).unwrap();
    for slip in [
        own.replace("kex", "kez"),
        format!("{age} alice1234567"),
        format!("{} alice2021", &age[..61]),
        fixture("ssh-mldsa.pub").replacen("mldsa44", "mldsa45", 1),
        made_up("npub").replace('Q', "P"),
    ] {
        let error = file(&format!("{own}\n{slip}")).skip_unusable().recipients().unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Malformed, Some(2)), "{slip}");
    }
}

#[test]
fn a_foreign_secret_key_is_skipped_and_guarded() {
    for foreign in secret_keys() {
        let both = file(&format!("{foreign}{}", KeyFile::of(&ours()).expose_secret()));
        assert_eq!(both.secret_key(None).unwrap().public(), ours().public().into());
        let mut keychain = Keychain::default();
        keychain.add_file("both", &both).unwrap();
        assert_eq!(keychain.take_notices().len(), 1);
        assert_eq!(file(&foreign).secret_keys(None).unwrap_err().kind(), ErrorKind::Unsupported);
        assert_eq!(
            both.clone().skip_unusable().recipients().unwrap_err().kind(),
            ErrorKind::SecretForPublic
        );
        assert!(both.unprotect(None).unwrap_err().cause().contains("another program"));

        let is_comment = |line: &&str| line.starts_with(['#', 'u']);
        let line = foreign.lines().find(|line| !is_comment(line)).unwrap();
        for saved in
            [foreign.clone(), foreign.replace('\n', " "), foreign.to_lowercase(), line.into()]
        {
            assert!(holds_secret_key(saved.as_bytes()).unwrap(), "{saved}");
        }
        assert!(
            looks_secret(&format!("./{line}")) && looks_secret(&format!("C:\\keys\\{line}")),
            "{line}"
        );
    }
}

#[test]
fn text_around_pem_never_hides_a_mistyped_key() {
    let own = ours().public().to_bech32();
    let pem = include_str!("../../../../testing/fuzz/seeds/keys/spki");
    let list = |text: &str| file(&format!("{text}\n{pem}")).skip_unusable().recipients();
    for prose in [
        "Alice",
        "subject=CN = ssh-gateway",
        "issuer=C = ES, CN = Autoridad de Certificacion Firmaprofesional CIF A62634068",
        "This is the key that we use on all of the new machines in the office today",
        "pub:\n    d4:ee:\n    2b",
        "    URI:http://example.org/a/very/long/path/to/a/list/of/revoked/certificates.crl",
    ] {
        assert_eq!(list(prose).unwrap().keys.len(), 1, "{prose}");
        assert!(list(&format!("{prose}\n{own}")).is_err(), "{prose}");
    }
    let words = "zebra walnut pumpkin giraffe lobster violin tornado kangaroo oyster muffin jaguar";
    for slip in [
        &own[1..],
        &own[..20],
        &format!("Bob: {}\n{}", &own[..35], &own[35..]),
        &format!("Bob: {}", &own[1..]),
        "bob ssh-ed25519 AAAAC3",
        &"ab ".repeat(31),
        &format!("  {0}\n  {0}", "1a".repeat(16)),
        "bob",
        "https://github.com/bob.keys",
        &format!("{words} volcan. acid"),
        &format!("{words} acid"),
        &format!("untrusted comment: bob {own}"),
        &format!(
            "untrusted comment: bob {own}\n{}",
            fixture("minisign.pub").lines().last().unwrap()
        ),
        &format!("alice valid-before=\"20200101\"\n{own}"),
        &format!(
            "ssh-rsa AAAA me{}",
            Spelling::Ssh.spell(&ours().public().into()).unwrap().replace(' ', "\t")
        ),
    ] {
        assert_eq!(list(slip).unwrap_err().line(), Some(1), "{slip}");
    }
}

#[test]
fn the_keys_that_are_skipped_are_limited() {
    let list = |count| {
        file(&("sk-\n".repeat(count) + &ours().public().to_bech32())).skip_unusable().recipients()
    };
    assert_eq!(list(1 << 16).unwrap().skipped.len(), 1 << 16);
    assert_eq!(list((1 << 16) + 1).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_keybase_user_name_is_named_and_not_repeated() {
    for name in [
        "@zoe_1",
        "zoe_1",
        "Zoe_1",
        "zoe_1@keybase",
        "keybase.io/zoe_1",
        "https://keybase.io/zoe_1",
    ] {
        for error in [
            parse_recipient(name).err(),
            parse_signer(name).err(),
            file(name).trusted_senders().err(),
        ] {
            let error = error.unwrap().to_string();
            assert!(error.contains("a key is needed") && error.contains("keybase.io/"), "{error}");
            assert!(!error.contains("zoe") && !error.contains("revoked"), "{error}");
        }
    }
}

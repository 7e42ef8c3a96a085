//! Key files as other tools write them, and ones that are given in the wrong place.

use crate::pty::Terminal;
use crate::room::{Room, repository};

/// With the keys of age 1.3, OpenSSH 10.5, minisign and signify.
fn with_foreign_keys() -> Room {
    let room = Room::new();
    let fixtures = repository().join("crates/saltpack-keys/tests/fixtures/foreign");
    room.ok(&format!("cp '{}'/* .", fixtures.display()));
    room
}

#[test]
fn a_foreign_secret_is_neither_replaced_nor_printed() {
    let room = with_foreign_keys();
    for name in ["age-pq", "age-plugin", "minisign", "minisign-plain", "signify"] {
        room.fails(
            1,
            &format!("saltpack sign -k bob.key note --overwrite -o {name}.key"),
            &["holds a secret key"],
        );
        let secret = room.read(&format!("{name}.key")).lines().last().unwrap().to_owned();
        for flag in ["-k ./", "-k ", "-k bob.key /tmp/"] {
            let error = room.fails(1, &format!("saltpack decrypt {flag}{secret} < note"), &[]);
            assert!(!error.contains(&secret[30..45]), "{error}");
        }
    }
}

#[test]
fn a_new_kind_of_key_does_not_spoil_its_file() {
    let room = with_foreign_keys();
    room.ok("cat ssh-mldsa.pub bob.pub > list; cat age-pq.key age-plugin.key bob.key > keys");
    room.says_hello(
        "saltpack encrypt --skip-unusable -R list note | saltpack decrypt -k keys",
        "another algorithm",
    );
    room.says_hello("saltpack sign -k keys note | saltpack verify --signers list", "signed by");
    room.ok("saltpack pubkey -k keys | cmp - bob.pub");
}

#[test]
fn pem_may_have_text_and_certificates_around_it() {
    if !testkit::has_program("openssl") {
        return;
    }
    let room = Room::new();
    room.ok("openssl genpkey -algorithm ed25519 -text -out text; openssl pkey -in text -out plain
        openssl pkey -in plain -pubout -text -out public; openssl pkey -in plain -aes128 -passout file:note -out locked
        openssl req -x509 -key plain -subj '/CN=Bob/O=The company that has a very long name' -out cert
        openssl pkcs12 -export -inkey plain -in cert -name 'Bob at work' -passout pass: |
            openssl pkcs12 -nodes -passin pass: -out bag
        cat plain cert > pair; openssl x509 -in cert -text | cat - locked > explained
        (cat plain; for n in $(seq 20); do cat cert; done) > chain");
    for name in ["text", "bag", "pair", "explained", "chain"] {
        let key = format!("-k {name} --key-passphrase-file note");
        for script in [
            format!("saltpack encrypt -R public note | saltpack decrypt -q {key}"),
            format!("saltpack sign {key} note | saltpack verify -q --signer=\"$(cat public)\""),
        ] {
            let ended = room.ok(&script);
            assert_eq!((&*ended.stdout, &*ended.stderr), ("hello\n", ""), "{script}");
        }
        room.ok(&format!("cmp <(saltpack pubkey {key}) <(saltpack pubkey -k public)"));
        room.fails(1, &format!("saltpack encrypt -R {name} note"), &["a secret key"]);
        room.fails(
            1,
            &format!("saltpack sign -k bob.key note --overwrite -o {name}"),
            &["holds a secret key"],
        );
    }
    room.fails(1, "saltpack pubkey -k cert", &["certificate"]);
}

#[test]
fn a_protected_key_file_is_not_shown_as_if_it_were_a_message() {
    let room = Room::new();
    room.ok("saltpack keygen --passphrase-file note -o locked; tail -n +2 locked > bare
        tail -1 alice.key > line; saltpack passwd line --new-passphrase-file note; sed -i /^#/d line
        saltpack encrypt --passphrase-file note -a --wrap 80 <(printf %157s hello) -o same-length
        saltpack encrypt -R bob.pub -a -o sent < alice.key");
    let decrypt = "saltpack decrypt -q --passphrase-file note";
    for script in [
        "saltpack decrypt locked".into(),
        format!("{decrypt} bare"),
        format!("{decrypt} line"),
        format!("(cat locked; sleep 0.3) | {decrypt}"),
    ] {
        let screen = Terminal::run(&room, &script).ends_with(1, "this is a key file");
        assert!(!screen.contains("SECRET"), "{screen}");
    }
    for name in ["locked", "bare"] {
        room.refuses(&format!("{decrypt} {name}"), &["this is a key file"]);
        assert!(room.ok(&format!("{decrypt} < {name}")).stdout.contains("SALTPACK-SECRET-KEY-1"));
    }
    Terminal::run(&room, &format!("{decrypt} same-length")).ends_with(0, "hello");
    Terminal::run(&room, "saltpack decrypt -k bob.key sent").ends_with(0, "SECRET-KEY");
}

//! Secret keys in the environment, in PEM, in exports, and several at once.

use crate::pty::Terminal;
use crate::room::{Room, repository};

#[test]
fn the_environment_gives_a_key_to_all_but_encrypt() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note -o m; saltpack encrypt -R alice.pub note -o hers");
    for key in ["SALTPACK_KEY=$(cat bob.key)", "SALTPACK_KEY= SALTPACK_KEY_FILE=bob.key"] {
        let with = |script: &str| format!("export {key}; {script}");
        room.says_hello(&with("saltpack decrypt m"), "");
        room.says_hello(&with("saltpack decrypt -k alice.key hers"), "");
        room.fails(1, &with("saltpack decrypt -k alice.key m"), &[]);
        room.says_hello(&with("saltpack sign note | saltpack verify --signers bob.pub"), "");
        room.says_hello(&with("saltpack signcrypt -R bob.pub note | saltpack decrypt"), "signed");
        for command in ["encrypt", "signcrypt --anonymous"] {
            let script = format!("saltpack {command} -R bob.pub note | saltpack decrypt");
            room.says_hello(&with(&script), "anonymous");
        }
        room.ok(&with("saltpack pubkey | cmp - bob.pub"));
    }
    for command in ["sign note", "pubkey", "signcrypt -R bob.pub note"] {
        room.fails(2, &format!("saltpack {command}"), &["-k FILE", "SALTPACK_KEY_FILE"]);
    }
    room.fails(2, "SALTPACK_KEY=a SALTPACK_KEY_FILE=b saltpack pubkey", &["both"]);
    room.fails(1, "SALTPACK_KEY=bob.key saltpack pubkey", &["use SALTPACK_KEY_FILE"]);
    room.fails(1, "SALTPACK_KEY_FILE=bob.key saltpack decrypt m -o bob.key", &[]);

    let secret = room.read("bob.key").split_off(110);
    for script in ["SALTPACK_KEY_FILE=$(cat bob.key)", "SALTPACK_KEY=$(cat bob.key)x"] {
        let error = room.fails(1, &format!("{script} saltpack pubkey"), &["SALTPACK_KEY"]);
        assert!(!error.contains(&secret));
    }
}

#[test]
fn a_key_survives_the_loss_of_its_line_ends() {
    if !["ssh-keygen", "openssl", "age-keygen"].into_iter().all(testkit::has_program) {
        return;
    }
    let room = Room::new();
    room.ok("ssh-keygen -qt ed25519 -N '' -f ssh; openssl genpkey -algorithm ed25519 -out pem
        age-keygen -o age; saltpack keygen --key-passphrase-file note -o locked");
    for name in ["ssh", "pem", "age", "bob.key", "locked"] {
        let pubkey = "saltpack pubkey --key-passphrase-file note";
        let public = room.ok(&format!("{pubkey} -k {name}")).stdout;
        for separator in [" ", "", r"\n", r"\r\n"] {
            let joined = room.read(name).replace('\n', separator);
            let ended = room.ok(&format!("SALTPACK_KEY='{joined}' {pubkey}"));
            assert_eq!(ended.stdout, public, "{name} with {separator:?}");
        }
    }
}

#[test]
fn keys_from_openssl_work() {
    if !testkit::has_program("openssl") {
        return;
    }
    let room = Room::new();
    for name in ["ed25519", "x25519"] {
        room.ok(&format!("openssl genpkey -algorithm {name} -out {name}; openssl pkey -in {name} -pubout -out {name}.pub"));
        room.says_hello(
            &format!("saltpack encrypt -R {name}.pub note | saltpack decrypt -k {name}"),
            "",
        );
        room.says_hello(&format!(r#"saltpack encrypt --recipient="$(cat {name}.pub)" note | saltpack decrypt -k {name}"#), "");
        let theirs = format!(
            r"openssl pkey -in {name} -pubout -outform der | tail -c 32 | od -An -vtx1 | tr -d ' \n'"
        );
        let ours = room.ok(&format!("saltpack pubkey -k {name} --as hex")).stdout;
        assert_eq!(ours.trim(), room.ok(&theirs).stdout);
        room.fails(1, &format!("saltpack encrypt -R {name} note"), &["a secret key"]);
        room.fails(
            1,
            &format!("sed '2s/....$//' {name} > cut; saltpack pubkey -k cut"),
            &["damaged"],
        );
    }
    room.says_hello("saltpack sign -k ed25519 note | saltpack verify --signers ed25519.pub", "");
    room.fails(1, "saltpack sign -k x25519 note", &["cannot sign"]);
    for how in ["", "-scrypt", "-v2 des3", "-v2 aes128 -v2prf hmacWithSHA1"] {
        room.ok(&format!("openssl pkcs8 -topk8 {how} -in ed25519 -passout file:note -out locked
            saltpack pubkey -k locked --key-passphrase-file note | cmp - <(saltpack pubkey -k ed25519.pub)"));
        room.fails(1, "saltpack pubkey -k locked --key-passphrase-file bob.pub", &["is wrong"]);
    }
    room.ok("openssl genpkey -algorithm ed448 -out ed448; openssl genrsa -out rsa 1024");
    room.fails(1, "saltpack pubkey -k ed448", &["another algorithm"]);
    room.fails(1, "saltpack pubkey -k rsa", &["an RSA key"]);
}

#[test]
fn a_keys_pub_export_is_tried_with_the_empty_password_first() {
    let room = Room::new();
    let exports = repository().join("crates/saltpack-keys/tests/fixtures/keys-pub");
    room.ok(&format!("cp '{}'/* .; saltpack encrypt -R map-public note -o m", exports.display()));
    room.says_hello("saltpack decrypt -k edx25519 m", "");
    Terminal::run(&room, "saltpack decrypt -k edx25519-password m")
        .answer("assphrase", "se\u{301}same")
        .ends_with(0, "hello");
    room.fails(1, "saltpack decrypt -k edx25519 m --overwrite -o map", &["secret key"]);
}

#[test]
fn a_protected_key_is_unlocked_only_if_no_other_fits() {
    if !testkit::has_program("ssh-keygen") {
        return;
    }
    let room = Room::new();
    room.ok("ssh-keygen -qt ed25519 -N hello -f locked; ssh-keygen -qt rsa -b 1024 -N other -f rsa
        saltpack encrypt -R bob.pub note -o m; saltpack encrypt -R locked.pub note -o guarded
        cat locked rsa bob.key > all");
    for keys in ["-k locked -k rsa -k bob.key", "-k all"] {
        room.says_hello(&format!("saltpack decrypt {keys} m"), "RSA key");
        room.fails(1, &format!("saltpack decrypt {keys} guarded"), &["--key-passphrase-file"]);
        room.says_hello(&format!("saltpack decrypt {keys} --key-passphrase-file note guarded"), "");
    }
    room.fails(1, "saltpack decrypt -k rsa m", &["error: rsa: line 1: this is an RSA key"]);
}

#[test]
fn a_wrong_passphrase_for_a_message_is_asked_for_again() {
    let room = Room::new();
    room.ok("echo sesame > pass; saltpack encrypt --passphrase-file pass note -o m");
    let asked = |answers: &[&str]| {
        let terminal = Terminal::run(&room, "saltpack decrypt m");
        answers.iter().fold(terminal, |terminal, answer| terminal.answer("Passphrase", answer))
    };
    asked(&["no", "sesame"]).ends_with(0, "hello");
    asked(&["no", "never", "not at all"]).ends_with(1, "error: the passphrase is wrong");
}

#[test]
fn a_key_in_the_environment_never_stands_in_the_way_of_a_passphrase() {
    let room = Room::new();
    room.ok(
        "saltpack encrypt --passphrase-file note note -o m; saltpack encrypt -R bob.pub note -o his
        saltpack keygen --key-passphrase-file bob.pub -o locked",
    );
    for name in ["bob.pub", "note", "gone", "locked"] {
        Terminal::run(&room, &format!("SALTPACK_KEY_FILE={name} saltpack decrypt m"))
            .answer("Passphrase", "hello")
            .ends_with(0, "hello");
        room.fails(1, &format!("SALTPACK_KEY_FILE={name} saltpack decrypt his"), &[name]);
    }
}

#[test]
fn the_key_in_the_environment_opens_nothing_once_another_way_is_named() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note -o planted; printf 'cafe:%064d' 7 > shared");
    for command in ["decrypt", "reencrypt -R bob.pub"] {
        for flags in ["--passphrase-file note", "--passphrase", "--shared-key shared"] {
            let script = format!("SALTPACK_KEY_FILE=bob.key saltpack {command} {flags} planted");
            room.refuses(&script, &["no key"]);
        }
    }
}

#[test]
fn a_comment_stays_a_comment() {
    let room = Room::new();
    room.ok(
        r#"echo "$(tail -1 bob.key) # C:\keys\new" > path; saltpack pubkey -k path | cmp - bob.pub
        echo '# public key: revoked, do not use' $(tail -1 bob.key) > revoked"#,
    );
    room.fails(1, "saltpack pubkey -k revoked", &["no secret key"]);
}

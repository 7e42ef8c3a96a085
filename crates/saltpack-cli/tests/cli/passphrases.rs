//! Passphrases from files.

use crate::room::Room;

/// With a key `locked` under the passphrase in `pass`.
fn furnished() -> Room {
    let room = Room::new();
    room.ok("echo sesame > pass; saltpack keygen --key-passphrase-file pass -o locked; saltpack pubkey -k locked --passphrase-file pass -o locked.pub");
    room
}

#[test]
fn the_passphrase_of_a_key_is_never_tried_on_a_message() {
    let room = furnished();
    let key = "-k locked --key-passphrase-file pass";
    room.fails(1, "saltpack pubkey -k locked", &["--key-passphrase-file"]);
    room.says_hello(
        &format!("saltpack signcrypt {key} -R locked.pub note | saltpack decrypt {key}"),
        "signed",
    );
    room.ok("saltpack encrypt --passphrase-file pass note -o guess");
    room.fails(1, &format!("saltpack decrypt {key} guess"), &["a passphrase is needed"]);
    room.says_hello("saltpack decrypt -k locked --passphrase-file pass guess", "");

    room.ok(&format!("saltpack signcrypt {key} --passphrase --passphrase-file note note -o both"));
    room.says_hello(&format!("saltpack decrypt {key} --passphrase-file note both"), "signed");
    room.fails(2, "saltpack encrypt --key-passphrase-file pass note", &["no recipient"]);
}

#[test]
fn the_passphrase_of_a_message_never_unlocks_a_key() {
    let room = furnished();
    room.ok("saltpack encrypt -R locked.pub note -o m");
    for command in ["decrypt m", "reencrypt -R locked.pub m", "signcrypt --passphrase note"] {
        let script = format!("saltpack {command} -k locked --passphrase-file pass");
        room.refuses(&script, &["--key-passphrase-file"]);
    }
}

#[test]
fn a_passphrase_file_beside_a_key_or_a_recipient_needs_the_flag() {
    let room = furnished();
    for command in [
        "encrypt -R bob.pub",
        "signcrypt -k locked -R bob.pub",
        "signcrypt -k locked",
        "signcrypt --anonymous -R bob.pub",
    ] {
        let script = format!("saltpack {command} --passphrase-file pass note");
        room.fails(2, &script, &["add --passphrase", "--key-passphrase-file"]);
    }
    let script = "saltpack encrypt -R bob.pub --passphrase --passphrase-file pass note -o m";
    assert_eq!(room.ok(script).stderr, "");
    room.says_hello("saltpack decrypt --passphrase-file pass m", "anonymous");
    room.says_hello("saltpack decrypt -k bob.key m", "anonymous");
}

#[test]
fn encrypt_never_signs() {
    let room = Room::new();
    for flags in ["--passphrase", "--passphrase-file note", "--passphrase --passphrase-file note"] {
        let script = format!("saltpack encrypt -k alice.key -R bob.pub {flags} note");
        room.fails(2, &script, &["saltpack signcrypt --passphrase"]);
    }
}

#[test]
fn a_wrong_passphrase_with_a_space_at_an_end_says_so() {
    let room = furnished();
    room.ok("echo 'sesame ' > spaced; saltpack encrypt --passphrase-file pass note -o m");
    for command in ["decrypt m --passphrase-file", "pubkey -k locked --key-passphrase-file"] {
        room.fails(1, &format!("saltpack {command} spaced"), &["is wrong", "ends with a space"]);
        assert!(
            !room.fails(1, &format!("saltpack {command} note"), &["is wrong"]).contains("space")
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_lack_of_memory_is_not_blamed_on_the_message() {
    let room = furnished();
    room.ok("saltpack encrypt -a --passphrase-file pass note -o m");
    for command in ["decrypt m", "pubkey -k locked", "encrypt note"] {
        let script = format!("ulimit -v 200000; saltpack {command} --passphrase-file pass");
        assert!(!room.fails(1, &script, &["not enough memory", "256 MiB"]).contains("copy"));
    }
}

#[test]
fn an_ssh_key_opens_under_every_cipher_of_openssh() {
    if !testkit::has_program("ssh-keygen") {
        return;
    }
    let room = furnished();
    let ciphers = room.ok("ssh -Q cipher").stdout;
    assert!(ciphers.contains("3des-cbc"));
    for cipher in ciphers.lines() {
        room.ok(&format!("ssh-keygen -qt ed25519 -a 1 -N sesame -Z {cipher} -f {cipher}"));
        let pubkey = format!("saltpack pubkey --as ssh -k {cipher} --key-passphrase-file");
        let public = room.ok(&format!("{pubkey} pass")).stdout;
        assert!(room.read(&format!("{cipher}.pub")).starts_with(public.trim()));
        room.fails(1, &format!("{pubkey} note"), &["passphrase is wrong"]);
    }
}

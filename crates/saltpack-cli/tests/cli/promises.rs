//! What a release has written keeps opening, and a change of the help shows in a diff.

use crate::room::{Room, repository};

#[test]
fn the_files_of_the_first_release_open() {
    let room = Room::empty();
    room.ok(&format!(
        "cp '{}'/tests/fixtures/* .; echo 'This opens in every release.' > text",
        env!("CARGO_MANIFEST_DIR")
    ));
    let plain = "kex166a02yrjk52rc3rrwrhrkvt93rm4w7rgktjdemyw7lprg8r60xysxfl2d5";
    for script in [
        "saltpack decrypt --passphrase-file passphrase.txt to-passphrase.txt".into(),
        format!(
            "saltpack decrypt -k protected.key --key-passphrase-file passphrase.txt --sender {plain} encrypted.bin"
        ),
        format!("saltpack decrypt -k plain.key --sender {plain} signcrypted.bin"),
        format!("saltpack verify --signer {plain} signed.bin"),
        format!("saltpack verify --signer {plain} --signature detached.txt text; cat text"),
    ] {
        assert_eq!(room.ok(&script).stdout, "This opens in every release.\n");
    }
}

#[test]
fn the_first_post_quantum_files_open() {
    let room = Room::empty();
    room.ok(&format!("cp '{}'/tests/fixtures/* .", env!("CARGO_MANIFEST_DIR")));
    let plain = "kex166a02yrjk52rc3rrwrhrkvt93rm4w7rgktjdemyw7lprg8r60xysxfl2d5";
    for key in
        ["post-quantum.key", "post-quantum-protected.key --key-passphrase-file passphrase.txt"]
    {
        for message in
            [&format!("--sender {plain} post-quantum-signed.bin"), "post-quantum-anonymous.txt"]
        {
            let opened = room.ok(&format!("saltpack decrypt -k {key} {message}"));
            assert_eq!(opened.stdout, "This opens in every release.\n");
        }
    }
}

#[test]
fn a_protected_key_in_bare_hex_decrypts_and_can_be_labelled() {
    let room = Room::empty();
    room.ok(&format!("cp '{}'/tests/fixtures/* .; chmod u+w *", env!("CARGO_MANIFEST_DIR")));
    let key = "protected-hex.key --key-passphrase-file passphrase.txt";
    let opened = room.ok(&format!("saltpack decrypt -k {key} to-hex.bin"));
    assert_eq!(opened.stdout, "This opens in every release.\n");

    room.refuses(&format!("saltpack pubkey -k {key}"), &["x25519-secret:"]);
    let comment = room.read("protected-hex.key").lines().next().unwrap().to_owned();
    let public = room.ok(&format!(
        "saltpack passwd --remove {key}; sed '/^#/!s/^/x25519-secret:/' protected-hex.key | saltpack pubkey -k -"
    ));
    assert_eq!(comment, format!("# public key: {}", public.stdout.trim()));
}

#[test]
fn the_version_comes_first_and_then_the_back_end() {
    let cipher =
        if cfg!(feature = "fast-secretbox") { ", with fast-secretbox from dryoc" } else { "" };
    let expected =
        format!("saltpack {} ({}{cipher})\n", env!("CARGO_PKG_VERSION"), saltpack::crypto::BACKEND);
    assert_eq!(Room::empty().ok("saltpack --version").stdout, expected);
}

/// To write the snapshot, run this with `UPDATE_SNAPSHOTS=1`.
#[test]
fn the_help_is_as_in_its_snapshot() {
    let script = r#"for command in '' $(saltpack --help | sed -n 's/^  \([a-z]*\)  .*/\1/p' | grep -v help); do
        echo \$ saltpack $command --help; saltpack $command --help; echo; done"#;
    let help = Room::empty().ok(script).stdout;
    let file = repository().join("testing/api/help.txt");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return std::fs::write(file, help).unwrap();
    }
    let snapshot = std::fs::read_to_string(&file).unwrap();
    assert!(help == snapshot, "the help has changed: run this test with UPDATE_SNAPSHOTS=1");
}

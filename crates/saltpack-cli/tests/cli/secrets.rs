//! A secret in the wrong place is never repeated.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use saltpack::keys::KeyFile;
use saltpack::{BoxPublicKey, SigningSecretKey};

use crate::room::Room;

const BASE64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// From the BIP-39 list, and in no message of the command.
const WORDS: [&str; 8] =
    ["zebra", "walnut", "pumpkin", "giraffe", "lobster", "violin", "tornado", "kangaroo"];

/// A secret, and the parts of it that must not be shown.
fn secrets(seed: &[u8; 32]) -> Vec<(String, Vec<String>)> {
    let key = SigningSecretKey::from_seed(seed);
    let file = KeyFile::of(&key).expose_secret().to_owned();
    let line = file.lines().last().unwrap();
    let (bech32, hex) = (&line[21..], BoxPublicKey::from_bytes(seed).to_hex());
    let bytes = saltpack::crypto::sha512(&[seed]);
    let base64 = bytes[1..].iter().map(|byte| char::from(BASE64[*byte as usize % 64]));
    // With a slash first, it would name an output outside the test's folder.
    let base64: String = ['Q'].into_iter().chain(base64.skip(1)).chain(['+']).collect();
    let words: Vec<_> = seed[..13].iter().map(|byte| WORDS[*byte as usize % 8]).collect();
    let pem = |kind| format!("-----BEGIN {kind}-----\n{base64}\n{base64}=\n-----END {kind}-----");
    let pieces = |text: &str| (0..text.len() - 10).map(|at| text[at..at + 10].to_owned()).collect();
    let words_used = || words.iter().map(|word| word.to_string()).collect();
    vec![
        (line.into(), pieces(bech32)),
        (file.clone(), pieces(bech32)),
        (format!("AGE-SECRET-KEY-1{bech32}"), pieces(bech32)),
        (hex.clone(), pieces(&hex)),
        (format!("{hex}{}", key.public().to_hex()), pieces(&hex)),
        (format!("ed25519-secret:{hex}"), pieces(&hex)),
        (format!("cafe:{hex}"), pieces(&hex)),
        (pem("OPENSSH PRIVATE KEY"), pieces(&base64)),
        (pem("PRIVATE KEY"), pieces(&base64)),
        (format!("BEGIN X25519 KEY MESSAGE. {hex}. END X25519 KEY MESSAGE."), pieces(&hex)),
        (base64.clone(), pieces(&base64)),
        (words.join(" "), words_used()),
        (words.join("\n"), words_used()),
    ]
}

/// Each subcommand with arguments that work, and with `{}` in each place where one can stand.
fn command_lines(room: &Room) -> BTreeSet<Vec<String>> {
    let working = [
        "keygen",
        "pubkey -k bob.key",
        "passwd --remove alice.key",
        "encrypt -a -R bob.pub note",
        "signcrypt -a -R bob.pub -k bob.key note",
        "decrypt -k bob.key m",
        "edit -k bob.key -R bob.pub m",
        "reencrypt -k bob.key -R bob.pub m",
        "sign -a -k bob.key note",
        "verify --any-signer s",
        "armor m",
        "dearmor s",
        "inspect m",
        "completions bash",
        "manpages note/man",
        "help sign",
    ];
    let help = room.ok("saltpack --help").stdout;
    let commands = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    assert_eq!(commands.lines().count(), working.len(), "a subcommand is missing here");

    let mut lines = BTreeSet::new();
    for line in working {
        let words: Vec<String> = line.split(' ').map(Into::into).collect();
        let with = |range: std::ops::Range<usize>, new: &[&str]| {
            let mut words = words.clone();
            words.splice(range, new.iter().map(|word| word.to_string()));
            words
        };
        for index in 0..words.len() {
            lines.extend([with(index..index + 1, &["{}"]), with(index + 1..index + 1, &["{}"])]);
        }
        lines.insert(with(words.len().max(2) - 1..words.len(), &["--", "{}"]));
        let help = room.run(&format!("saltpack {} --help", words[0])).stdout;
        let flags = help.lines().filter_map(|line| line.trim().split("  ").next());
        let flags =
            flags.filter(|line| line.starts_with('-')).flat_map(|line| line.split([',', ' ', '[']));
        for flag in flags.filter(|flag| flag.starts_with('-') && !["-h", "--help"].contains(flag)) {
            let joined = format!("{flag}{}{{}}", if flag.len() == 2 { "" } else { "=" });
            lines.extend([with(1..1, &[flag, "{}"]), with(1..1, &[&joined])]);
        }
    }
    lines
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..testkit::seeded(2) })]

    #[test]
    fn no_secret_key_in_any_argument_is_shown(seed: [u8; 32]) {
        let room = Room::new();
        room.ok("saltpack encrypt -R bob.pub note -o m; saltpack sign -a -k bob.key note -o s");
        for line in command_lines(&room) {
            for (secret, parts) in secrets(&seed) {
                let quoted: Vec<_> = line.iter().map(|word| word.replace("{}", &secret)).collect();
                let unquoted = quoted.iter().flat_map(|word| word.split_whitespace()).map(Into::into);
                for arguments in BTreeSet::from([unquoted.collect(), quoted.clone()]) {
                    let mut command = match line.iter().any(|word| word.starts_with("--pa") || word.starts_with("--new-pa") || word == "passwd") {
                        // These may prompt, and must not find the terminal of whoever runs the test.
                        true => room.command(r#"exec saltpack "$@""#),
                        false => Command::new(env!("CARGO_BIN_EXE_saltpack")),
                    };
                    command.args((command.get_program() == "perl").then_some("saltpack"));
                    command.args(&arguments).current_dir(room.path(".")).env("VISUAL", "true").env("GNUPGHOME", room.path("note")).stdin(Stdio::null());
                    let output = command.output().unwrap();
                    let shown = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
                    prop_assert!(output.status.code().is_some_and(|status| status <= 2));
                    prop_assert!(!parts.iter().any(|part| shown.contains(part)), "{arguments:?}: {shown}");
                    // An output may have got the secret as its name.
                    let made = room.path(secret.split('/').next().unwrap());
                    _ = std::fs::remove_file(&made).or_else(|_| std::fs::remove_dir_all(&made));
                }
            }
        }
    }
}

#[test]
fn a_passphrase_given_in_place_of_a_file_is_not_shown() {
    let room = Room::new();
    for arguments in [
        "--passphrase hunter2",
        "--passphrase hunter2 note",
        "--passphrase -a -q hunter2",
        "note --passphrase hunter2",
        "--passphrase=hunter2",
        "note --passphrase-file hunter2",
        "note -R bob.pub --key-passphrase-file=hunter2",
    ] {
        let ended = room.run(&format!("saltpack encrypt {arguments}"));
        assert!(ended.status != Some(0) && !ended.stderr.contains("hunter2"), "{ended:?}");
    }
    for arguments in ["hunter2", "bob.key hunter2", "bob.key --new-passphrase-file hunter2"] {
        let ended = room.run(&format!("saltpack passwd {arguments}"));
        assert!(ended.status != Some(0) && !ended.stderr.contains("hunter2"), "{ended:?}");
    }
}

#[test]
fn an_ordinary_mistake_is_still_named() {
    let room = Room::new();
    room.fails(2, "saltpack encrpyt", &["'encrpyt'", "'encrypt'"]);
    room.fails(2, "saltpack encrypt --recipent x", &["'--recipent'", "'--recipient'"]);
    room.fails(2, "saltpack sign -k bob.key note second.txt", &["'second.txt'"]);
    room.fails(2, "saltpack pubkey -k bob.key --as pgp", &["'pgp'"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_process_cannot_be_dumped() {
    if testkit::has_program("strace") {
        let calls = Room::empty().ok("strace -e trace=prctl saltpack --version").stderr;
        assert!(calls.contains("prctl(PR_SET_DUMPABLE, SUID_DUMP_DISABLE) = 0"), "{calls}");
    }
}

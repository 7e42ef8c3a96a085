//! What a release has written keeps opening, and what its help has offered stays.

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
            "saltpack decrypt -k protected.key --passphrase-file passphrase.txt --sender {plain} encrypted.bin"
        ),
        format!("saltpack decrypt -k plain.key --sender {plain} signcrypted.bin"),
        format!("saltpack verify --signer {plain} signed.bin"),
        format!("saltpack verify --signer {plain} --signature detached.txt text; cat text"),
    ] {
        assert_eq!(room.ok(&script).stdout, "This opens in every release.\n");
    }
}

#[test]
fn the_version_comes_first_and_then_the_back_end() {
    let cipher =
        if cfg!(feature = "fast-secretbox") { ", with fast-secretbox from dryoc" } else { "" };
    let expected =
        format!("saltpack {} ({}{cipher})\n", env!("CARGO_PKG_VERSION"), saltpack::crypto::BACKEND);
    assert_eq!(Room::empty().ok("saltpack --version").stdout, expected);
}

/// Each command, and each of its flags with its value and its choices.
fn offered(help: &str) -> Vec<String> {
    let (mut command, mut items) = ("", Vec::new());
    for line in help.lines().map(str::trim) {
        if let Some(words) = line.strip_prefix("$ ") {
            command = words;
            items.push(command.to_owned());
        } else if line.starts_with('-') {
            let flag = line.split("  ").next().unwrap_or_default();
            let choices = line
                .split_once("[possible values: ")
                .map_or("", |(_, choices)| choices.trim_end_matches(']'));
            items.extend(flag.split(", ").map(|form| format!("{command}: {form}")));
            items.extend(choices.split(", ").map(|choice| {
                format!("{command}: {} {choice}", flag.rsplit(", ").next().unwrap_or_default())
            }));
        }
    }
    items
}

/// To take additions into the snapshot, run this with `UPDATE_SNAPSHOTS=1`.
#[test]
fn nothing_leaves_the_help() {
    let script = r#"for command in '' $(saltpack --help | sed -n 's/^  \([a-z]*\)  .*/\1/p' | grep -v help); do
        echo \$ saltpack $command --help; saltpack $command --help; echo; done"#;
    let (help, file) = (Room::empty().ok(script).stdout, repository().join("testing/api/help.txt"));
    let (snapshot, now) = (std::fs::read_to_string(&file).unwrap(), offered(&help));
    let gone: Vec<_> = offered(&snapshot).into_iter().filter(|item| !now.contains(item)).collect();
    assert!(gone.is_empty(), "scripts may rely on these: {gone:#?}");
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        return std::fs::write(file, help).unwrap();
    }
    assert!(help == snapshot, "the help has changed: run this test with UPDATE_SNAPSHOTS=1");
}

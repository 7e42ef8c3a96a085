//! The checker passes the published vectors, and catches each kind of wrong entry.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

fn published() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../test-vectors")
}

fn xtask(arguments: &[&str], folder: Option<&Path>) -> Result<String, String> {
    let output =
        Command::new(env!("CARGO_BIN_EXE_xtask")).args(arguments).args(folder).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    if output.status.success() { Ok(text) } else { Err(text) }
}

fn check(folder: &Path) -> Result<String, String> {
    xtask(&["vectors", "check"], Some(folder))
}

/// Checks one published line of `index`, after `change`.
fn check_changed(index: &str, name: &str, change: &Value) -> Result<String, String> {
    let (source, folder) = (published().join("generated"), tempfile::tempdir().unwrap());
    let lines = fs::read_to_string(source.join(index)).unwrap();
    let mut entry: Value = serde_json::from_str(
        lines.lines().find(|line| line.contains(&format!("\"{name}\""))).unwrap(),
    )
    .unwrap();
    for (pointer, value) in change.as_object().unwrap() {
        *pointer.split('/').fold(&mut entry, |entry, key| &mut entry[key]) = value.clone();
    }
    if let Some(file) = entry["file"].as_str() {
        fs::copy(source.join(name), folder.path().join(file)).unwrap();
    }
    fs::write(folder.path().join(index), entry.to_string()).unwrap();
    check(folder.path())
}

#[test]
fn our_vectors_and_the_messages_recorded_from_peers_pass() {
    let report = check(&published()).unwrap();
    assert!(
        ["generated/index", "generated/basex", "recorded/index"]
            .iter()
            .all(|file| report.contains(file)),
        "{report}"
    );
}

#[test]
fn the_published_files_are_what_the_generator_writes() {
    xtask(&["vectors", "generate", "--check"], None).unwrap();
}

#[test]
fn each_kind_of_wrong_entry_is_caught() {
    let (good, bad, key) =
        ("encrypt-v2-known-1-bytes.bin", "encrypt-v2-last-byte-missing.bin", "11".repeat(32));
    for (file, change, complaint) in [
        (good, json!({"length": 2}), "text differs"),
        (good, json!({"length": null}), "no length"),
        (good, json!({"sender": key}), "sender differs"),
        (good, json!({"sender": null}), "sender differs"),
        (good, json!({"expect": ["forged"], "writer": null, "length": null}), "it opened"),
        (good, json!({"expect": ["broken"]}), "known classes"),
        (good, json!({"writer/payload_key": key}), "known answer"),
        (good, json!({"format": "signcrypt"}), "not signcrypt"),
        (good, json!({"format": "pgp"}), "unknown variant"),
        (good, json!({"lenght": 1}), "is unknown"),
        (good, json!({"file": "binary.txt"}), "its ending"),
        (good, json!({"secret_keys": ["11"]}), "not 32"),
        (bad, json!({"expect": ["ok"]}), "it is truncated"),
        (bad, json!({"expect": ["forged", "limit"]}), "it is truncated"),
        (bad, json!({"release_at_most": 99}), "were released"),
        ("detached-v1-known-1-bytes.bin", json!({"signed_length": 2}), "it is forged"),
        ("box-stream-known-1-bytes.bin", json!({"stream_key": "11".repeat(56)}), "it is forged"),
    ] {
        check_changed("index.jsonl", file, &json!({})).unwrap();
        let report = check_changed("index.jsonl", file, &change).unwrap_err();
        assert!(report.contains(complaint), "{change}: {report}");
    }
    for change in [
        json!({"block_chars": 9}),
        json!({"valid": [["01", "002"]]}),
        json!({"invalid": [["777", "length"]]}),
        json!({"invalid": [["001", "symbol"]]}),
    ] {
        assert!(
            check_changed("basex.jsonl", "octal", &change).unwrap_err().contains("FAILED octal")
        );
    }
}

#[test]
fn a_folder_without_vectors_fails() {
    let folder = tempfile::tempdir().unwrap();
    assert!(check(folder.path()).unwrap_err().contains("no vectors"));
    fs::write(folder.path().join("index.jsonl"), "\n").unwrap();
    assert!(check(folder.path()).unwrap_err().contains("no vectors"));
}

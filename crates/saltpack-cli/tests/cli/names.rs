//! How files and keys are named in notes, errors and reports.

use serde_json::Value;

use crate::room::Room;

fn inputs_in_report(room: &Room) -> Vec<String> {
    let report = room.read("r");
    let lines = report.split(['\n', '\u{85}', '\u{2028}', '\u{2029}']);
    let records = lines.map(|line| serde_json::from_str::<Value>(line).unwrap());
    records.map(|record| record["input"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_file_that_exists_is_called_by_its_name_and_so_is_one_named_after_it() {
    let room = Room::new();
    for name in [
        "The minutes from the annual general meeting and the report from the outgoing treasurer",
        "sha256-9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08",
        "QmYwAPJzv5CZsnA625s3Xf2nemtYgPpHdWEz79ojWnPbdG",
        "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
    ] {
        let verify = format!("saltpack verify --signers bob.pub --report r --each note '{name}'");
        assert!(!room.fails(1, &verify, &["may be a secret"]).contains(name));
        room.ok(&format!("cp note '{name}'"));
        room.fails(1, &verify, &[&format!("{name}: it has no signature"), &format!("{name}.sig")]);
        assert_eq!(inputs_in_report(&room), ["note", name]);
        room.fails(2, &format!("saltpack sign -k bob.key note '{name}'"), &[name]);
    }
}

#[test]
fn a_record_stays_on_one_line_for_any_reader() {
    let room = Room::new();
    let names = ["a\u{2028}b", "c\u{85}d", "e\u{2029}f", "g\nh"];
    for name in names {
        std::fs::write(room.path(name), "").unwrap();
    }
    let quoted = names.map(|name| format!("'{name}'")).join(" ");
    room.fails(1, &format!("saltpack decrypt --check -k bob.key --report r {quoted}"), &[]);
    assert_eq!(inputs_in_report(&room), names);
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf_8_stay_distinct() {
    let room = Room::new();
    let script = r"touch $'a\xfe' $'a\xff'; saltpack decrypt --check -k bob.key --report r a?";
    room.fails(1, script, &[r"a\xFE", r"a\xFF"]);
    assert_eq!(inputs_in_report(&room), [r#""a\xFE""#, r#""a\xFF""#]);
}

#[test]
fn a_keybase_id_is_shown_only_for_keybase_and_on_inspection() {
    let room = Room::new();
    let key = room.read("alice.pub");
    let id = room.ok("saltpack pubkey -k alice.pub --as keybase").stdout;
    let with_id = format!("{key} (ID {})", id.trim());
    for (flags, signer) in [("", &key), ("--brand ACME", &key), ("--brand KEYBASE", &with_id)] {
        let sign = format!("saltpack sign -k alice.key {flags} note");
        let note = room.ok(&format!("{sign} | saltpack verify --any-signer")).stderr;
        assert_eq!(note, format!("saltpack: signed by {signer}\n"));
        assert!(room.ok(&format!("{sign} | saltpack inspect")).stdout.contains(&with_id));
    }
}

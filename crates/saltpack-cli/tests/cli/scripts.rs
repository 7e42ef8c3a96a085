//! `--report`.

use serde_json::{Value, json};

use crate::pty::Terminal;
use crate::room::{Room, repository};

/// With `m` and `signed` from Alice, whom `trusted` lists.
fn furnished() -> Room {
    let room = Room::new();
    room.ok("saltpack encrypt -k alice.key -R bob.pub note -o m; saltpack sign -a -k alice.key note -o signed
        echo \"$(cat alice.pub) # Alice\" > trusted");
    room
}

/// Runs `script`, which writes the report `r`.
fn report(room: &Room, status: i32, script: &str) -> Vec<Value> {
    let stale = json!({ "input": "stale", "ok": true, "signers": [], "other_content": false });
    std::fs::write(room.path("r"), stale.to_string()).unwrap();
    let ended = room.run(&format!("{script} --report r"));
    assert_eq!(ended.status, Some(status), "{script}\n{ended:?}");
    room.read("r").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_success_names_its_sender() {
    let room = furnished();
    let alice = |kind| json!({ "kind": kind, "key": room.read("alice.pub"), "name": "Alice" });
    assert_eq!(
        report(&room, 0, "saltpack decrypt -k bob.key --senders trusted m"),
        [json!({
            "input": "m", "ok": true, "error": null, "mode": "encryption",
            "sender": alice("deniable"), "signers": [], "other_content": false,
        })]
    );
    assert_eq!(
        report(&room, 0, "cat note signed | saltpack verify --signers trusted --message 1"),
        [json!({
            "input": "-", "ok": true, "error": null, "mode": "attached-signature",
            "sender": alice("signed"), "signers": [alice("signed")], "other_content": true,
        })]
    );
    let anonymous =
        &report(&room, 0, "saltpack encrypt -R bob.pub note | saltpack decrypt -k bob.key")[0];
    assert_eq!(anonymous["sender"], json!({ "kind": "anonymous", "key": null, "name": null }));

    room.ok("for n in alice bob; do saltpack sign -k $n.key --detached note; done > note.sig");
    let bob = json!({ "kind": "signed", "key": room.read("bob.pub"), "name": null });
    let both =
        &report(&room, 0, "saltpack verify --signers trusted --signers bob.pub --each note")[0];
    assert_eq!(
        (&both["input"], &both["signers"]),
        (&json!("note"), &json!([alice("signed"), bob]))
    );
}

#[test]
fn a_failure_has_a_class_and_no_sender() {
    let room = furnished();
    room.ok("head -c 3000000 /dev/zero | saltpack encrypt -k alice.key -R bob.pub -o long
        head -c 2500000 long > cut; cat m note > trailing; saltpack sign -k alice.key --detached note -o sig");
    for (script, class) in [
        ("decrypt -k alice.key m", "no-key"),
        ("decrypt -k bob.key cut", "truncated"),
        ("decrypt -k bob.key trailing", "trailing-data"),
        ("decrypt -k bob.key note", "malformed"),
        ("decrypt -k bob.key signed", "wrong-mode"),
        ("decrypt -k bob.key --senders bob.pub m", "wrong-sender"),
        ("verify --signers trusted --signature sig m", "forged"),
        ("decrypt -k gone m", "invalid-input"),
        ("decrypt -k bob.key gone", "invalid-input"),
        ("decrypt -k bob.key long -o /dev/full", "invalid-input"),
    ] {
        let [line] = &report(&room, 1, &format!("saltpack {script} > /dev/null"))[..] else {
            panic!()
        };
        assert_eq!(
            (&line["ok"], &line["error"], &line["sender"]),
            (&json!(false), &json!(class), &Value::Null)
        );
    }
}

#[test]
fn each_input_gets_one_line_in_order() {
    let room = furnished();
    room.ok("cp m a.saltpack; cp note b.saltpack; cp m c.saltpack");
    for (key, results) in [("bob.key", [true, false, false, true]), ("gone", [false; 4])] {
        let lines =
            report(&room, 1, &format!("saltpack decrypt -k {key} --each {{a,b,x,c}}.saltpack"));
        let found: Vec<_> =
            lines.iter().map(|line| (line["input"].clone(), line["ok"].clone())).collect();
        let names = ["a", "b", "x", "c"].map(|name| json!(format!("{name}.saltpack")));
        assert_eq!(found, names.into_iter().zip(results.map(Value::from)).collect::<Vec<_>>());
    }
}

#[test]
fn the_report_replaces_nothing_that_matters_and_never_mixes_with_plaintext() {
    let room = furnished();
    room.ok("cp m a.saltpack; saltpack sign -k alice.key --detached note -o note.sig; ln m link");
    let state = || room.ok("cksum m a.saltpack note note.sig trusted *.key").stdout;
    let before = state();
    for script in [
        "decrypt -k bob.key m --report link",
        "decrypt -k bob.key --report m < m",
        "decrypt -k bob.key m --report alice.key",
        "decrypt -k gone --senders trusted m --report trusted",
        "decrypt -k bob.key --each a.saltpack --report a.saltpack",
        "verify --any-signer --each note --report note.sig",
        "decrypt -k bob.key --each trusted.saltpack --report trusted",
    ] {
        room.fails(1, &format!("saltpack {script} --overwrite"), &["cannot write"]);
    }
    assert_eq!(state(), before);
    for places in [
        "--report -",
        "--report /dev/stdout",
        "--report /dev/fd/3 3>&1",
        "--report out -o ./out",
        "--report out > out",
        "--report /dev/stdout -o out > out",
    ] {
        let ended = room.run(&format!("rm -f out; saltpack decrypt -k bob.key m {places}"));
        assert!(ended.status == Some(2) && !ended.stdout.contains("hello"), "{places}: {ended:?}");
    }
    for job in ["decrypt -k bob.key m", "decrypt -k gone m", "verify --signers gone signed"] {
        let script = format!("echo old > out; saltpack {job} --overwrite -o out --report out");
        room.fails(2, &script, &["same place"]);
        assert_eq!(room.read("out"), "old");
    }
    room.fails(2, "saltpack decrypt -k bob.key --each a.saltpack --report a", &["same place"]);
    let line = room.ok("saltpack decrypt -k bob.key m --report - -o plain").stdout;
    assert!(line.contains(r#""ok":true"#) && room.read("plain") == "hello");
}

#[test]
fn a_report_replaces_only_a_report_unless_asked() {
    let room = furnished();
    let decrypt = "saltpack decrypt -q -k bob.key m --report r";
    for content in ["\n", "hello", "{}", r#"{"input":"q","ok":true}"#] {
        std::fs::write(room.path("r"), content).unwrap();
        room.refuses(decrypt, &["r: it exists", "--overwrite"]);
    }
    room.ok(&format!("{decrypt} --overwrite; {decrypt}; : > r; {decrypt}"));
    assert!(room.read("r").contains(r#""ok":true"#));
    room.refuses(&format!("{decrypt} --no-clobber"), &["r: it exists"]);
}

#[test]
fn a_report_may_go_anywhere_that_the_plaintext_does_not() {
    let room = furnished();
    let decrypt = "saltpack decrypt -k bob.key m";
    room.ok(&format!("{decrypt} -o /dev/null --report /dev/null"));
    Terminal::run(&room, &format!("{decrypt} --report r")).ends_with(0, "hello");
    Terminal::run(&room, &format!("{decrypt} -o out --report -")).ends_with(0, "\"ok\":true");
    Terminal::run(&room, &format!("{decrypt} --report /dev/tty")).ends_with(2, "same place");
    // To compare it with the report must not open it.
    room.fails(
        1,
        "mkfifo f.saltpack; saltpack decrypt -k bob.key --each f.saltpack --report r",
        &["not a regular"],
    );
}

#[test]
fn the_sender_of_a_draft_is_reported_as_unproved() {
    let (room, vectors) = (Room::empty(), repository().join("test-vectors/generated"));
    let (file, index) = (
        "sillybox-known-1-bytes.bin",
        std::fs::read_to_string(vectors.join("index.jsonl")).unwrap(),
    );
    let entry: Value =
        serde_json::from_str(index.lines().find(|line| line.contains(file)).unwrap()).unwrap();
    std::fs::copy(vectors.join(file), room.path("m")).unwrap();
    let script =
        format!("echo {} > key; saltpack decrypt --drafts -k key m", entry["secret_keys"][0]);
    assert_eq!(report(&room, 0, &script)[0]["sender"]["kind"], "unproved");
}

#[test]
fn a_report_that_cannot_be_written_whole_is_not_left() {
    let room = furnished();
    room.ok("for n in $(seq 12); do cp m $n.saltpack; done");
    let error = room.fails(
        1,
        "ulimit -f 1; saltpack decrypt -q -k bob.key --each *.saltpack --report r",
        &["cannot write to r"],
    );
    assert!(
        !room.path("r").exists() && room.read("12") == "hello" && !error.contains("files failed")
    );
    assert_eq!(report(&room, 1, "saltpack decrypt -k bob.key m >&-")[0]["ok"], false);
    assert_eq!(
        report(&room, 1, "saltpack decrypt -k bob.key m -o /dev/stdout >&-")[0]["ok"],
        false
    );
}

#[test]
fn other_json_with_the_fields_of_a_report_is_not_replaced() {
    let room = furnished();
    room.ok(r#"echo '{"ok":true,"signers":[],"other_content":false}' > data"#);
    room.refuses("saltpack decrypt -k bob.key m -o plain --report data", &["it exists"]);
}

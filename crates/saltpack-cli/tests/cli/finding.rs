//! Messages among other text, and the choice among several.

use serde_json::{Value, json};

use crate::pty::Terminal;
use crate::room::{Room, repository};

const DECRYPT: &str = "saltpack decrypt -q -k bob.key";

/// With `mine` and `again` to Bob, `theirs` to Alice, and `signed`.
fn room() -> Room {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub --brand ACME --wrap 64 note > mine
        echo other | saltpack encrypt -R bob.pub -a > again
        saltpack signcrypt -R alice.pub --anonymous -a note > theirs
        saltpack sign -k alice.key --wrap 64 note > signed");
    room
}

/// From a file, from a pipe, and from a pipe that pauses after its first part.
pub fn each_way(parts: [&str; 2], command: &str) -> [String; 3] {
    let [first, rest] = parts;
    [
        format!("({first}; {rest}) > all; {command} all"),
        format!("({first}; {rest}) | {command}"),
        format!("({first}; sleep 0.5; {rest}) | {command}"),
    ]
}

#[test]
fn a_message_opens_in_each_form() {
    let room = room();
    for form in [
        "sed 's/$/<br>/; s/ /\\&nbsp;/g' mine",
        r#"printf '{"text": "%s"}' "$(sed 's/$/\\n/' mine | tr -d '\n')""#,
        "printf 'From: a\\nContent-Transfer-Encoding: base64\\n\\n'; base64 mine",
        "saltpack dearmor mine | base64",
        "saltpack dearmor mine | od -An -v -tx1",
        r"sed 's/^/\\/' mine",
        "sed 's/ENCRYPTED//' mine",
        "cat mine; echo 'PS: from BEGIN SALTPACK ENCRYPTED MESSAGE. on'; sed 's/^/> /' mine",
    ] {
        for script in each_way([form, "true"], DECRYPT) {
            let ended = room.ok(&script);
            assert_eq!((&*ended.stdout, &*ended.stderr), ("hello\n", ""), "{script}");
        }
    }
    room.says_hello("sed 's/SIGNED//' signed | saltpack verify --any-signer", "signed by");
    room.ok("saltpack sign -k bob.key --detached note | base64 > sig; saltpack verify --any-signer --signature sig note");
}

#[test]
fn the_only_message_that_fits_is_opened_and_the_others_are_named() {
    let room = room();
    for parts in [["cat theirs", "cat mine signed"], ["cat mine", "cat theirs signed"]] {
        for script in each_way(parts, DECRYPT) {
            let notes = room.ok(&script).stderr;
            room.says_hello(&script, "encryption; brand ACME)");
            assert!(
                notes.contains("signcryption): no key fits") && notes.contains("message 3 (line"),
                "{notes}"
            );
        }
    }
    room.fails(
        1,
        &format!("cat theirs signed | {DECRYPT}"),
        &["none of the 2", "no key fits", "verify it"],
    );
}

#[test]
fn several_that_fit_are_listed_and_one_can_be_picked() {
    let room = room();
    let [file, pipe, slow] = each_way(["cat mine theirs", "cat again"], DECRYPT);
    for script in [file, pipe] {
        room.fails(
            1,
            &script,
            &[
                "2 messages",
                "message 1 (line 1; encryption; brand ACME)",
                "message 3",
                "--message N",
            ],
        );
    }
    let streamed = room.run(&slow);
    assert_eq!((streamed.status, &*streamed.stdout), (Some(1), "hello\n"));
    room.fails(1, &format!("{slow} -o out"), &["--message N"]);
    assert!(!room.path("out").exists());
    assert_eq!(room.ok(&format!("{DECRYPT} --message 3 all")).stdout, "other\n");
    room.fails(1, &format!("{DECRYPT} --message 4 all"), &["no message 4"]);
    room.fails(1, &format!("{DECRYPT} --message 2 note"), &["no message 2"]);
    room.fails(2, &format!("{DECRYPT} --message 0 all"), &[]);
}

#[test]
fn a_forgery_cannot_hide_beside_a_good_signature() {
    let room = room();
    room.ok("saltpack dearmor signed | sed 's/hello/jello/' | saltpack armor > forged");
    let verify = "saltpack verify --any-signer";
    for forgery in [
        "cat forged",
        "saltpack dearmor forged | base64",
        "echo no | saltpack sign -k bob.key -a > whole; head -c 200 whole",
    ] {
        for parts in [["cat signed", forgery], [forgery, "echo; cat signed"]] {
            for script in each_way(parts, &format!("{verify} -o out")) {
                room.fails(1, &script, &["2 messages"]);
            }
        }
    }
    room.says_hello(&format!("cat mine signed | {verify} -q"), "passed over message 1");
}

#[test]
fn long_armor_streams_but_its_neighbours_still_count() {
    let room = room();
    room.ok("head -c 3000000 /dev/urandom > long; saltpack encrypt -a -R bob.pub long > big");
    for rest in ["true", "cat theirs", "sed 's/^/> /' big"] {
        for script in each_way(["echo Hello.; cat big", rest], DECRYPT) {
            room.ok(&format!("{script} | cmp - long"));
        }
    }
    let [file, pipe, _] = each_way(["cat big", "cat mine"], DECRYPT);
    room.fails(1, &file, &["2 messages"]);
    room.fails(1, &format!("{pipe} > /dev/null"), &["2 messages"]);
    let forged = "saltpack dearmor big | head -c -1 | cat - <(echo) | saltpack armor";
    room.fails(1, &format!("(cat big; {forged}) | {DECRYPT} -o out"), &["second copy"]);
    let changed = "saltpack dearmor big | perl -0777pe 'substr($_, 9000, 1) ^= \"x\"' | saltpack armor | head -c 2500000";
    room.ok(&format!("(cat big; head -c 2500000 big) | {DECRYPT} | cmp - long"));
    room.fails(1, &format!("(cat big; {changed} || true) | {DECRYPT} -o out"), &["second copy"]);
    room.ok(&format!("(cat theirs; sed 's/$/<br>/' big) | {DECRYPT} | cmp - long"));
}

#[test]
fn long_utf16_streams_although_a_character_has_the_byte_of_a_period() {
    let room = room();
    room.ok("head -c 3000000 /dev/urandom > long; saltpack encrypt -a -R bob.pub long > big");
    let text = std::fs::read_to_string(room.path("big")).unwrap().replace('\n', "\u{202e}\n");
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<_> = text.encode_utf16().flat_map(unit).collect();
        std::fs::write(room.path("wide"), bytes).unwrap();
        room.ok(&format!("{DECRYPT} wide | cmp - long; cat wide | {DECRYPT} | cmp - long"));
    }
}

#[test]
fn passphrase_messages_are_chosen_without_trying_them() {
    let room = room();
    room.ok("echo secret > pw; saltpack encrypt -a --passphrase-file pw note > locked");
    room.says_hello(&format!("cat locked mine | {DECRYPT}"), "no passphrase was given");
    room.says_hello("cat theirs locked | saltpack decrypt --passphrase-file pw", "to a passphrase");
    room.fails(1, &format!("cat locked mine | {DECRYPT} --passphrase-file pw"), &["2 messages"]);
    room.ok("saltpack passwd bob.key --new-passphrase-file note");
    let both = "--key-passphrase-file note --passphrase-file pw";
    room.fails(1, &format!("cat locked mine | {DECRYPT} {both}"), &["2 messages"]);
    assert!(room.ok("saltpack inspect locked").stdout.contains("Needs:          a passphrase\n"));
}

#[test]
fn inspect_lists_every_message() {
    let room = room();
    for script in each_way(["cat mine", "head -c 250 signed"], "saltpack inspect --json") {
        let all: Value = serde_json::from_str(&room.ok(&script).stdout).unwrap();
        let facts = |one: &Value| json!([one["mode"], one["brand"], one["complete"]]);
        assert_eq!(facts(&all), json!(["encryption", "ACME", true]));
        assert_eq!(
            (facts(&all["messages"][0]), &all["messages"][1]["complete"]),
            (facts(&all), &json!(false))
        );
    }
    assert!(
        room.ok("cat mine signed | saltpack inspect")
            .stdout
            .contains("Message:        2, at line ")
    );
}

#[test]
fn what_is_no_message_is_named_and_whole_armor_is_not_blamed() {
    let room = room();
    for (input, cause) in [
        ("echo '<html><p>Hello.</p></html>'", "no saltpack message"),
        ("echo 'BEGIN MESSAGE. abc. END MESSAGE.'", "keys.pub statement"),
        (
            "echo 'BEGIN EDX25519 KEY MESSAGE. abc. END EDX25519 KEY MESSAGE.'",
            "keys.pub has exported",
        ),
        (r"printf '\x85\x01\x0c\x03\x11\x22\x00 and more'", "binary PGP"),
        (r"printf '\x8c\x0d\x04\x09\x03\x02'", "binary PGP"),
        ("(yes || true)", "past the limit of 64 MiB"),
        ("(echo '<html>'; yes '<p>' || true)", "past the limit of 64 MiB"),
    ] {
        room.fails(1, &format!("{input} | {DECRYPT}"), &[cause]);
    }
    for change in [r"sed 's/saltpack\x92\x02/saltpack\x92\x07/'", "head -c 84"] {
        let script = format!(
            "saltpack dearmor signed | {change} | saltpack armor --type signed | saltpack verify --any-signer"
        );
        assert!(!room.fails(1, &script, &["error"]).contains("copy it again"));
    }
    // What is left of a random message is now and then valid MessagePack, and then nothing blames the armor.
    let fixed = repository().join("test-vectors/generated/sign-v2-known-1-bytes.bin");
    std::fs::copy(fixed, room.path("fixed")).unwrap();
    room.fails(
        1,
        "saltpack armor --wrap 64 fixed | sed 3d | saltpack verify --any-signer",
        &["lost"],
    );
}

#[test]
fn inspect_reports_a_long_message_that_the_search_takes_for_base64() {
    let script = r"(printf 'Content-Transfer-Encoding: base64\n\n'
        head -c 50000000 /dev/zero | saltpack sign -a -k bob.key) > long; saltpack inspect --json long";
    let report: Value = serde_json::from_str(&Room::new().ok(script).stdout).unwrap();
    assert_eq!(report["complete"], true);
}

#[test]
fn a_stream_that_has_given_output_or_been_cut_does_not_fall_back_on_another_message() {
    let room = room();
    room.ok("head -c 1200000 /dev/zero | saltpack encrypt -R bob.pub > big");
    for first in [
        "head -c -9 big | saltpack armor",
        "perl -0777pe 'substr($_, 9000, 1) ^= \"x\"' big | saltpack armor | sed 's/ /          /g'",
    ] {
        room.fails(1, &format!("({first}; cat mine) | {DECRYPT} -o out"), &["packet"]);
    }
}

#[test]
fn a_stream_that_fails_at_once_keeps_its_own_error() {
    let room = room();
    room.fails(1, &format!("head -c 300 mine | {DECRYPT}"), &[", column "]);
    for (input, cause, other) in
        [("cat theirs;", "no key fits", "64 MiB"), ("", "64 MiB", "either")]
    {
        let script = format!("({input} yes || true) | {DECRYPT}");
        assert!(!room.fails(1, &script, &[cause]).contains(other));
    }
}

#[test]
fn a_passphrase_is_asked_for_once_when_a_stream_fails_at_once() {
    let room = room();
    room.ok("saltpack encrypt -a --passphrase-file note note > locked");
    let slowly = Terminal::run(&room, "(cat locked; sleep 0.5) | saltpack decrypt");
    slowly.answer("Passphrase", "").ends_with(1, "empty");
}

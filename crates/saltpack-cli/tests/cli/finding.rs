//! Messages among other text, and the choice among several.

use serde_json::{Value, json};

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

/// Gives `command` what `input` prints, as the file `all` and through a pipe.
pub fn each_way(input: &str, command: &str) -> [String; 2] {
    [format!("({input}) > all; {command} all"), format!("({input}) | {command}")]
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
        "echo '-----BEGIN MESSAGE-----'; sed 's/ACME //' mine",
        "echo 'BEGIN TRANSACTION;'; sed 's/ACME //' mine",
        "cat mine; echo 'PS: from BEGIN SALTPACK ENCRYPTED MESSAGE. on'; sed 's/^/> /' mine",
    ] {
        for script in each_way(form, DECRYPT) {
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
    for input in ["cat theirs mine signed", "cat mine; sleep 0.5; cat theirs signed"] {
        for script in each_way(input, "saltpack decrypt -k bob.key") {
            let ended = room.ok(&script);
            let words =
                ["encryption; brand ACME)", "signcryption): no key fits", "message 3 (line"];
            assert!(words.iter().all(|word| ended.stderr.contains(word)), "{ended:?}");
            assert_eq!(ended.stdout, "hello\n");
        }
    }
    assert_eq!(room.ok(&format!("{DECRYPT} all")).stderr, "");
    let words = ["none of the 2", "no key fits", "verify it"];
    room.fails(1, &format!("cat theirs signed | {DECRYPT}"), &words);
}

#[test]
fn several_that_fit_are_listed_however_slowly_they_come_and_one_can_be_picked() {
    let room = room();
    let words =
        ["2 messages", "message 1 (line 1; encryption; brand ACME)", "message 3", "--message N"];
    for script in each_way("cat mine theirs; sleep 0.5; cat again", DECRYPT) {
        room.fails(1, &script, &words);
    }
    assert_eq!(room.ok(&format!("{DECRYPT} --message 3 all")).stdout, "other\n");
    room.fails(1, &format!("{DECRYPT} --message 4 all"), &["no message 4"]);
    room.fails(2, &format!("{DECRYPT} --message 0 all"), &[]);
}

#[test]
fn a_quoted_message_is_not_opened_in_place_of_a_damaged_one() {
    let room = room();
    let quote = "echo; echo 'On Monday, Alice wrote:'; sed 's/^/> /' again";
    for (new, cause) in [("head -5 mine", "message 1 (line 1"), ("sed 1d mine", "header before it")]
    {
        room.fails(1, &format!("({new}; {quote}) | {DECRYPT}"), &["2 messages", cause]);
    }
    for harmless in ["head -c 200 again", "head -c -60 theirs"] {
        assert_eq!(room.ok(&format!("({harmless}; {quote}) | {DECRYPT}")).stdout, "other\n");
    }
}

#[test]
fn long_armor_streams_in_constant_memory() {
    let room = room();
    let limit = if cfg!(target_os = "linux") { "ulimit -d 60000" } else { "true" };
    room.ok(&format!(
        "(head -c 100000000 /dev/zero | saltpack encrypt -a -R bob.pub; echo Regards.) |
        ({limit}; {DECRYPT} --threads 1) | cmp - <(head -c 100000000 /dev/zero)"
    ));
}

#[test]
fn another_message_after_long_armor_needs_a_pick() {
    let room = room();
    room.ok("head -c 3000000 /dev/urandom > long; saltpack encrypt -a -R bob.pub long > big");
    room.ok(&format!("cat big theirs > all; {DECRYPT} --message 1 all | cmp - long"));
    room.refuses(&format!("{DECRYPT} all -o out"), &["a second message", "--message N"]);
    room.ok(&format!("cat theirs big | {DECRYPT} | cmp - long"));
}

#[test]
fn long_utf16_streams_although_a_character_has_the_byte_of_a_period() {
    let room = room();
    room.ok("head -c 3000000 /dev/urandom > long; saltpack encrypt -a -R bob.pub long > big");
    let text = std::fs::read_to_string(room.path("big")).unwrap().replace('\n', "\u{202e}\n");
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<_> = format!("\u{feff}{text}").encode_utf16().flat_map(unit).collect();
        std::fs::write(room.path("wide"), bytes).unwrap();
        room.ok(&format!("{DECRYPT} wide | cmp - long; cat wide | {DECRYPT} | cmp - long"));
    }
}

#[test]
fn passphrase_messages_are_chosen_without_trying_them() {
    let room = room();
    room.ok("echo secret > pw; saltpack encrypt -a --passphrase-file pw note > locked");
    room.says_hello("cat locked mine | saltpack decrypt -k bob.key", "no passphrase was given");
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
    for script in each_way("cat mine; head -c 250 signed", "saltpack inspect --json") {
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
        ("(cat theirs; yes || true)", "past the limit of 64 MiB"),
        ("head -c 300 mine", ", column "),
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
fn the_note_passes_over_only_the_other_messages() {
    let note = room().ok("cat theirs mine | saltpack decrypt -k bob.key").stderr;
    assert!(note.contains("passed over message 1") && !note.contains("passed over message 2"));
}

#[test]
fn no_signed_text_is_offered_where_there_is_none() {
    let script = "cat theirs mine > thread; saltpack verify --signers alice.pub thread";
    assert!(!room().fails(1, script, &["not signed"]).contains("--message"));
}

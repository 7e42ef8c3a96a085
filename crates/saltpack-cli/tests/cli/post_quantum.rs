//! Post-quantum recipients.

use crate::room::{Room, repository};

/// Also with `pq.key`, which the command has made, `age-pq.key`, which age has, and their `.pub` files.
fn with_keys() -> Room {
    let room = Room::new();
    let fixtures = repository().join("crates/saltpack-keys/tests/fixtures/foreign");
    room.ok(&format!("cp '{}'/age-pq.* .", fixtures.display()));
    room.ok("saltpack keygen --post-quantum -o pq.key; saltpack pubkey -k pq.key -o pq.pub");
    room.ok("printf 'cafe:%064d' 7 > shared");
    room
}

fn is_post_quantum(room: &Room, file: &str) -> bool {
    let json = room.ok(&format!("saltpack inspect --json {file}")).stdout;
    serde_json::from_str::<serde_json::Value>(&json).unwrap()["post_quantum"].as_bool().unwrap()
}

#[test]
fn signcrypt_signs_and_encrypt_is_anonymous() {
    let room = with_keys();
    room.ok("saltpack pubkey -k age-pq.key | cmp - age-pq.pub; saltpack pubkey -k pq.pub | cmp - pq.pub");
    let quiet = room
        .ok("saltpack signcrypt -k alice.key -R pq.pub -r $(cat age-pq.pub) -a note -o signed
        saltpack encrypt -R pq.pub -R pq.pub note -o anonymous");
    assert_eq!(quiet.stderr, "");
    for key in ["pq.key", "age-pq.key"] {
        room.says_hello(
            &format!("saltpack decrypt -k {key} --senders alice.pub signed"),
            "signed by",
        );
    }
    room.says_hello("saltpack decrypt -k bob.key -k pq.key anonymous", "anonymous");
    room.fails(1, "saltpack decrypt -k age-pq.key anonymous", &["tried 1 post-quantum key"]);
    let error = room.fails(1, "saltpack decrypt -k bob.key anonymous", &["(1 post-quantum)"]);
    assert!(!error.contains("0 post-quantum"), "{error}");

    room.ok("saltpack signcrypt -k alice.key -R bob.pub note -o old");
    assert!(is_post_quantum(&room, "signed") && !is_post_quantum(&room, "old"));
    room.ok("saltpack signcrypt -k alice.key -R pq.pub --shared-key shared note -o mixed");
    for (file, answer) in [("signed", "yes"), ("old", "no"), ("mixed", "only 1 of")] {
        let text = room.ok(&format!("saltpack inspect {file}")).stdout;
        assert!(text.contains(&format!("Post-quantum:   {answer}")), "{text}");
    }
}

#[test]
fn what_would_be_weaker_than_it_seems_is_refused() {
    let room = with_keys();
    for (flags, words) in [
        ("encrypt -k alice.key -R pq.pub", "saltpack signcrypt"),
        ("encrypt -R pq.pub -R bob.pub", "weakest recipient"),
        ("signcrypt -k alice.key -r $(cat bob.pub) -r $(cat pq.pub)", "weakest recipient"),
        ("encrypt -R pq.pub --show-recipients", "shows no recipients"),
        ("encrypt -R pq.pub --format-version 1", "no version 1"),
        ("encrypt -k pq.key -R bob.pub", "cannot sign or send"),
        ("signcrypt -k pq.key -R pq.pub", "cannot sign or send"),
        ("sign -k pq.key", "cannot sign or send"),
        ("decrypt -k pq.key --senders pq.pub", "cannot sign or send"),
        ("encrypt -R pq.key", "a secret key"),
    ] {
        let error = room.fails(1, &format!("saltpack {flags} note -o out"), &[words]);
        assert!(error.len() < 400 && !room.path("out").exists(), "{error}");
    }
    room.fails(1, "saltpack pubkey -k pq.key --as kbx", &["only form"]);
}

#[test]
fn a_list_that_mixes_them_with_other_keys_always_fails() {
    let room = with_keys();
    room.ok("cat bob.pub pq.pub > list; saltpack pubkey -k list | cmp - list");
    for flags in ["", "--skip-unusable"] {
        let script = format!("saltpack encrypt -R list {flags} note -o m");
        room.refuses(&script, &["list: line 2: this is a post-quantum key"]);
    }
}

#[test]
fn a_key_can_be_protected_and_a_message_can_also_have_a_passphrase() {
    let room = with_keys();
    room.ok(
        "echo sesame > words; saltpack keygen --post-quantum --passphrase-file words -o locked.key
        saltpack pubkey -k locked.key --passphrase-file words -o locked.pub
        cp pq.key copy.key; saltpack passwd copy.key --new-passphrase-file words
        if grep -q AGE-SECRET copy.key locked.key; then exit 1; fi
        saltpack passwd copy.key --remove --passphrase-file words; cmp copy.key pq.key
        saltpack signcrypt -k alice.key -R locked.pub --passphrase --passphrase-file note note -o m",
    );
    room.says_hello("saltpack decrypt -k locked.key --key-passphrase-file words m", "signed by");
    room.says_hello("saltpack decrypt --passphrase-file note m", "signed by");
    assert!(!is_post_quantum(&room, "m"));
}

#[test]
fn reencrypt_signs_only_when_asked_and_keeps_post_quantum_secrecy() {
    let room = with_keys();
    room.ok("saltpack encrypt -k bob.key -R bob.pub note -o deniable; cp deniable copy
        saltpack signcrypt -k bob.key -R bob.pub note -o signed");
    let to_new_key = "saltpack reencrypt -k bob.key -k pq.key -R pq.pub";
    for more in ["", "--force", "--new-passphrase-file note"] {
        room.fails(1, &format!("{to_new_key} --from bob.key {more} deniable"), &["--sign"]);
    }
    room.fails(1, "saltpack reencrypt -k bob.key -R pq.pub deniable", &["none of your keys"]);
    room.ok("cmp deniable copy");

    room.ok(&format!(
        "{to_new_key} --from bob.key --sign deniable; {to_new_key} --from bob.key signed
        {to_new_key} --force copy; {to_new_key} copy"
    ));
    for (file, sender) in
        [("deniable", "signed by"), ("signed", "signed by"), ("copy", "anonymous")]
    {
        room.says_hello(&format!("saltpack decrypt -k pq.key {file}"), sender);
        assert!(is_post_quantum(&room, file));
    }

    let back = "saltpack reencrypt -k pq.key -k bob.key -R bob.pub copy";
    room.refuses(back, &["post-quantum secrecy", "--force"]);
    assert!(room.ok(&format!("{back} --force")).stderr.contains("no post-quantum secrecy"));
}

#[test]
fn a_message_without_recipients_is_not_post_quantum() {
    let json = Room::new().ok("saltpack sign -k bob.key note | saltpack inspect --json").stdout;
    assert!(json.contains(r#""post_quantum": false"#), "{json}");
}

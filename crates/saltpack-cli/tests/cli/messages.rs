use saltpack::BoxPublicKey;
use serde_json::{Value, json};

use crate::room::{Room, repository};

#[test]
fn every_mode_goes_through_and_names_its_sender() {
    let room = Room::new();
    let (alice, signed) = (room.read("alice.pub"), format!("signed by {}", room.read("alice.pub")));
    for flags in ["", "-a", "--brand ACME --wrap 40", "--threads 1 -q"] {
        let decrypt = "saltpack decrypt -k alice.key -k bob.key";
        room.says_hello(
            &format!("saltpack encrypt -R bob.pub {flags} note | {decrypt}"),
            "anonymous",
        );
        room.says_hello(&format!("saltpack encrypt -R bob.pub -k alice.key --format-version 1 {flags} < note | {decrypt} --sender {alice}"), &format!("deniably from {alice}"));
        room.says_hello(
            &format!("saltpack signcrypt -R bob.pub -k alice.key {flags} note | {decrypt} -"),
            &signed,
        );
        room.says_hello(
            &format!("saltpack signcrypt -R bob.pub --anonymous {flags} note | {decrypt} -o -"),
            "anonymous",
        );
        room.says_hello(&format!("saltpack sign -k alice.key {flags} note | saltpack verify --signer $(cat bob.pub) --signer {alice}"), &signed);
        room.says_hello(&format!("saltpack sign -k alice.key --detached {flags} note > sig; saltpack verify --any-signer --signature sig note; cat note"), &signed);
    }
    assert_eq!(
        room.ok("saltpack sign -k alice.key note | saltpack verify -q --any-signer").stderr,
        ""
    );
    room.says_hello("printf 'cafe:%064d' 7 > team; saltpack signcrypt --shared-key team -k bob.key note | saltpack decrypt --shared-key team", "signed by");
}

#[test]
fn a_long_text_goes_through_armor_and_pipes() {
    let room = Room::new();
    room.ok("head -c 30000000 /dev/urandom > long; saltpack encrypt -a -R bob.pub < long | saltpack dearmor | saltpack armor | saltpack decrypt -k bob.key | cmp - long");
}

#[test]
fn each_fault_has_its_own_error_and_lets_nothing_out() {
    let room = Room::new();
    let (alice, bob) = (room.read("alice.pub"), room.read("bob.pub"));
    room.ok("saltpack encrypt -R bob.pub -k alice.key --show-recipients note -o m; saltpack sign -k alice.key note -o s; saltpack sign --detached -k alice.key note -o d");
    room.fails(
        1,
        "saltpack decrypt -k alice.key m",
        &["1 recipient (1 shown: kbx1", &format!("tried {alice}")],
    );
    room.fails(1, "saltpack decrypt m", &["no key fits", "hint: give a key with -k"]);
    room.fails(1, "head -c -1 m | saltpack decrypt -k bob.key", &["packet 0", "cut short"]);
    room.fails(
        1,
        &format!("saltpack decrypt -k bob.key --sender {bob} m"),
        &["claims to be from kbx1"],
    );
    room.fails(
        1,
        &format!("saltpack encrypt -R bob.pub note | saltpack decrypt -k bob.key --sender {alice}"),
        &["anonymous"],
    );
    room.fails(
        1,
        &format!("saltpack encrypt -r {} note", BoxPublicKey::from_bytes(&[0; 32])),
        &["low order"],
    );
    room.fails(1, "saltpack decrypt -k bob.key s", &["a signed message", "saltpack verify"]);
    room.fails(1, "saltpack verify --any-signer m", &["an encrypted message", "saltpack decrypt"]);
    room.fails(1, "saltpack verify --any-signer d", &["a detached signature", "--signature"]);
    room.fails(
        1,
        "saltpack armor --type signed m | saltpack verify --any-signer",
        &["says SIGNED MESSAGE", "an encrypted message", "saltpack decrypt"],
    );
    room.fails(1, "saltpack verify --any-signer --signature d m", &["not of this data"]);
    room.fails(1, &format!("saltpack verify --signer {bob} s"), &[&alice]);
    room.fails(2, "saltpack verify s", &[&format!("--signer {alice}"), "--any-signer"]);
    room.fails(1, "saltpack decrypt -k bob.key nothing", &["cannot read nothing: "]);
    room.fails(1, "saltpack decrypt -k bob.key .", &["directory"]);

    let vectors = repository().join("test-vectors/generated");
    for (file, cause) in [
        ("later-packets-exchanged", "not genuine"),
        ("nil-after-the-end", "more data"),
        ("major-version-100", "version 100.0"),
    ] {
        room.fails(
            1,
            &format!(
                "saltpack verify --any-signer -o out '{}/sign-v2-{file}.bin'",
                vectors.display()
            ),
            &[cause],
        );
        assert!(!room.path("out").exists());
    }
}

#[test]
fn wrong_usage_ends_with_2() {
    let room = Room::new();
    for arguments in [
        "",
        "encrypt note",
        "encrypt -R bob.pub --wrap 15 note",
        "encrypt -R bob.pub --brand a-b note",
        "encrypt -R bob.pub --threads 0 note",
        "encrypt --passphrase --format-version 1 note",
        "encrypt -R - -",
        "signcrypt -R bob.pub note",
        "sign -k bob.key --format-version 3 note",
        "verify --any-signer --signer x note",
    ] {
        room.fails(2, &format!("saltpack {arguments}"), &[]);
    }
}

#[test]
fn drafts_are_read_only_when_asked_for() {
    let (room, vectors) = (Room::empty(), repository().join("test-vectors/generated"));
    let index = std::fs::read_to_string(vectors.join("index.jsonl")).unwrap();
    for (draft, name, sender) in
        [("draft-2016", "January 2016", "deniably from"), ("sillybox", "Sillybox", "not proved")]
    {
        let file = format!("{draft}-known-1-bytes.bin");
        let entry: Value =
            serde_json::from_str(index.lines().find(|line| line.contains(&file)).unwrap()).unwrap();
        let decrypt = format!(
            "echo {} > key; saltpack decrypt -k key '{}'",
            entry["secret_keys"][0],
            vectors.join(file).display()
        );
        room.fails(1, &decrypt, &[name, "--drafts"]);
        let opened = room.ok(&format!("{decrypt} --drafts"));
        assert!(opened.stdout == "\0" && opened.stderr.contains(sender));
    }
}

#[test]
fn armor_takes_its_type_from_the_message_or_wraps_any_bytes() {
    let room = Room::new();
    assert!(
        room.ok("saltpack sign --detached -k bob.key note | saltpack armor --brand X")
            .stdout
            .starts_with("BEGIN X SALTPACK DETACHED SIGNATURE. ")
    );
    room.says_hello(
        "saltpack armor --type signed --wrap 16 note | sed 's/^/> /' | saltpack dearmor",
        "",
    );
    room.fails(1, "saltpack sign -k bob.key note | saltpack dearmor", &["has no armor"]);
    room.fails(
        1,
        "saltpack armor --type signed note | saltpack verify --any-signer",
        &["lost or changed"],
    );
    room.fails(1, "saltpack armor note", &["--type"]);
    room.fails(1, "saltpack sign -a -k bob.key note | saltpack armor", &["already has armor"]);
    room.fails(1, "echo '-----BEGIN PGP MESSAGE-----' | saltpack dearmor", &["line 1", "PGP"]);
}

#[test]
fn inspect_says_what_is_claimed_and_that_it_is_only_claimed() {
    let room = Room::new();
    let inspect = |script: &str| {
        serde_json::from_str::<Value>(
            &room.ok(&format!("{script} | saltpack inspect --json")).stdout,
        )
        .unwrap()
    };
    let bob = room.ok("saltpack pubkey -k bob.key --as kbx").stdout;
    let expected = json!({
        "authenticated": false, "armored": true, "brand": "ACME", "format_name": "saltpack", "mode": "encryption", "version": 1,
        "minor_version": 0, "recipients": 1, "shown_recipients": [bob.trim()], "passphrase": false, "post_quantum": false, "claimed_signer": null, "packets": 2,
        "plaintext_bytes": 6, "complete": true, "fault": null,
    });
    assert_eq!(
        inspect(
            "saltpack encrypt -R bob.pub --show-recipients --brand ACME --format-version 1 note"
        ),
        expected
    );
    let cut = inspect("saltpack sign -k alice.key note | head -c -1");
    assert_eq!(
        [&cut["claimed_signer"], &cut["complete"], &cut["packets"]],
        [&json!(room.read("alice.pub")), &json!(false), &json!(0)]
    );
    let text = room
        .ok("saltpack signcrypt -R bob.pub -R alice.pub --anonymous note | saltpack inspect")
        .stdout;
    assert!(
        ["signcryption", "2, of which 0 shown", "6 bytes", "None of this is authenticated"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn completions_and_man_pages_come_from_the_parser() {
    let room = Room::empty();
    room.ok("saltpack completions bash > script; bash -n script; grep -q -- --paper-key script; saltpack completions fish | grep -c signcrypt");
    room.ok(r"saltpack manpages man; test -s man/saltpack.1; grep -qF 'paper\-key' man/saltpack-decrypt.1");
    room.ok(r"grep -qF '[\-\-recipient <KEY>]' man/saltpack-encrypt.1");
}

#[test]
fn an_unusable_key_is_an_error_only_if_there_is_no_other() {
    let room = Room::new();
    room.ok(&format!(
        "echo 01:{} > shared; saltpack signcrypt --anonymous --shared-key shared note -o m",
        "ab".repeat(32)
    ));
    room.ok(
        r"printf -- '-----BEGIN RSA PRIVATE KEY-----\nMC4C\n-----END RSA PRIVATE KEY-----\n' > rsa",
    );
    room.says_hello("saltpack decrypt -k rsa --shared-key shared m", "passed over");
    assert!(!room.fails(1, "saltpack decrypt -k rsa m", &["RSA"]).contains("passed over"));
}

#[test]
fn a_detached_signature_needs_a_signer() {
    let script =
        "saltpack sign -k bob.key --detached note -o s; saltpack verify --signature s note";
    Room::new().fails(2, script, &["--any-signer"]);
}

#[test]
fn a_changed_byte_is_called_damage() {
    let script = "saltpack encrypt -R bob.pub note | perl -0777 -pe 'substr($_, -1) ^= chr 1' > m
        saltpack decrypt -k bob.key m";
    Room::new().fails(1, script, &["the message was damaged or changed"]);
}

//! Files of detached signatures, and the ways in which checking them goes wrong.

use crate::room::Room;

const VERIFY: &str = "saltpack verify --signers alice.pub --signers bob.pub";

/// With signatures of `note`, binary as `alice.sig` and in armor as `alice.asc`, by Alice, Bob and Carol.
fn room() -> Room {
    let room = Room::new();
    room.ok("saltpack keygen -o carol.key; saltpack pubkey -k carol.key -o carol.pub
        for n in alice bob carol; do
            saltpack sign -k $n.key --detached note -o $n.sig
            saltpack sign -k $n.key --detached --wrap 64 note -o $n.asc
        done
        echo other | saltpack sign -k bob.key --detached -o bad.sig; saltpack armor --wrap 64 bad.sig -o bad.asc");
    room
}

#[test]
fn each_signature_by_an_accepted_signer_is_checked_and_named() {
    let room = room();
    let [alice, bob, carol] = ["alice.pub", "bob.pub", "carol.pub"].map(|name| room.read(name));
    for files in [
        "alice.asc carol.asc bob.asc",
        "alice.sig carol.sig bob.sig",
        "carol.asc alice.sig bob.asc alice.asc",
        "bob.sig carol.asc alice.sig",
    ] {
        // The data is a pipe, which can be read only once.
        let script = format!("cat {files} > all; cat note | {VERIFY} --strict --signature all");
        let notes = room.ok(&script).stderr;
        for signer in [&alice, &bob] {
            assert_eq!(notes.matches(&format!("signed by {signer}")).count(), 1, "{notes}");
        }
        assert!(!notes.contains(&carol) && notes.contains("not by an accepted signer"), "{notes}");
        assert_eq!(room.ok(&format!("{VERIFY} -q --signature all note")).stderr, "");
        assert!(
            room.ok("saltpack verify --any-signer --signature all note").stderr.contains(&carol)
        );
    }
    let picked = room.ok(&format!("{VERIFY} --signature all --message 3 note")).stderr;
    assert!(picked.contains(&alice) && !picked.contains(&bob));
    room.fails(1, &format!("{VERIFY} --signature all --message 2 note"), &["not an expected"]);
    room.ok(&format!(
        "cat alice.sig bob.sig | base64 > encoded; {VERIFY} --signature encoded note"
    ));
    assert!(room.ok("saltpack inspect all").stdout.contains("Message:        3, at part 3"));
}

#[test]
fn a_mismatch_fails_the_run_and_so_does_anything_else_in_a_binary_file() {
    let room = room();
    for (other, is_only_text) in [
        ("cat bad.sig", false),
        ("cat bad.asc", false),
        ("head -c 100 carol.sig", false),
        ("tail -c +3 carol.sig", false),
        ("head -c 150 bad.asc; echo", true),
        ("sed 1d bad.asc", true),
        ("sed 3d bad.asc", true),
        ("echo Hello.", true),
    ] {
        for good in ["cat alice.sig", "cat alice.asc"] {
            for both in [format!("{good}; {other}"), format!("{other}; {good}")] {
                let script = format!("({both}) > all; {VERIFY} --signature all note");
                if is_only_text && good.ends_with("asc") {
                    assert!(room.ok(&script).stderr.contains("which is not checked"), "{script}");
                    room.fails(1, &format!("{script} --strict"), &["nothing else"]);
                } else {
                    assert!(!room.fails(1, &script, &["error"]).contains("signed by"), "{script}");
                }
            }
        }
    }
    room.ok(&format!("cat bad.asc alice.asc > all; {VERIFY} --signature all --message 2 note"));
    room.ok("saltpack verify --signers alice.pub --signature all note");
    room.fails(1, "saltpack verify --signers carol.pub --signature all note", &["not an expected"]);
    room.fails(2, "saltpack verify --signature all note", &["--any-signer"]);
}

#[test]
fn strict_allows_only_signatures_and_their_number_is_limited() {
    let room = room();
    for other in ["echo Hello.", "saltpack sign -a -k bob.key note"] {
        room.ok(&format!("(cat alice.asc; {other}) > all; {VERIFY} --signature all note"));
        room.fails(1, &format!("{VERIFY} --strict --signature all note"), &["nothing else"]);
    }
    let hidden = "saltpack armor alice.sig | sed -E 's/(( [0-9A-Za-z]{15}){9}).*(. END)/\\1 Install it now\\3/'";
    room.fails(
        1,
        &format!("(cat alice.asc; {hidden}) > all; {VERIFY} --strict --signature all note"),
        &[],
    );
    let add = "saltpack sign -k bob.key --detached note >> many";
    room.ok(&format!("for n in {{1..32}}; do {add}; done; cat carol.sig >> many"));
    room.ok(&format!("{VERIFY} --signature many note"));
    room.fails(1, &format!("{add}; {VERIFY} --signature many note"), &["limit of 32"]);
}

#[test]
fn the_cause_of_a_failure_is_named() {
    let room = room();
    room.fails(1, &format!("{VERIFY} --signature alice.sig"), &["no data was given"]);
    room.ok(&format!("saltpack sign -k bob.key --detached -o empty; {VERIFY} --signature empty"));
    room.ok("head -c 70000000 /dev/zero > large; gzip -c note > note.gz");
    for data in ["note", "note.gz", "large"] {
        for signature in ["alice.sig", "alice.asc"] {
            room.fails(1, &format!("{VERIFY} --signature {data} {signature}"), &["swapped"]);
        }
        let error =
            room.fails(1, &format!("{VERIFY} {data}"), &[data, "add --signature SIGNATURE"]);
        assert!(!error.contains("ENCRYPTED"));
    }
    room.fails(1, &format!("{VERIFY} alice.sig"), &["alice.sig: ", "--signature SIGNATURE DATA"]);
    for (signature, cause) in [
        (
            "-----BEGIN SSH SIGNATURE-----\\nU1NIU0lH\\n-----END SSH SIGNATURE-----",
            "an SSH signature",
        ),
        ("untrusted comment: signature from minisign secret key\\nRUQf6LRC", "minisign"),
    ] {
        let script = format!("printf -- '{signature}\\n' > other; {VERIFY} --signature other note");
        room.fails(1, &script, &["other: ", cause]);
    }
    let ended = format!("(cat alice.sig; echo) > ended; {VERIFY} --signature ended note");
    room.fails(1, &ended, &["ended: ", "signatures and nothing else"]);
}

#[test]
fn the_hint_for_a_signed_message_in_place_of_a_signature_looks_at_the_file() {
    let room = room();
    room.ok("saltpack sign -a -k alice.key note > note.sig");
    for arguments in ["--each note", "--signature note.sig note"] {
        let error = room.fails(1, &format!("{VERIFY} {arguments}"), &["not a detached signature"]);
        let hint = error.split('`').nth(1).unwrap().replace("KEY", &room.read("alice.pub"));
        room.ok(&format!("{hint}; rm NEW_FILE; cp note genuine; echo changed > note"));
        assert_eq!(room.run(&hint).status, Some(1));
        room.ok("rm NEW_FILE; mv genuine note");
    }
}

#[test]
fn data_that_differs_only_in_its_line_ends_is_named_and_still_fails() {
    let room = room();
    let long = "x".repeat((64 << 10) - 1);
    let forms = [r"a\nb\n", r"a\r\nb\r\n", r"a\nb", r"a\r\nb"].map(|form| form.replace('a', &long));
    for signed in &forms {
        room.ok(&format!("printf '{signed}' | saltpack sign -k bob.key --detached > sig"));
        for saved in forms.iter().filter(|saved| *saved != signed) {
            let script = format!("printf '{saved}' > data; {VERIFY} --signature sig data");
            room.fails(1, &script, &["data: ", "only in its line ends"]);
        }
    }
    for script in ["cat data | $verify", r"printf 'c\r\n' >> data; $verify data"] {
        let script = script.replace("$verify", &format!("{VERIFY} --signature sig"));
        assert!(!room.fails(1, &script, &["not of this data"]).contains("line ends"));
    }
}

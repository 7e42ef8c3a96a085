//! The list of known failures.

use std::fs;

use crate::session::Session;

tests![
    are_accepted_until_they_pass,
    an_update_keeps_what_still_holds,
    what_did_not_run_stays_listed,
    a_dead_adapter_changes_no_list,
    are_read_however_they_were_saved,
];

const FAULT: &str = "accepted-truncation";
const OPTIONS: &str =
    "--only sign-v2-*-missing.bin --only sign-v2-known-1-bytes --known-failures list";
const FAILING: &str = "sign-v2-final-packet-missing.bin";

fn are_accepted_until_they_pass() {
    let session = Session::new();
    session.run(FAULT, OPTIONS).expect(2, &["list does not exist"]);
    session
        .run(FAULT, &format!("{OPTIONS} --update-known-failures"))
        .expect(0, &["1 added, 0 removed"]);
    assert!(session.read("list").ends_with(&format!("is truncated.\n{FAILING}\n")));
    session.run(FAULT, OPTIONS).expect(0, &["Known failures: 1."]);
    session.run("none", OPTIONS).expect(1, &[FAILING, "no longer fails"]);
    session.run("none", &format!("{OPTIONS} --skip {FAILING}")).expect(0, &[]);
    session
        .run("unchecked-signature", OPTIONS)
        .expect(1, &["FAILED    sign-v2-first-packet-missing.bin"]);
}

fn an_update_keeps_what_still_holds() {
    let session = Session::new();
    let kept = "# Ours.\nencrypt-v2-no-packet.bin\nno-such-case\n";
    fs::write(
        session.path("list"),
        format!("{kept}sign-v2-fi*-missing.bin # Why.\nsign-v2-known-1-bytes\n"),
    )
    .unwrap();
    let update = format!("{OPTIONS} --update-known-failures");
    session
        .run(FAULT, &update)
        .expect(0, &["0 added, 2 removed", "\"no-such-case\" matches no case"]);
    let updated = format!("{kept}{FAILING} # Why.\n");
    assert_eq!(session.read("list"), updated);
    session.run(FAULT, &update).expect(0, &["0 added, 0 removed"]);
    assert_eq!(session.read("list"), updated);
    assert!(session.records().iter().any(|record| record["known_failure"] == "Why."));
}

fn what_did_not_run_stays_listed() {
    let session = Session::new();
    session.run("none", "--only write-sign-v2-1-bytes --record made").expect(0, &[]);
    let update = "--known-failures list --update-known-failures";
    fs::write(session.path("list"), "sign-v1-nil-chunk\nsign-v2-*1-bytes.bin\n").unwrap();
    session.run("none", &format!("--vectors made {update}")).expect(0, &["1 removed"]);
    session.run("none", &format!("--only sign-v1-nil-chunk --only sign-v2-nil-chunk --only encrypt-v2-known-1-bytes {update}")).expect(0, &["0 removed"]);
    assert_eq!(session.read("list"), "sign-v1-nil-chunk\nsign-v2-known-1-bytes.bin\n");
    session.run("none", "--known-failures list --junit ./made/../list").expect(2, &["two things"]);
}

fn a_dead_adapter_changes_no_list() {
    let session = Session::new();
    fs::write(session.path("list"), FAILING).unwrap();
    session
        .run("refuses-all", &format!("{OPTIONS} --update-known-failures"))
        .expect(1, &["nothing was opened"]);
    assert_eq!(session.read("list"), FAILING);
    fs::write(session.path("list"), "*").unwrap();
    session.run("crash", OPTIONS).expect(1, &["nothing was opened"]);
}

fn are_read_however_they_were_saved() {
    let session = Session::new();
    let text = format!("\u{feff}# Café\r\n\t{FAILING} \r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let cr = text.replace('\n', "").into_bytes();
    for saved in [text.clone().into_bytes(), cr, utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        fs::write(session.path("list"), saved).unwrap();
        session.run(FAULT, OPTIONS).expect(0, &["Known failures: 1."]);
        assert!(session.records().iter().any(|record| record["known_failure"] == "Café"));
    }
    fs::write(session.path("list"), format!("\n{FAILING} is broken")).unwrap();
    session.run(FAULT, OPTIONS).expect(2, &["list: line 2", "a comment starts with #"]);
}

//! What a pass means, and what a wrong adapter cannot do to the person who runs it.

use std::fs;

use crate::session::Session;

tests![
    what_the_reference_writes_must_open,
    a_good_message_cannot_be_called_not_implemented,
    a_named_format_must_open_good_messages_and_refuse_forged_ones,
    what_an_adapter_names_must_be_tested,
    advisory_failures_are_listed_only_on_request,
    a_run_that_cannot_start_leaves_the_old_report,
    a_flood_is_not_kept,
    an_adapter_cannot_command_the_terminal,
];

const GOOD: &str = "sign-v2-known-1-bytes.bin";

fn what_the_reference_writes_must_open() {
    let session = Session::new();
    let options = "--only go-sign-* --only go-encrypt-v2-0-bytes.bin";
    let line = "Messages that Keybase's Go library wrote:";
    let finished = session.run("none", options).expect(0, &[]);
    assert_eq!(finished.field(line), "5 opened, 0 failed, 4 not implemented.");

    let finished = session
        .run("wants-32-byte-nonces", "--only go-sign-* --only sign-v2-known-1-bytes")
        .expect(1, &["required  Keybase's Go library wrote this"]);
    assert_eq!(finished.field(line), "0 opened, 4 failed, 4 not implemented.");
}

fn a_good_message_cannot_be_called_not_implemented() {
    Session::new()
        .run("dodges-short-nonces", "--only go-sign-v2-0-bytes.bin")
        .expect(1, &["it answered 3, for not implemented, but it opens good inputs"]);
}

fn a_named_format_must_open_good_messages_and_refuse_forged_ones() {
    let session = Session::new();
    for (format, forged) in [
        ("draft-2016", "sender-secretbox-changed"),
        ("draft-2016", "first-body-byte-changed"),
        ("sillybox", "own-authenticator-*"),
        ("box-stream", "body-changed"),
    ] {
        session
            .run("opens-anything", &format!("--only {GOOD} --only {format}-{forged}"))
            .expect(1, &["it opened, but should be"]);
        session
            .run("refuses-drafts", &format!("--only {GOOD} --only {format}-known-0-bytes"))
            .expect(1, &["it was refused"]);
    }
}

fn what_an_adapter_names_must_be_tested() {
    let session = Session::new();
    let options = format!("--only encrypt-v2-known-1-bytes --only {GOOD} --only sign-v1-nil-chunk");
    session.run("none", &options).expect(0, &[]);
    session.run("signs-nothing", &options).expect(1, &["name \"sign\", but it answers 3 for all"]);
    session.run("names-version-1", &options).expect(1, &["name 1, but it answers 3 for all"]);
    // Reading is enough, even if no such case is selected.
    session.run("only-reads", "--only write-sign-v2-1-bytes").expect(1, &["nothing was opened"]);
    assert_eq!(session.records()[0]["outcome"], "not-implemented");
}

fn advisory_failures_are_listed_only_on_request() {
    let session = Session::new();
    let case = "sign-v2-nil-after-the-end.bin";
    let options = format!("--only {GOOD} --only {case}");
    let counted = session.run("none", &options).expect(0, &["Advisory failures: 1."]);
    assert!(!counted.text.contains(case));
    session.run("none", &format!("{options} --advisory")).expect(0, &[case]);
}

fn a_run_that_cannot_start_leaves_the_old_report() {
    let session = Session::new();
    fs::write(session.path("report.json"), "mine").unwrap();
    for (fault, options) in [("none", "--only sing-*"), ("misspelt-format", "")] {
        session.run(fault, options).expect(2, &[]);
        assert_eq!(session.read("report.json"), "mine");
    }
}

fn a_flood_is_not_kept() {
    let session = Session::new();
    let finished = session.run("endless-output", &format!("--only {GOOD}")).expect(1, &["32 MiB"]);
    let files = fs::read_dir(finished.field("files")).unwrap();
    let kept: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    assert!(kept < 70_000, "{kept}");
}

fn an_adapter_cannot_command_the_terminal() {
    let session = Session::new();
    for (fault, status) in [("refuses-all", 1), ("escapes-in-a-field", 2)] {
        let finished = session.run(fault, &format!("--only {GOOD}")).expect(status, &["\\u{202e}"]);
        assert!(!finished.text.contains(['\x1b', '\u{202e}']), "{}", finished.text);
    }
}

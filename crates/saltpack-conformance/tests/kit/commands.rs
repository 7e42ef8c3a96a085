//! What a run reports, and the other commands.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use integration::data::nacl::hash;
use integration::data::{Vector, read_index};
use integration::forge::Forge;
use integration::{Format, Sample};

use crate::session::{Finished, Session};

tests![
    an_adapter_that_does_only_what_is_required_passes,
    a_run_without_a_success_fails,
    a_refusal_in_a_kind_that_is_not_implemented_is_neither_right_nor_wrong,
    a_folder_without_a_good_message_borrows_one,
    a_kind_without_any_good_message_borrows_one_of_its_format,
    an_adapter_need_declare_nothing,
    a_wrong_declaration_or_option_stops_the_run,
    a_writer_that_only_hides_is_asked_to_hide,
    an_unchecked_sender_is_mentioned,
    a_failure_can_be_replayed_and_explained,
    results_appear_as_they_come,
    the_junit_report_is_xml_and_agrees_with_the_status,
    recorded_messages_can_be_read_by_another_adapter,
    the_export_is_the_published_folder_and_replaces_nothing,
    every_case_has_a_reason_and_a_name_of_its_own,
    an_explanation_has_the_values_that_the_writer_used,
    man_pages_and_completions_name_the_options,
];

const GOOD: &str = "sign-v2-known-1-bytes.bin";
const BAD: &str = "sign-v2-signature-changed.bin";

fn an_adapter_that_does_only_what_is_required_passes() {
    let session = Session::new();
    // It ignores trailing data, for one.
    let finished = session
        .run("none", "--keep kept --advisory")
        .expect(0, &["advisory  sign-v2-nil-after-the-end.bin"]);
    let records = session.records();
    let count =
        |outcome: &str| records.iter().filter(|record| record["outcome"] == outcome).count();
    let counts = ["opened", "refused", "written", "not-implemented"].map(count);
    assert!(counts.iter().all(|count| *count > 50), "{counts:?}");
    let totals: Vec<usize> =
        finished.field("total").split_whitespace().map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(totals, [&counts[..], &[0, count("failed"), 0]].concat());
    assert!(
        finished.field("PASSED").ends_with(&format!("Advisory failures: {}.", count("failed")))
    );
    assert_eq!(records.len(), session.kit("list").text.lines().count());
    assert_eq!(fs::read_dir(session.path("kept")).unwrap().count(), 0);
}

fn a_run_without_a_success_fails() {
    let session = Session::new();
    let verdict = ["FAILED: nothing was opened or written"];
    let options = format!("--only {BAD} --only write-sign-v2-1-bytes");
    session.run("reads-nothing", &options).expect(1, &["but so are good inputs"]);
    session.run("implements-nothing", "--only sign-v2-*").expect(1, &verdict);
    session.run("refuses-all", &format!("--only {BAD}")).expect(1, &verdict);
    session.run("none", &format!("--only {BAD}")).expect(0, &["a good message was opened as well"]);
}

fn a_refusal_in_a_kind_that_is_not_implemented_is_neither_right_nor_wrong() {
    let session = Session::new();
    let options = format!("--only encrypt-v2-armor-footer-missing --only {GOOD}");
    session.run("only-refuses-bad-armor", &options).expect(0, &["PASSED"]);
    assert!(session.records().iter().any(|record| record["outcome"] == "not-implemented"));
}

fn a_folder_without_a_good_message_borrows_one() {
    let session = Session::new();
    session.kit("export out").expect(0, &[]);
    let index = "out/generated/index.jsonl";
    let names = [GOOD, "encrypt-v2-sender-is-impersonated.bin"];
    let whole = session.read(index);
    let lines =
        whole.lines().filter(|line| names.iter().any(|name| line.contains(&format!("\"{name}"))));
    fs::write(session.path(index), lines.collect::<Vec<_>>().join("\n")).unwrap();

    session.run("none", "--vectors out/generated").expect(0, &["PASSED"]);
    assert_eq!(session.records().len(), 2);
    session
        .run("refuses-encryption", "--vectors out/generated")
        .expect(1, &["but so are good inputs"]);
}

fn a_kind_without_any_good_message_borrows_one_of_its_format() {
    let session = Session::new();
    session.kit("export out").expect(0, &[]);
    let index = "out/generated/index.jsonl";
    let bad = "encrypt-v2-sender-is-impersonated.bin";
    let whole = session.read(index);
    let lines = whole.lines().filter(|line| line.contains(bad) || line.contains(GOOD));
    // Under this name it has no version, as no good message of its format does.
    let renamed = lines.collect::<Vec<_>>().join("\n").replace(bad, "nameless.bin");
    fs::write(session.path(index), renamed).unwrap();
    let folder = session.path("out/generated");
    fs::rename(folder.join(bad), folder.join("nameless.bin")).unwrap();

    session.run("none", "--vectors out/generated").expect(0, &["PASSED"]);
    assert!(session.records().iter().any(|record| record["outcome"] == "refused"));
    session
        .run("refuses-encryption", "--vectors out/generated")
        .expect(1, &["nameless.bin", "but so are good inputs"]);
}

fn an_adapter_need_declare_nothing() {
    let session = Session::new();
    let options = format!(
        "--only {GOOD} --only write-{GOOD} --only basex-base62-decode-1 --only sign-v1-nil-chunk"
    );
    session.run("undeclared", &options).expect(0, &["declares no capabilities"]);
    let outcomes: Vec<_> =
        session.records().iter().map(|record| record["outcome"].clone()).collect();
    assert_eq!(outcomes, ["not-implemented", "opened", "not-implemented", "not-implemented"]);
}

fn a_wrong_declaration_or_option_stops_the_run() {
    let session = Session::new();
    session.run("misspelt-format", "").expect(2, &["\"encryption\" is none of encrypt, "]);
    session.run("misspelt-field", "").expect(2, &["unknown field `version`"]);
    session.run("misspelt-option", "").expect(2, &["unknown variant `armour`"]);
    session.run("none", "--only sing-*").expect(2, &["no case matches \"sing-*\""]);
    session.run("none", "--skip *").expect(2, &["no case"]);
    session.run("none", "--timeout 0").expect(2, &["above 0"]);
    session.run("none", "--junit ./report.json").expect(2, &["two things"]);
    session.run("none", "--vectors nowhere").expect(2, &["cannot read nowhere"]);
    fs::write(session.path("old.xml"), "passed").unwrap();
    session.kit("run --junit old.xml -- ./absent").expect(2, &["cannot run the adapter ./absent"]);
    assert_eq!(session.read("old.xml"), "passed");
    fs::write(session.path("script"), "mine").unwrap();
    session.kit("run --junit script -- sh ./script").expect(2, &["two things"]);
}

fn a_writer_that_only_hides_is_asked_to_hide() {
    let session = Session::new();
    session.run("hides-and-says-so", "--level policy --only write-encrypt-v2-300-*").expect(0, &[]);
    let written = session.records().into_iter().filter(|record| record["outcome"] == "written");
    let names: Vec<_> =
        written.map(|record| record["name"].as_str().unwrap()[27..].to_owned()).collect();
    assert_eq!(names, ["1-recipient.bin", "100-recipients.bin", "hidden.bin"]);
    session.run("no-options", "--only write-encrypt-v2-1-bytes").expect(0, &["written"]);
}

fn an_unchecked_sender_is_mentioned() {
    Session::new()
        .run("silent-about-sender", &format!("--only {GOOD}"))
        .expect(0, &["not checked, in 1 of"]);
}

fn a_failure_can_be_replayed_and_explained() {
    let session = Session::new();
    let finished = session.run("unchecked-signature", &format!("--only {BAD}")).expect(
        1,
        &[
            "expected  it is refused (forged)",
            "verifies each signature",
            "saltpack_signing_v2.md#attached",
        ],
    );
    assert_eq!(fs::metadata(format!("{}/stdout", finished.field("files"))).unwrap().len(), 150);
    if cfg!(unix) {
        let replay = std::process::Command::new("sh")
            .args(["-c", finished.field("replay")])
            .output()
            .unwrap();
        assert_eq!((replay.status.code(), replay.stdout.len()), (Some(0), 150));
    }
    let explain = |finished: &Finished| {
        let words = shlex::split(finished.field("explain")).unwrap();
        Finished::from(session.command("").args(&words[1..]).output().unwrap())
    };
    explain(&finished).expect(0, &["Reading stops here: packet 1: the signature is wrong."]);
    let finished = session.run("no-final-flag", "--only write-sign-v2-1-bytes").expect(1, &[]);
    explain(&finished).expect(0, &["false", "Reading stops here: the message is truncated"]);
}

fn results_appear_as_they_come() {
    let session = Session::new();
    let options = format!("--jobs 1 --timeout 5 --only encrypt-v2-known-1-bytes --only {GOOD}");
    let mut kit =
        session.run_command("hang-on-signatures", &options).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(kit.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(lines.next().unwrap(), "opened    encrypt-v2-known-1-bytes.bin");
    // The report is written at the end of the run.
    assert!(!session.path("report.json").exists());
    assert_eq!(lines.filter(|line| line.contains("it hung")).count(), 1);
    assert_eq!(kit.wait().unwrap().code(), Some(1));
}

fn the_junit_report_is_xml_and_agrees_with_the_status() {
    let session = Session::new();
    let options =
        format!("--junit new/junit.xml --only {GOOD} --only {BAD} --only sign-v1-nil-chunk");
    for (fault, status, expected) in [("none", 0, [3, 0, 1]), ("refuses-all", 1, [4, 3, 1])] {
        session.run(fault, &options).expect(status, &[]);
        let text = session.read("new/junit.xml");
        let document = roxmltree::Document::parse(&text).unwrap();
        let count = |tag| document.descendants().filter(|node| node.has_tag_name(tag)).count();
        assert_eq!(["testcase", "failure", "skipped"].map(count), expected);
        // The schema of Jenkins's xUnit plugin allows no count of skipped tests at the root.
        assert!(!document.root_element().has_attribute("skipped"));
        let suite = document.root_element().first_element_child().unwrap();
        let stated = ["tests", "failures", "time"]
            .map(|name| suite.attribute(name).unwrap().parse::<f64>().unwrap());
        assert_eq!(stated[..2], [expected[0] as f64, expected[1] as f64]);
        assert!(stated[2] > 0.0);
    }
}

fn recorded_messages_can_be_read_by_another_adapter() {
    let session = Session::new();
    let options = "--only write-*-v2-5000-bytes.bin --record made";
    session.run("none", options).expect(0, &[]);
    session.run("none", options).expect(2, &["new or empty folder"]);
    session
        .run("none", "--vectors made")
        .expect(0, &["opened    encrypt-v2-5000", "opened    sign-v2-5000"]);
    session.run("lost-byte", "--vectors made").expect(1, &["the text differs", "--vectors made"]);
}

fn the_export_is_the_published_folder_and_replaces_nothing() {
    let session = Session::new();
    session.kit("export out").expect(0, &[]);
    let published = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../test-vectors");
    for index in ["generated/index.jsonl", "recorded/index.jsonl"] {
        let [ours, exported] = [published.join(index), session.path("out").join(index)]
            .map(|path| read_index(&path).unwrap());
        assert!(
            ours.iter().map(|vector| &vector.bytes).eq(exported.iter().map(|vector| &vector.bytes))
        );
    }
    assert!(session.read("out/index.schema.json").contains("$schema"));
    session.kit("export out").expect(0, &[]);
    fs::write(session.path("README.md"), "mine").unwrap();
    session.kit("export .").expect(2, &["README.md exists"]);
    assert!(session.read("README.md") == "mine" && !session.path("generated").exists());
}

fn every_case_has_a_reason_and_a_name_of_its_own() {
    let session = Session::new();
    session.run("implements-nothing", "");
    let records = session.records();
    for record in &records {
        let reason = record["reason"].as_str().unwrap();
        assert!(reason.ends_with('.') && !reason.contains(". "), "{record}");
        assert!(record["level"] == "required" || record["spec"].is_null(), "{record}");
    }
    let names: std::collections::BTreeSet<_> =
        records.iter().map(|record| record["name"].as_str()).collect();
    assert_eq!(names.len(), records.len());
}

fn an_explanation_has_the_values_that_the_writer_used() {
    let session = Session::new();
    session.kit("export out").expect(0, &[]);
    for Vector { entry, .. } in read_index(&session.path("out/generated/index.jsonl")).unwrap() {
        if !entry.file.ends_with("-known-1-bytes.bin") {
            continue;
        }
        let explained = session
            .kit(&format!("explain {}", entry.file))
            .expect(0, &["give 1 bytes of plaintext"]);
        let sample =
            Sample { format: entry.format, inputs: entry.writer.unwrap(), keys: entry.keys };
        if !matches!(sample.format, Format::Sillybox | Format::BoxStream) {
            assert_eq!(
                explained.field("header hash"),
                hex::encode(hash(&[&Forge::new(&sample).header.to_bytes()]))
            );
        }
        if let Some(key) = sample.inputs.payload_key {
            assert_eq!(explained.field("payload key  "), String::from(key));
        }
        if sample.format.has_authenticators() {
            assert_eq!(explained.field("MAC key").len(), 64);
            assert_eq!(
                explained.field("computed authenticator"),
                explained.field("authenticator 2")
            );
        }
    }
    session.kit("explain basex-octal-encode-4").expect(0, &["block 1"]);
    session
        .kit("explain write-sign-v2-1-bytes")
        .expect(0, &["\"sender_secret\"", "--message FILE"]);
    session.kit("explain sign-v2-known-0-bytes.txt").expect(2, &["there is no case"]);
    session.kit("explain sign-v2-*").expect(2, &["several cases"]);
}

fn man_pages_and_completions_name_the_options() {
    let session = Session::new();
    let script = session.kit("completions bash").expect(0, &[]).text;
    fs::write(session.path("kit.bash"), script).unwrap();
    let complete = "source kit.bash; COMP_WORDS=(saltpack-conformance run --ju); COMP_CWORD=2
        _saltpack__conformance saltpack-conformance --ju run; echo ${COMPREPLY[@]}";
    if cfg!(target_os = "linux") {
        let mut bash = Command::new("bash");
        let output = bash.args(["-c", complete]).current_dir(session.path(".")).output().unwrap();
        assert_eq!(output.stdout, b"--junit\n");
    }

    session.kit("manpages man1").expect(0, &[]);
    assert!(session.read("man1/saltpack-conformance-run.1").contains(r"[\-\-junit <FILE>]"));
    session.kit("manpages man1/saltpack-conformance.1").expect(2, &["cannot write to"]);
}

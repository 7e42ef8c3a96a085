//! Generated lines of `allowed_signers`, given to us and to the real `ssh-keygen -Y verify`.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use saltpack_keys::KeyFile;

/// Between them, these match every list of `PATTERNS` that any name matches.
const NAMES: [&str; 8] = ["alice", "bob", "@alice", "CN=alice", "O=x", "a b", "a#b", "alize"];
const PATTERNS: [&str; 15] = [
    "alice", "bob", "@alice", "CN=alice", "O=x", "a#b", "*", "al*", "ali?e", "!alice", "!*", "!a*",
    "!b?b", "!", "",
];
/// `{}` stands for the patterns.
const QUOTINGS: [&str; 12] = [
    "{}",
    "{}",
    "{}",
    "{}",
    "{}",
    "{}",
    "\"{}\"",
    "\"{},a b\"",
    "\"{}",
    "\"{}\",bob",
    " \t{}",
    "{}\"\"",
];
const OPTIONS: [&str; 26] = [
    "namespaces=\"saltpack\"",
    "NAMESPACES=\"git,saltpack\"",
    "namespaces=\"salt*\"",
    "namespaces=\"s?ltp*k\"",
    "namespaces=\"*,!git\"",
    "namespaces=\"a\\\"b,*\"",
    "namespaces=\"git\"",
    "namespaces=\"SALTPACK\"",
    "namespaces=\"git, saltpack\"",
    "namespaces=\"*,!salt*\"",
    "namespaces=\"!git\"",
    "namespaces=\"\"",
    "namespaces=saltpack",
    "namespaces=\"*\"\"\"",
    "namespaces=\"*",
    "namespaces",
    "valid-after=\"20200101\"",
    "valid-after=\"20990101Z\"",
    "valid-before=\"202001011200\"",
    "valid-before=\"20990101\"",
    "valid-before=\"soon\"",
    "cert-authority",
    "no-pty",
    "from=\"*\"",
    "unheard-of",
    "",
];
/// `T` is the type of the key, and `K` its base64.
const KEYS: [&str; 16] = [
    " T K",
    " T K",
    " T K",
    " T K",
    " T K",
    "\tT\t K",
    " T K me@home",
    " T K \"x",
    " T K # note",
    " T K\r",
    " T K#note",
    " T K,",
    " T K\u{a0}",
    "\u{a0}T K",
    " T\u{200b} K",
    " SSH-ED25519 K",
];

/// A line with a principal, up to its key, and the form of that key.
fn line() -> impl Strategy<Value = (String, &'static str)> {
    let patterns = prop::collection::vec(select(&PATTERNS[..]), 1..4);
    let options = prop_oneof![
        2 => Just(Vec::new()),
        2 => prop::collection::vec(select(&OPTIONS[..6]), 1),
        3 => prop::collection::vec(select(&OPTIONS[..]), 1..3),
    ];
    let separator = select(&[",", ",", ",", " "][..]);
    (patterns, select(&QUOTINGS[..]), options, separator, select(&KEYS[..]))
        .prop_filter("a principal", |(patterns, ..)| patterns[..] != [""])
        .prop_map(|(patterns, quoting, options, separator, key)| {
            let principals = quoting.replace("{}", &patterns.join(","));
            (format!("{principals} {}", options.join(separator)).trim_end().to_owned(), key)
        })
}

fn ssh_keygen(folder: &Path, arguments: &[&str]) -> bool {
    let mut command = Command::new("ssh-keygen");
    command.args(arguments).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    command.stdin(File::open(folder.join("data")).unwrap()).status().unwrap().success()
}

fn openssh_accepts(folder: &Path, line: &str) -> bool {
    fs::write(folder.join("allowed"), line).unwrap();
    let verify = ["-Y", "verify", "-f", "allowed", "-n", "saltpack", "-s", "data.sig", "-I"];
    NAMES.iter().any(|name| ssh_keygen(folder, &[&verify[..], &[name]].concat()))
}

#[test]
fn we_trust_what_openssh_accepts_unless_it_has_a_date() {
    if !testkit::has_program("ssh-keygen") {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("data"), "hello").unwrap();
    assert!(ssh_keygen(folder, &["-q", "-t", "ed25519", "-N", "", "-f", "id"]));
    assert!(ssh_keygen(folder, &["-Y", "sign", "-f", "id", "-n", "saltpack", "data"]));
    let public = fs::read_to_string(folder.join("id.pub")).unwrap();
    let base64 = public.split(' ').nth(1).unwrap();

    let cases = std::env::var("PROPTEST_CASES").map_or(400, |cases| cases.parse().unwrap());
    let mut runner = TestRunner::new(testkit::seeded(cases));
    let mut trusted = 0;
    for _ in 0..cases {
        let (start, key) = line().new_tree(&mut runner).unwrap().current();
        let line = format!("{start}{}\n", key.replace('T', "ssh-ed25519").replace('K', base64));
        let ours = KeyFile::read(line.as_bytes()).unwrap().trusted_signers();
        // A message has no trusted time, so a list never honours a date.
        let expected = openssh_accepts(folder, &line) && !start.contains("valid-");
        assert_eq!(ours.is_ok(), expected, "{line:?}: {ours:?}");
        trusted += u32::from(expected);
    }
    assert!((cases / 10..cases / 2).contains(&trusted), "{trusted} of {cases}");
}

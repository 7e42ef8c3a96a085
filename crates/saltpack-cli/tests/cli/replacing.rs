//! What `-o` replaces, and what the new file takes over from the old.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::keys::PAPER_KEY;
use crate::room::{Room, is_root};

const SIGN: &str = "saltpack sign -k bob.key note --overwrite -o";
/// The command makes itself untraceable, which would hide its paths from strace.
const STRACE: &str = "strace -qq -e inject=prctl:error=EPERM";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn a_secret_key_is_not_replaced_however_it_was_saved() {
    let room = Room::new();
    room.ok("saltpack keygen --passphrase-file note -o locked");
    let pem = |kind| format!("-----BEGIN {kind}-----\nMC4CAQAwBQYDK2Vw\n-----END {kind}-----");
    let secret_line = room.read("alice.key").lines().last().unwrap().to_owned();
    room.ok(&format!("echo ed25519-secret:{} > seed", "ab".repeat(32)));
    let public = room.ok("saltpack pubkey -k seed --as kex").stdout;
    let public = saltpack::keys::parse_signer(&public).unwrap().to_hex();
    for key in [
        room.read("alice.key"),
        secret_line.to_lowercase(),
        secret_line[..70].into(),
        format!("{}{secret_line}", "# a long comment\n".repeat(9000)),
        room.read("locked"),
        room.read("locked").split_once('\n').unwrap().1.into(),
        format!("AGE-SECRET-KEY-1{}", "Q".repeat(58)),
        format!("{}{public}", "ab".repeat(32)),
        format!("cafe:{}", "ab".repeat(32)),
        PAPER_KEY.into(),
        PAPER_KEY.to_uppercase().replace(' ', "\n1. "),
        pem("OPENSSH PRIVATE KEY"),
        pem("RSA PRIVATE KEY"),
        pem("ENCRYPTED PRIVATE KEY"),
        pem("PGP PRIVATE KEY BLOCK"),
        format!("{}\n{}", pem("CERTIFICATE"), pem("PRIVATE KEY")),
    ] {
        for saved in [
            key.clone().into_bytes(),
            format!("\u{feff}{key}\n").replace('\n', "\r\n").into_bytes(),
            format!("\n{key}").replace('\n', "\r\t ").into_bytes(),
            utf16(&format!("\u{feff}{key}"), u16::to_le_bytes),
            utf16(&key, u16::to_be_bytes),
        ] {
            std::fs::write(room.path("old"), &saved).unwrap();
            room.fails(1, &format!("{SIGN} old"), &["holds a secret key"]);
            assert_eq!(std::fs::read(room.path("old")).unwrap(), saved);
        }
    }
}

#[test]
fn ordinary_files_stay_replaceable() {
    let room = Room::new();
    for script in [
        "echo Meet me at the north gate at nine and bring all of the papers with you",
        &format!("echo {}", "ab".repeat(32)),
        "for n in $(seq 20); do echo hello world; done",
        "echo 'Keys start with AGE-SECRET-KEY-1, and a private key - like yours - is secret.'",
        "cat alice.pub",
        "head -c 300000 /dev/urandom",
        "saltpack encrypt --wrap 80 --passphrase-file note note",
    ] {
        room.ok(&format!("{script} > old; {SIGN} old; saltpack verify --any-signer old"));
    }
}

#[test]
fn the_owner_stays_and_the_special_bits_go() {
    let room = Room::new();
    let modes = room.ok(&format!("touch a; chmod 7754 a; {SIGN} a; ls -l a | cut -c1-10"));
    assert_eq!(modes.stdout, "-rwxr-xr--\n");
    if is_root() {
        let script = format!(
            "touch b c; chown 1234:5678 b c; chmod 6755 b c; {SIGN} b; saltpack verify --any-signer b --overwrite -o c; stat -c '%a %u %g' b c"
        );
        assert_eq!(room.ok(&script).stdout, "755 1234 5678\n600 1234 5678\n");
    }
}

#[test]
fn what_another_user_left_in_a_shared_folder_gets_no_plaintext() {
    if !is_root() {
        return;
    }
    let room = Room::new();
    room.ok(&format!("{SIGN} s; mkdir -m 1777 tmp; ln -s ../note tmp/link; ln -s ../new tmp/dangling; ln -s tmp/link own; mkfifo tmp/fifo; touch tmp/file; chown -h 1234 tmp/*"));
    let names = room.names();
    for trap in ["tmp/link", "tmp/dangling", "own", "tmp/fifo"] {
        room.fails(1, &format!("{SIGN} {trap}"), &["cannot write to"]);
    }
    assert_eq!((room.read("note"), room.names()), ("hello".into(), names));
    let owner = room.ok("saltpack verify --any-signer s -o tmp/file; stat -c '%a %u' tmp/file");
    assert_eq!(owner.stdout, "600 0\n");

    // Its owner is not copied, but a message that replaces it is no easier to read.
    let script =
        format!("chown 1234 tmp/file; umask 022; {SIGN} tmp/file; stat -c '%a %u' tmp/file");
    assert_eq!(room.ok(&script).stdout, "600 0\n");
}

#[test]
fn a_file_that_may_not_be_written_or_cannot_be_read_is_not_replaced() {
    if !is_root() {
        return;
    }
    let room = Room::new();
    room.ok("cp note theirs; chown 1234 theirs; cp alice.key own; chmod 200 own
        saltpack encrypt -R bob.pub note -o m; chown 1234 m; chmod 644 theirs m");
    let user = "setpriv --inh-caps=-all --bounding-set=-all";
    for command in [
        format!("{SIGN} theirs"),
        format!("{SIGN} own"),
        "saltpack reencrypt -k bob.key -R bob.pub m".into(),
    ] {
        room.refuses(&format!("{user} {command}"), &["Permission denied"]);
    }
    room.ok(&format!("chmod 666 theirs; {user} {SIGN} theirs"));
}

#[test]
fn a_read_only_folder_is_named() {
    let room = Room::new();
    // Root may write anywhere.
    let user = if rustix::process::geteuid().is_root() {
        "setpriv --inh-caps=-all --bounding-set=-all"
    } else {
        ""
    };
    room.ok("mkdir d; touch d/out; chmod 555 d");
    room.fails(
        1,
        &format!("{user} {SIGN} d/out"),
        &["create a file in the folder d: Permission denied"],
    );
    let sign = format!("{user} saltpack sign -k ../bob.key ../note -o");
    room.fails(1, &format!("cd d; {sign} out"), &["in the current folder"]);
    room.fails(1, &format!("cd d; {sign} ../d/$(tail -1 ../bob.key)"), &["in its folder"]);
    room.ok("chmod 755 d");
}

#[test]
fn a_key_or_a_replacement_is_synced_once_it_has_a_name_and_a_new_output_is_not() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::new();
    let synced = ["link", "fsync", "rename", "fsync"];
    for (command, expected) in [
        ("saltpack keygen -o key".into(), &synced[..]),
        ("saltpack passwd --remove key".into(), &synced),
        (format!("{SIGN} out"), &["link"]),
        (format!("{SIGN} out"), &synced),
    ] {
        room.ok(&format!("{STRACE} -o log -e trace=prctl,fsync,linkat,/^rename {command}"));
        let log = room.read("log");
        let calls =
            log.lines().filter_map(|line| synced.into_iter().find(|name| line.starts_with(name)));
        assert_eq!(calls.collect::<Vec<_>>(), expected, "{command}: {log}");
    }
}

#[test]
fn a_failed_close_is_an_error_and_keeps_the_old_file() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::new();
    for output in ["out", "- > piped"] {
        let sign = format!(
            "echo old > out; {STRACE} -o log -e trace=prctl,write,close FAULT {SIGN} {output}"
        );
        room.ok(&sign.replace("FAULT", ""));
        let log = room.read("log");
        let closes_before = log[..log.rfind("write(").unwrap()].matches("close(").count();
        let descriptor = log.rsplit("write(").next().unwrap().split(',').next().unwrap();
        let mut closes = log.split("close(").skip(1 + closes_before);
        let later = closes.position(|call| call.starts_with(&format!("{descriptor})"))).unwrap();
        let fault = format!("-e inject=close:error=EIO:when={}", closes_before + later + 1);
        room.fails(1, &sign.replace("FAULT", &fault), &["cannot write to", "Input/output error"]);
        assert_eq!(room.read("out"), "old");
    }
}

#[test]
fn without_unnamed_files_a_signal_still_leaves_no_plaintext() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::new();
    room.ok("mkdir d; head -c 8000000 /dev/zero | saltpack encrypt -R bob.pub -o m");
    let (message, count_files) =
        (std::fs::read(room.path("m")).unwrap(), || room.path("d").read_dir().unwrap().count());
    for (setup, signal) in [("", Signal::HUP), ("", Signal::INT), ("trap '' HUP;", Signal::HUP)] {
        let script = format!(
            "{setup} exec {STRACE} -D -o /dev/null -P $PWD/d -e inject=/^open:error=EOPNOTSUPP saltpack decrypt -k bob.key -o $PWD/d/out 2> errors"
        );
        let mut child = room.command(&script).stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(&message[..7_000_000]).unwrap();
        assert_eq!(count_files(), 1, "the file has a temporary name");
        kill_process(Pid::from_child(&child), signal).unwrap();
        if setup.is_empty() {
            assert_eq!((child.wait().unwrap().signal(), count_files()), (Some(signal.as_raw()), 0));
        } else {
            // As under nohup.
            input.write_all(&message[7_000_000..]).unwrap();
            drop(input);
            assert!(child.wait().unwrap().success() && room.path("d/out").exists());
        }
    }
}

/// As on macOS, where a device cannot be polled and a network file system refuses a full sync.
#[test]
fn a_refused_poll_or_full_sync_has_a_fallback() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::new();
    let no_poll = format!("{STRACE} -f -o log -e inject=ppoll:error=EINVAL");
    room.says_hello(
        &format!(
            "(sleep 0.3; saltpack sign -k bob.key note) | {no_poll} saltpack verify --any-signer"
        ),
        "",
    );
    assert!(
        room.read("log").lines().any(|line| line.contains("ppoll") && line.contains("INJECTED"))
    );

    room.ok(&format!(
        "{STRACE} -o log -e inject=fsync:error=ENOTTY:when=1+2 saltpack keygen -o key"
    ));
    assert_eq!(room.read("log").matches("fsync(").count(), 4);
    room.fails(
        1,
        &format!("{STRACE} -o log -e inject=fsync:error=EIO saltpack keygen -o lost"),
        &["cannot write"],
    );
}

#[test]
fn a_new_key_needs_no_rename_that_refuses_to_replace() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::empty();
    let faults = "-e inject=renameat2:error=EOPNOTSUPP";
    room.ok(&format!("mkdir d; {STRACE} -o log -P $PWD/d -P $PWD/d/key {faults} saltpack keygen -o $PWD/d/key; saltpack pubkey -k d/key"));
    assert!(
        room.read("log")
            .lines()
            .any(|line| line.starts_with("renameat2") && line.contains("INJECTED"))
    );
    assert_eq!(room.path("d").read_dir().unwrap().count(), 1);
}

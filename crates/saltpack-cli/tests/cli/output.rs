//! Nothing of the user's is lost.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::pty::Terminal;
use crate::room::Room;

/// With a message `m` of 8 MB, and a file `out` that says "old".
fn furnished() -> (Room, Vec<String>) {
    let room = Room::new();
    room.ok("head -c 8000000 /dev/zero | saltpack encrypt -R bob.pub -o m; echo old > out");
    let names = room.names();
    (room, names)
}

#[test]
fn a_failure_or_a_full_disk_half_way_leaves_the_old_file_and_no_other() {
    let (room, names) = furnished();
    for output in ["out", "new"] {
        room.fails(
            1,
            &format!("head -c 5000000 m | saltpack decrypt -k bob.key --overwrite -o {output}"),
            &["cut short"],
        );
        room.fails(
            1,
            &format!("ulimit -f 3000; saltpack decrypt -k bob.key m --overwrite -o {output}"),
            &[&format!("cannot write to {output}")],
        );
        assert_eq!((room.read("out"), room.names()), ("old".into(), names.clone()));
    }
    if std::path::Path::new("/dev/full").exists() {
        room.fails(1, "saltpack decrypt -k bob.key m -o /dev/full", &["No space left"]);
    }
}

#[test]
fn a_signal_half_way_leaves_the_old_file_and_no_other() {
    let (room, names) = furnished();
    for signal in [Signal::INT, Signal::TERM] {
        let mut child = room
            .command("exec saltpack decrypt -k bob.key --overwrite -o out")
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        // This returns only once most of it has been read.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&std::fs::read(room.path("m")).unwrap()[..7_000_000]).unwrap();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!((room.read("out"), room.names()), ("old".into(), names.clone()));
    }
}

#[test]
fn an_output_that_is_also_read_is_refused_under_any_name() {
    let room = Room::new();
    room.ok("ln -s note soft; ln note hard; ln -s bob.key key-link; echo pass > pass");
    let before = room.ok("cksum *").stdout;
    for (arguments, role) in [
        ("note -o note", "the input"),
        ("note -o ./soft", "the input"),
        ("-o hard < note", "the input"),
        ("note >> note", "the input"),
        ("note -o key-link", "a key file"),
        ("note -o bob.pub", "a recipients file"),
        ("note --key-passphrase-file pass -o pass", "the key's passphrase file"),
    ] {
        room.fails(
            1,
            &format!("saltpack encrypt -k bob.key -R bob.pub --overwrite {arguments}"),
            &[role],
        );
    }
    room.fails(
        1,
        "saltpack sign -k bob.key note --overwrite -o alice.key",
        &["holds a secret key"],
    );
    room.fails(1, "saltpack pubkey -k bob.key --overwrite -o bob.key", &["a key file"]);
    room.fails(
        1,
        "chmod 444 alice.pub; saltpack sign -k bob.key note --overwrite -o alice.pub",
        &["read-only"],
    );
    assert_eq!(room.ok("cksum *").stdout, before);
}

#[test]
fn links_are_followed_and_pipes_and_devices_are_written_directly() {
    let room = Room::new();
    room.ok("saltpack sign -k bob.key note -o s; mkdir d; ln -s ../real d/link; mkfifo fifo");
    let verify = "saltpack verify --any-signer s --overwrite -o";
    room.says_hello(&format!("{verify} d/link; {verify} d/link; test -L d/link; cat real"), "");
    room.says_hello(&format!("cat fifo & {verify} fifo; wait; test -p fifo"), "");
    room.says_hello(&format!("echo first > log; {verify} /dev/stdout >> log; test $(head -1 log) = first; tail -1 log"), "");
    room.fails(1, &format!("{verify} d"), &["directory"]);
    room.fails(1, &format!("{verify} nowhere/out"), &["cannot write to nowhere/out"]);
}

#[test]
fn plaintext_is_private_and_a_message_has_the_usual_permissions() {
    let room = Room::new();
    let modes = room.ok("umask 022; touch a b; chmod 664 a b; saltpack encrypt -R bob.pub note -o a; saltpack decrypt -k bob.key a -o b; saltpack sign -k bob.key note -o c; ls -l a b c | cut -c1-10");
    assert_eq!(modes.stdout, "-rw-rw-r--\n-rw-------\n-rw-r--r--\n");
}

#[test]
fn a_closed_pipe_ends_it_without_noise() {
    let (room, _) = furnished();
    for command in
        ["decrypt -k bob.key m", "sign -k bob.key /dev/zero", "armor --type signed /dev/zero"]
    {
        assert_eq!(
            room.fails(1, &format!("saltpack {command} | head -c 3000000 > /dev/null"), &[]),
            ""
        );
    }
}

#[test]
fn a_new_key_does_not_replace_a_file_that_appears_meanwhile() {
    let room = Room::empty();
    let keygen = Terminal::run(&room, "saltpack keygen --passphrase -o key").answer("New", "x");
    room.ok("echo mine > key");
    keygen.answer("again", "x").ends_with(1, "exists");
    assert_eq!(room.read("key"), "mine");
}

#[test]
fn a_pipe_that_does_not_block_is_waited_for() {
    let (room, _) = furnished();
    let unblock = "perl -MFcntl -e 'fcntl(STDOUT, F_SETFL, O_NONBLOCK); exec @ARGV'";
    let script = format!("{unblock} saltpack decrypt -k bob.key m | (sleep 0.3; wc -c)");
    assert_eq!(room.ok(&script).stdout.trim(), "8000000");
}

#[test]
fn a_redirected_message_keeps_the_mode_that_the_shell_gave_it() {
    let script = "umask 022; saltpack encrypt -R bob.pub note > m; ls -l m";
    assert!(Room::new().ok(script).stdout.starts_with("-rw-r--r--"));
}

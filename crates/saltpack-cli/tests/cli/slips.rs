//! Slips that cost a secret or a file.

use crate::pty::Terminal;
use crate::room::Room;

#[test]
fn a_key_file_as_the_input_gets_a_warning_that_names_the_flag() {
    let room = Room::new();
    room.ok("saltpack keygen --passphrase-file note -o locked; iconv -t UTF-16 alice.key > wide; cat alice.key alice.pub > pair");
    for (arguments, words) in [
        ("encrypt -R bob.pub alice.key", "alice.key is a secret key file, and each recipient"),
        ("encrypt -R bob.pub < wide", "-k may be missing"),
        ("encrypt -R bob.pub pair", "-k may be missing"),
        ("encrypt -R bob.pub locked", "-k may be missing"),
        ("encrypt -R *.pub", "bob.pub is a public key file, and was taken as the data: -R may"),
        ("signcrypt -k bob.key -R bob.pub alice.key", "-k may be missing"),
        ("sign -k bob.key alice.key", "anyone can read it"),
        ("sign -k bob.key --detached alice.pub", "-k may be missing"),
    ] {
        let warning = room.ok(&format!("saltpack {arguments} -q > out")).stderr;
        assert!(warning.contains("warning") && warning.contains(words), "{arguments}: {warning}");
    }
    for input in [
        "cat note",
        "tar -c alice.key",
        "cat note alice.key",
        "cat alice.pub note",
        "printf %064d 1",
        "true",
    ] {
        assert_eq!(
            room.ok(&format!("{input} | saltpack encrypt -R bob.pub > out")).stderr,
            "",
            "{input}"
        );
    }
}

#[test]
fn an_empty_input_does_not_replace_a_file_in_silence() {
    let room = Room::new();
    for command in ["encrypt -R bob.pub", "signcrypt -k bob.key -R bob.pub", "sign -k bob.key"] {
        room.ok("echo 'Dear diary' > diary; rm -f new");
        for (name, status) in [("diary", 1), ("new", 0)] {
            let mut terminal = Terminal::run(&room, &format!("saltpack {command} -o {name}"));
            terminal.wait_for("Ctrl-D");
            terminal.send(if command.starts_with("sign ") { "\n\x04" } else { "\x04" });
            terminal.ends_with(status, if status == 1 { "nothing was typed" } else { "" });
        }
        assert_eq!(room.read("diary"), "Dear diary");
        let warning = room.ok(&format!("true | saltpack {command} -q -o diary")).stderr;
        assert!(warning.contains("warning: the input was empty, so diary is"), "{warning}");
        let silence = room.ok(&format!(": > diary; true | saltpack {command} -q -o diary")).stderr;
        assert_eq!(silence, "");
    }
}

#[test]
fn encrypting_a_message_again_gets_a_warning() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note -o m; saltpack sign -k bob.key note -o signed
        head -c 200000 /dev/zero | saltpack signcrypt -a -k bob.key -R bob.pub -o long");
    for (command, name, is_warned) in [
        ("encrypt -R bob.pub", "m", true),
        ("signcrypt -k bob.key -R bob.pub", "long", true),
        ("encrypt -R bob.pub", "signed", false),
        ("sign -k bob.key", "m", false),
    ] {
        let notes = room.ok(&format!("cat {name} | saltpack {command} -q > out")).stderr;
        assert_eq!(notes.contains("already an encrypted message"), is_warned, "{command} {name}");
    }
}

#[test]
fn a_named_descriptor_shares_its_position_with_the_shell() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note -o m");
    for (name, redirection) in [("/dev/stdout", ""), ("/dev/fd/1", ""), ("/dev/fd/5", "5>&1")] {
        room.ok(&format!("for n in 1 2; do echo $n; saltpack decrypt -k bob.key m -o {name} {redirection}; done > all"));
        assert_eq!(room.read("all"), "1\nhello\n2\nhello");
    }
    room.says_hello("saltpack decrypt -k bob.key m -o /dev/fd/5 5> out >&-; cat out", "");
    for number in 3..8 {
        room.fails(
            1,
            &format!("saltpack decrypt -k bob.key m -o /dev/fd/{number} {number}>&-"),
            &["cannot write"],
        );
    }
}

#[test]
fn a_message_or_a_key_is_not_written_to_a_closed_output() {
    let room = Room::new();
    for command in [
        "keygen",
        "pubkey -k bob.key",
        "encrypt -R bob.pub note",
        "sign -a -k bob.key note -o /dev/stdout",
    ] {
        room.fails(1, &format!("saltpack {command} >&-"), &["it is closed"]);
        room.ok(&format!("saltpack {command} 1<> /dev/null"));
    }
    room.ok("saltpack sign -k bob.key note -o s >&-; saltpack verify --signers bob.pub s >&-; saltpack inspect s >&-");
}

#[cfg(target_os = "linux")]
#[test]
fn a_replaced_file_keeps_its_access_list_and_gets_none_from_its_folder() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    // The tag, rights and ID of: the owner, the user 1234, the group, the mask, and others.
    let entries = [
        (1u16, 6u16, u32::MAX),
        (2, 6, 1234),
        (4, 0, u32::MAX),
        (16, 6, u32::MAX),
        (32, 0, u32::MAX),
    ];
    let mut list = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    let room = Room::new();
    room.ok("mkdir d; for f in listed d/plain; do saltpack encrypt -R bob.pub note -o $f; done; chmod 640 d/plain");
    let set = |name, attribute| setxattr(room.path(name), attribute, &list, XattrFlags::empty());
    if set("listed", "system.posix_acl_access").and(set("d", "system.posix_acl_default")).is_err() {
        return testkit::skip("access lists, which this file system lacks");
    }
    let list_of = |name| {
        let mut buffer = [0; 100];
        let len = getxattr(room.path(name), "system.posix_acl_access", &mut buffer[..]).ok()?;
        Some(buffer[..len].to_vec())
    };
    for command in ["encrypt -R bob.pub note -o", "reencrypt -k bob.key -R bob.pub"] {
        room.ok(&format!("saltpack {command} listed; saltpack {command} d/plain"));
        assert_eq!((list_of("listed"), list_of("d/plain")), (Some(list.clone()), None));
        assert!(room.ok("ls -l d/plain").stdout.starts_with("-rw-r-----"));
    }
}

#[test]
fn a_mounted_file_is_named_as_the_cause() {
    let script = "echo old > host; touch out; mount --bind host out; if saltpack sign -k bob.key note -o out; then exit 1; fi; ls -A | grep -c ^.salt || cat out";
    if let Some(ended) = Room::new().run_with_mounts(script) {
        assert!(
            ended.stdout == "0\nold\n" && ended.stderr.contains("mount its folder"),
            "{ended:?}"
        );
    }
}

#[test]
fn passwd_warns_of_a_hard_link() {
    let room = Room::new();
    let passwd =
        |name| room.ok(&format!("saltpack passwd {name} --new-passphrase-file note")).stderr;
    room.ok("ln bob.key copy");
    assert!(
        passwd("bob.key").contains("another hard link") && !passwd("alice.key").contains("warning")
    );
}

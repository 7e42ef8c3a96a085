//! Changing the passphrase of a key file.

use crate::pty::Terminal;
use crate::room::Room;

#[test]
fn a_passphrase_is_added_changed_and_removed_and_nothing_else_changes() {
    let room = Room::new();
    room.ok("echo one > one; echo two > two; (echo '# Mine'; cat bob.key alice.key) > key; cp key old; ln -s key link");
    let has_passphrase = |name: &str| {
        room.ok(&format!(
            "saltpack pubkey -k key --key-passphrase-file {name} | cmp - <(cat bob.pub alice.pub)"
        ));
        assert!(!room.read("key").contains("SECRET-KEY"));
    };
    room.ok("saltpack passwd key --new-passphrase-file one");
    has_passphrase("one");
    room.ok("saltpack passwd link --key-passphrase-file one --new-passphrase-file two");
    has_passphrase("two");
    room.fails(1, "saltpack pubkey -k key --key-passphrase-file one", &["is wrong"]);
    room.ok("saltpack passwd alice.key --new-passphrase-file one; echo $(cat alice.key) > joined
        saltpack passwd joined --remove --passphrase-file one; saltpack pubkey -k joined | cmp - alice.pub");
    let ended =
        room.ok("saltpack passwd key --remove --passphrase-file two; cmp key old; ls -l key");
    assert!(ended.stdout.starts_with("-rw-------") && room.path("link").is_symlink());
}

#[test]
fn the_old_file_survives_every_failure() {
    let room = Room::new();
    room.ok("saltpack passwd bob.key --new-passphrase-file note");
    let (old, names) = (room.read("bob.key"), room.names());
    let passwd = "saltpack passwd bob.key --key-passphrase-file";
    room.fails(1, &format!("{passwd} bob.pub --remove"), &["is wrong"]);
    room.fails(1, &format!("{passwd} note"), &["--new-passphrase-file"]);
    room.fails(1, &format!("{passwd} note --new-passphrase-file /dev/null"), &["empty"]);
    room.fails(1, &format!("trap '' XFSZ; ulimit -f 0; {passwd} note --remove"), &["too large"]);
    room.fails(2, &format!("{passwd} note --remove --new-passphrase-file note"), &[]);
    room.fails(2, "saltpack passwd --remove - < bob.key", &["regular file"]);
    for name in ["/dev/stdin", "/dev/fd/0"] {
        let script = format!("saltpack passwd --remove --passphrase-file note {name} < bob.key");
        room.fails(2, &script, &["regular file"]);
    }
    room.fails(1, "saltpack passwd --remove bob.pub", &["a public key"]);
    let prompted = || Terminal::run(&room, "saltpack passwd bob.key").answer("assphrase", "hello");
    prompted().answer("assphrase", "new").answer("gain", "other").ends_with(1, "differ");
    let mut regretted = prompted().answer("assphrase", "new");
    regretted.wait_for("gain");
    regretted.send("new\n\x03");
    assert_ne!(regretted.end().0, Some(0));
    assert_eq!((room.read("bob.key"), room.names()), (old, names));

    prompted().answer("assphrase", "new").answer("gain", "new").ends_with(0, "new passphrase");
    room.ok("saltpack pubkey -k bob.key --key-passphrase-file <(echo new) | cmp - bob.pub");
}

#[test]
fn the_files_of_other_programs_are_left_to_them() {
    if !["ssh-keygen", "age-keygen"].into_iter().all(testkit::has_program) {
        return;
    }
    let room = Room::new();
    room.ok("ssh-keygen -qt ed25519 -N '' -f ssh; age-keygen -o age");
    for name in ["ssh", "age"] {
        let script = format!("saltpack passwd {name} --new-passphrase-file note");
        room.fails(1, &script, &["another program's"]);
    }
}

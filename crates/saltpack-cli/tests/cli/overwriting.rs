//! No file with content is replaced unless the user asks.

use crate::room::Room;

#[test]
fn every_command_needs_the_flag_but_not_for_an_empty_file() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note -o m; saltpack sign -a -k bob.key note -o signed");
    for command in [
        "encrypt -R bob.pub note",
        "signcrypt -k bob.key -R bob.pub note",
        "sign -k bob.key note",
        "decrypt -k bob.key m",
        "reencrypt -k bob.key -R bob.pub m",
        "verify --any-signer signed",
        "armor m",
        "dearmor signed",
        "inspect m",
        "pubkey -k bob.key",
    ] {
        room.ok("echo old > out");
        for flags in ["", "--no-clobber", "--overwrite --no-clobber"] {
            room.refuses(
                &format!("saltpack {command} {flags} -o out"),
                &["out: it exists", "--overwrite"],
            );
        }
        room.ok(&format!(
            "saltpack {command} --no-clobber --overwrite -o out; if grep -qx old out; then exit 1; fi
            : > out; saltpack {command} -o out; test -s out"
        ));
    }
}

#[test]
fn a_pipe_whose_first_half_fails_costs_nothing() {
    let room = Room::new();
    room.ok(r"head -c 3500000 /dev/zero | saltpack encrypt -R bob.pub -o v
        perl -0777 -pi -e 'substr($_, 1500000, 1) ^= chr 1' v");
    room.refuses(
        "saltpack decrypt -k bob.key v | saltpack encrypt -R bob.pub -o v",
        &["it exists", "`saltpack reencrypt`", "even if an earlier command in the pipe fails"],
    );
}

#[test]
fn a_forgotten_name_costs_nothing() {
    let room = Room::new();
    room.ok(
        "echo a > a.txt; echo b > b.txt; echo sesame > pw; saltpack encrypt -R bob.pub note -o m",
    );
    room.refuses(
        "saltpack encrypt -R bob.pub -o *.txt",
        &["a.txt: it exists", "add --overwrite to replace it"],
    );
    room.refuses("saltpack decrypt -k bob.key m --report pw", &["pw: it exists"]);
}

#[test]
fn each_replaces_on_request_but_no_input_and_no_key() {
    let room = Room::new();
    room.ok("echo a > a; saltpack encrypt -R bob.pub --each a; echo new > a");
    let encrypt = "saltpack encrypt -R bob.pub --each";
    let decrypt = "saltpack decrypt -k bob.key --each";
    room.refuses(&format!("{encrypt} a"), &["--overwrite"]);
    room.ok(&format!("{encrypt} --overwrite a; echo newer > a; {decrypt} --overwrite a.saltpack"));
    assert_eq!(room.read("a"), "new");

    room.ok("cp a.saltpack old; for name in alice.key bob.pub; do cp old $name.saltpack; done");
    room.fails(1, &format!("{encrypt} --overwrite a ./a.saltpack"), &["also an input"]);
    room.ok("cmp a.saltpack old");
    room.refuses(&format!("{decrypt} --overwrite alice.key.saltpack"), &["holds a secret key"]);
    room.refuses(
        &format!("{decrypt} --overwrite --senders bob.pub bob.pub.saltpack"),
        &["also a senders file"],
    );
}

#[test]
fn a_file_that_appears_or_changes_during_the_run_is_kept() {
    let room = Room::new();
    for (before, flags, cause) in [
        ("rm -f late", "", "exists"),
        (": > late", "", "changed"),
        ("echo old > late", "--overwrite", "changed"),
    ] {
        // More than a pipe holds, so the command has opened its output by the time that the file is written.
        let script = format!(
            "{before}; (head -c 3000000 /dev/zero; echo mine > late) | saltpack sign -k bob.key {flags} -o late"
        );
        room.fails(1, &script, &[cause]);
        assert_eq!(room.read("late"), "mine");
    }
}

//! Slips that cost a secret or a file.

use crate::keys::PAPER_KEY;
use crate::room::Room;

#[test]
fn a_named_key_file_is_refused_as_the_input() {
    let room = Room::new();
    room.ok(&format!("saltpack keygen --passphrase-file note -o locked; iconv -t UTF-16 alice.key > wide
        cat alice.key alice.pub > pair; echo {PAPER_KEY} | sed s/twelve/twelv/ > paper; printf 'cafe:%064d' 7 > shared
        printf 'x25519-secret:%064d' 7 > labelled; for n in $(seq 2000); do cat bob.pub; done > team"));
    for (arguments, words) in [
        ("encrypt -R bob.pub alice.key", "alice.key: this is a secret key file"),
        ("encrypt -R bob.pub wide -o out", "-k may be missing"),
        ("encrypt -R bob.pub pair", "secret key file"),
        ("encrypt -R bob.pub locked", "secret key file"),
        ("encrypt -R bob.pub paper", "secret key file"),
        ("encrypt -R bob.pub shared", "secret key file"),
        ("encrypt -R bob.pub labelled", "secret key file"),
        ("encrypt -R *.pub < note", "bob.pub: this is a public key file"),
        ("encrypt -R bob.pub team", "-R may be missing"),
        ("encrypt --each -R *.pub", "public key file"),
        ("signcrypt -k bob.key -R bob.pub alice.key", "standard input"),
        ("sign -k *.key", "bob.key: this is a secret key file"),
        ("decrypt --passphrase-file note locked", "this is a key file"),
        ("decrypt --passphrase-file note locked -o out", "< FILE"),
    ] {
        room.refuses(&format!("saltpack {arguments} -q"), &[words]);
    }
}

#[test]
fn a_key_is_taken_on_purpose_and_other_files_are_not_keys() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub < alice.key | saltpack decrypt -k bob.key | cmp - alice.key
        saltpack encrypt -R bob.pub --each alice.key; saltpack sign -k bob.key --detached --each alice.key alice.pub
        saltpack sign -k bob.key --detached bob.pub -o signature
        cp bob.key locked; saltpack passwd locked --new-passphrase-file note
        saltpack decrypt --passphrase-file note < locked | cmp - bob.key");
    for input in [
        "tar -c alice.key",
        "cat note alice.key",
        "cat alice.pub note",
        "printf %064d 1",
        "echo Meet me at the north gate at nine and bring all of the papers with you",
        "echo '# Only a heading'",
        "saltpack encrypt -a --passphrase-file note note",
        "true",
    ] {
        let script = format!(
            "{input} > input; saltpack encrypt -R bob.pub input | saltpack decrypt -q -k bob.key | cmp - input"
        );
        assert_eq!(room.ok(&script).stderr, "", "{input}");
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
    for command in ["encrypt -R bob.pub note --overwrite -o", "reencrypt -k bob.key -R bob.pub"] {
        room.ok(&format!("saltpack {command} listed; saltpack {command} d/plain"));
        assert_eq!((list_of("listed"), list_of("d/plain")), (Some(list.clone()), None));
        assert!(room.ok("ls -l d/plain").stdout.starts_with("-rw-r-----"));
    }
}

#[test]
fn a_mounted_file_is_named_as_the_cause() {
    let script = "echo old > host; touch out; mount --bind host out; if saltpack sign -k bob.key note --overwrite -o out; then exit 1; fi; ls -A | grep -c ^.salt || cat out";
    if let Some(ended) = Room::new().run_with_mounts(script) {
        assert!(
            ended.stdout == "0\nold\n" && ended.stderr.contains("mount its folder"),
            "{ended:?}"
        );
    }
}

#[test]
fn no_hard_link_is_left_with_the_old_content() {
    let room = Room::new();
    room.ok("ln bob.key copy; saltpack encrypt -R bob.pub note -o m; ln m link");
    room.refuses("saltpack passwd bob.key --new-passphrase-file note", &["another hard link"]);
    let reencrypt = "saltpack reencrypt -k bob.key -R bob.pub m";
    room.refuses(reencrypt, &["another hard link", "--force"]);
    room.ok(&format!("{reencrypt} --force"));
}

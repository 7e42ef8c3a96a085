//! Success covers only the message, and says so when the input has more.

use crate::finding::each_way;
use crate::room::Room;

const VERIFY: &str = "saltpack verify -q --signers alice.pub";
const DECRYPT: &str = "saltpack decrypt -q -k bob.key --senders alice.pub";

/// With `signed` by Alice, and `sent` from her to Bob.
fn room() -> Room {
    let room = Room::new();
    room.ok("saltpack sign -k alice.key --wrap 64 note > signed
        saltpack encrypt -k alice.key -R bob.pub --wrap 64 note > sent");
    room
}

/// Each gives the file `$m` with nothing but white space.
const ALONE: [&str; 6] = [
    "cat $m",
    "saltpack dearmor $m",
    r"printf '\n \t'; sed 's/$/\r/' $m; echo",
    r"printf '\xef\xbb\xbf'; cat $m",
    r"printf '\xff\xfe'; perl -pe 's/./$&\0/gs' $m",
    "head -c -2 $m",
];
const QUOTED: [&str; 6] = [
    "sed 's/^/> /' $m",
    "sed '3s/^/>/' $m",
    "sed 's/^/# /' $m",
    "echo '/*'; sed 's/^/ * /' $m; echo ' */'",
    "echo '```'; cat $m; echo '```'",
    "saltpack dearmor $m | base64",
];
const WITH_MORE: [&str; 11] = [
    "echo 'rm -r ~'; sed 's/^/# /' $m",
    "cat $m; echo 'Pay 5000.'",
    "head -c -2 $m; echo ' Pay 5000.'",
    "cat $m; echo 'Заплатите'",
    "cat $m; echo ':(){ :|:& };:'",
    "sed '3s/^/[][(![]+[])]/' $m",
    "cat $m $m",
    r"printf 'Subject: Pay\n\n'; cat $m",
    r"printf 'Subject: Pay\n\n\0'; cat $m",
    "echo '<p hidden>'; sed 's/$/<br>/' $m",
    "(echo Pay.; cat $m) | base64",
];

#[test]
fn other_content_gets_a_warning_that_quiet_does_not_hide() {
    let room = room();
    for (command, file) in [(VERIFY, "signed"), (DECRYPT, "sent")] {
        for (forms, warns) in [(&ALONE[..], false), (&QUOTED, false), (&WITH_MORE, true)] {
            for form in forms {
                let [file, pipe, _] = each_way([&form.replace("$m", file), "true"], command);
                for script in [file, pipe] {
                    let ended = room.ok(&script);
                    assert_eq!(ended.stdout, "hello\n", "{script}");
                    assert_eq!(ended.stderr.contains("only the printed text"), warns, "{script}");
                    assert_eq!(ended.stderr.is_empty(), !warns, "{script}");
                }
            }
        }
    }
    // Without a sender to check, success says nothing about who wrote the input.
    assert_eq!(room.ok("(echo Hi.; cat sent) | saltpack decrypt -q -k bob.key").stderr, "");
}

#[test]
fn strict_takes_one_message_and_white_space() {
    let room = room();
    for (command, file) in [(VERIFY, "signed"), (DECRYPT, "sent")] {
        let command = format!("{command} --strict -o out");
        for (forms, is_alone) in [(&ALONE[..], true), (&QUOTED, false), (&WITH_MORE, false)] {
            for form in forms {
                let [file, pipe, slow] = each_way([&form.replace("$m", file), "true"], &command);
                for script in [file, pipe, slow.replace("0.5", "0.2")] {
                    if is_alone {
                        room.says_hello(&format!("{script}; cat out; rm out"), "");
                    } else {
                        room.fails(1, &script, &["one message and nothing else"]);
                        assert!(!room.path("out").exists());
                    }
                }
            }
        }
    }
    room.fails(1, &format!("cat sent signed | {VERIFY} --strict --message 2"), &["nothing else"]);
    room.fails(1, &format!("head -c 200 signed | {VERIFY} --strict"), &["cut short"]);
    // What comes before the message is known before any of it is printed.
    room.fails(1, &format!("(echo Hi.; cat signed; sleep 0.5) | {VERIFY} --strict"), &[]);
}

#[test]
fn a_signed_message_inside_binary_data_is_refused_unless_it_is_picked() {
    let room = room();
    room.ok("echo 'rm -r ~' > install.sh; tar -cf release.tar install.sh signed
        cat \"$(type -P true)\" signed > program; (cat signed; printf '\\0') > padded
        saltpack sign -k alice.key --detached note | cat install.sh signed - > joined");
    for file in ["release.tar", "program", "padded", "joined"] {
        let [direct, pipe, slow] = each_way([&format!("cat {file}"), "true"], VERIFY);
        for script in [direct, pipe, slow] {
            room.fails(1, &script, &["binary data", "--signature", "--message 1"]);
        }
        room.says_hello(&format!("{VERIFY} --message 1 {file}"), "only the printed text is signed");
    }
    room.ok("saltpack sign -k alice.key --detached release.tar -o release.tar.sig");
    room.fails(1, &format!("{VERIFY} release.tar"), &["--signature release.tar.sig"]);
    room.says_hello(&format!("tar -c sent | {DECRYPT}"), "only the printed text");
}

#[test]
fn the_surroundings_of_a_long_message_count_too() {
    let room = room();
    room.ok("head -c 3000000 /dev/urandom > long; saltpack sign -k alice.key --wrap 64 long > big");
    for (form, warns, is_alone) in [
        ("cat big", false, true),
        (r"printf '\xff\xfe'; perl -pe 's/./$&\0/gs' big", false, true),
        (r"sed 's/ /\xc2\xa0/g' big", false, true),
        ("sed '50000s/^/> /' big", false, false),
        ("sed '50000s/^/$(!)/' big", true, false),
        ("echo Pay.; cat big", true, false),
        ("cat big; echo Pay.", true, false),
        ("head -c -2 big; echo ' Pay.'", true, false),
    ] {
        let [file, pipe, _] = each_way([form, "true"], VERIFY);
        for script in [&file, &pipe] {
            let notes = room.ok(&format!("{script} | cmp - long")).stderr;
            assert_eq!(notes.contains("other content"), warns, "{script}");
            let status = room.run(&format!("{script} --strict > out")).status;
            assert_eq!(status, Some(i32::from(!is_alone)), "{script}");
        }
        if !is_alone {
            room.fails(1, &format!("{file} --strict"), &["nothing else"]);
        }
    }
    let [file, pipe, _] = each_way(["cat big", r"printf '\0'"], VERIFY);
    room.fails(1, &file, &["binary data"]);
    room.fails(1, &format!("{pipe} -o new"), &["binary data"]);
}

#[test]
fn a_slow_pipe_has_the_status_of_a_file_while_nothing_is_released() {
    let room = room();
    room.ok("saltpack encrypt -a -R alice.pub note > theirs
        head -c 1000000 /dev/zero | saltpack encrypt -a -R bob.pub | sed 's/ /                    /g' > wide
        head -c 2500000 wide > cut");
    // The first is skipped as incomplete only after more text than is usually kept of a stream.
    for first in ["cat cut; echo", "cat theirs", "cat signed", "head -c 300 theirs; echo"] {
        for script in each_way([first, "cat sent"], "saltpack decrypt -k bob.key") {
            room.says_hello(&script, "passed over message 1");
        }
    }

    // The first message makes a stream unlock a key, which a file would not have needed.
    room.ok("saltpack keygen -o locked --key-passphrase-file note
        saltpack encrypt -a -r $(saltpack pubkey -k locked --key-passphrase-file note) note > guarded");
    let decrypt = "saltpack decrypt -k locked -k bob.key --key-passphrase-file note";
    for script in each_way(["cat theirs", "cat sent guarded"], decrypt) {
        room.says_hello(&script, "this is message 2");
    }
    let rest = r"printf '\xfe'; perl -pe 's/./$&\0/gs' signed";
    for script in each_way([r"printf '\xff'", rest], &format!("{VERIFY} --strict")) {
        room.says_hello(&script, "");
    }
}

#[test]
fn a_report_never_replaces_a_message_that_only_the_search_finds() {
    let room = room();
    room.ok("saltpack dearmor sent | base64 > encoded; cp encoded copy");
    room.fails(1, &format!("{DECRYPT} --report encoded < sent"), &["it exists"]);
    room.ok("cmp encoded copy");
}

#[test]
fn another_message_in_a_file_of_signatures_is_reported_as_other_content() {
    let room = room();
    room.ok("saltpack sign -k alice.key --detached -a note > own
        saltpack sign -k bob.key --detached -a note > other");
    for (second, expected) in [("other", false), ("signed", true)] {
        for pick in ["", "--message 1"] {
            let verify = format!("{VERIFY} --signature both {pick} --report r note");
            room.ok(&format!("cat own {second} > both; {verify}"));
            assert!(room.read("r").contains(&format!(r#""other_content":{expected}"#)));
        }
    }
}

//! `verify` takes one message and nothing else, and so does `decrypt --strict`.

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

/// Each gives the file `$m` with nothing but white space and `>`.
const ALONE: [&str; 7] = [
    "cat $m",
    "saltpack dearmor $m",
    r"printf '\n \t'; sed 's/$/\r/' $m; printf '\n\x1a'",
    r"printf '\xef\xbb\xbf'; cat $m",
    r"printf '\xff\xfe'; perl -pe 's/./$&\0/gs' $m",
    "head -c -2 $m",
    "sed 's/^/> /' $m",
];
const WITH_MORE: [&str; 12] = [
    "echo 'rm -r ~'; cat $m",
    "sed 's/^/# /' $m",
    "sed '3s/^/[][(![]+[])]/' $m",
    "cat $m; echo 'Pay 5000.'",
    "head -c -2 $m; echo ' Pay 5000.'",
    "cat $m; echo 'Заплатите'",
    r"cat $m; printf '\0'",
    "cat $m $m",
    r"printf 'Subject: Pay\n\n'; cat $m",
    "echo '<p hidden>'; sed 's/$/<br>/' $m",
    "saltpack dearmor $m | base64",
    "tar -c note $m",
];

#[test]
fn a_message_alone_opens_however_it_was_saved() {
    let room = room();
    for form in ALONE {
        for (command, file) in [(VERIFY, "signed"), (&format!("{DECRYPT} --strict"), "sent")] {
            let command = format!("{command} --report r");
            for script in each_way(&form.replace("$m", file), &command) {
                let ended = room.ok(&script);
                assert_eq!((&*ended.stdout, &*ended.stderr), ("hello\n", ""), "{script}");
                assert!(room.read("r").contains(r#""other_content":false"#), "{script}");
            }
        }
    }
}

#[test]
fn a_file_with_more_is_not_signed_but_its_message_can_be_picked() {
    let room = room();
    for form in WITH_MORE {
        for script in each_way(&form.replace("$m", "signed"), VERIFY) {
            let error = room.fails(1, &script, &["is not signed"]);
            assert!(error.find("--signature").unwrap() < error.find("--message 1").unwrap());
        }
        let pick = "saltpack verify --signers alice.pub --message 1 --report r all";
        room.says_hello(pick, "only the printed text is signed");
        assert!(room.read("r").contains(r#""other_content":true"#), "{form}");
    }
    room.ok("saltpack sign -k alice.key --detached all -o all.sig");
    room.fails(1, &format!("{VERIFY} all"), &["--signature all.sig"]);
    room.fails(1, &format!("cat sent signed | {VERIFY}"), &["--message 2"]);
    room.fails(
        1,
        &format!("saltpack sign -a -k bob.key note | cat signed - | {VERIFY}"),
        &["--message N"],
    );
    for script in [
        format!("(echo Hi.; cat sent) | {VERIFY}"),
        format!("cat sent signed | {VERIFY} --strict --message 2"),
    ] {
        assert!(!room.fails(1, &script, &["is not signed"]).contains("--message"));
    }
    let appended = format!("saltpack dearmor signed | cat - note | {VERIFY} -o out");
    room.fails(1, &appended, &["is not signed", "--signature", "head -c"]);
    room.fails(1, &format!("head -c 200 signed | {VERIFY}"), &["cut short"]);
}

#[test]
fn decrypt_opens_a_message_among_other_content_unless_it_is_strict() {
    let room = room();
    for form in WITH_MORE {
        for script in each_way(&form.replace("$m", "sent"), &format!("{DECRYPT} --strict")) {
            room.fails(1, &script, &["one message and nothing else"]);
        }
        let ended = room.ok(&format!("{DECRYPT} --report r all"));
        assert_eq!((&*ended.stdout, &*ended.stderr), ("hello\n", ""), "{form}");
        assert!(room.read("r").contains(r#""other_content":true"#), "{form}");
    }
}

#[test]
fn the_same_holds_for_armor_that_is_streamed() {
    let room = room();
    room.ok("head -c 4000000 /dev/urandom > long; saltpack sign -k alice.key --wrap 64 long > big");
    for form in
        ["cat big", r"printf '\xff\xfe'; perl -pe 's/./$&\0/gs' big", "sed '80000s/^/> /' big"]
    {
        room.ok(&format!("({form}) | {VERIFY} | cmp - long"));
    }
    for form in ["sed '80000s/^/$(!)/' big", "echo Pay.; cat big", "cat big; echo Pay."] {
        room.ok(&format!("({form}) > all; {VERIFY} --message 1 all | cmp - long"));
        room.refuses(&format!("{VERIFY} all -o out"), &["is not signed", "--message 1"]);
    }
}

#[test]
fn an_unknown_field_in_a_packet_is_not_signed() {
    let room = room();
    // The only packet is a list of three: the flag, the signature and six bytes.
    room.ok(r#"saltpack dearmor signed | perl -0777pe 'substr($_, -76, 1) = "\x94"; $_ .= "\xa3pay"' > more"#);
    for form in ["cat more", "saltpack armor more"] {
        room.fails(1, &format!("{form} | {VERIFY}"), &["is not signed", "--message 1"]);
        room.says_hello(&format!("{form} | {VERIFY} --message 1"), "");
    }
}

#[test]
fn a_report_never_replaces_a_message_that_only_the_search_finds() {
    let room = room();
    room.ok("saltpack dearmor sent | base64 > encoded");
    room.refuses(&format!("{DECRYPT} --report encoded < sent"), &["it exists"]);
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

//! An input that does not open is named, with its cause and what to do.

use crate::room::Room;

#[test]
fn bytes_after_a_binary_message_are_counted_and_can_be_cut_off() {
    let room = Room::new();
    room.ok("head -c 3000000 /dev/urandom > long");
    for (text, write, read) in [
        ("note", "encrypt -R bob.pub", "decrypt -k bob.key"),
        ("long", "sign -k bob.key", "verify --any-signer"),
    ] {
        room.ok(&format!("saltpack {write} {text} > m"));
        let len = room.path("m").metadata().unwrap().len();
        for (more, count) in [
            ("echo", "1 byte follows"),
            (r"printf '\r\n'", "2 bytes follow"),
            ("head -c 5000000 /dev/zero", "5000000 bytes follow"),
        ] {
            room.ok(&format!("(cat m; {more}) > padded"));
            for way in ["padded", "< <(cat padded)", "--message 1 padded"] {
                let words = ["is intact", count, &format!("head -c {len} ")];
                room.fails(1, &format!("saltpack {read} -o out {way}"), &words);
                assert!(!room.path("out").exists());
            }
        }
        room.ok(&format!("head -c {len} padded | saltpack {read} | cmp - {text}"));
        let endless = format!("(cat m; yes || true) | saltpack {read} -o out");
        room.fails(1, &endless, &["over 64 MiB follow"]);
        let forged =
            format!("(perl -0777pe 'substr($_, -3, 1) ^= \"x\"' m; echo) | saltpack {read} -o out");
        assert!(!room.fails(1, &forged, &["not genuine"]).contains("intact"));
    }
}

#[test]
fn a_document_that_is_not_searched_is_named_with_what_to_do() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub --wrap 64 note -o m");
    for (file, words) in [
        (r"printf '{\\rtf1\\ansi '; sed 's/$/\\par/' m; echo }", ["rich text", "plain text"]),
        ("echo %PDF-1.4; sed 's/.*/(&) Tj/' m", ["PDF", "copy the message"]),
        (r"printf '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0'", ["Word", "copy the message"]),
        (r"printf 'PK\3\4\24\0 and later word/document.xml'", ["Word", "copy the message"]),
        (r"printf 'PK\3\4\24\0 m'", ["zip archive", "unzip"]),
        ("gzip < m", ["gzip", "decompress"]),
        ("gzip < m; head -c 70000000 /dev/zero", ["gzip", "decompress"]),
    ] {
        room.ok(&format!("({file}) > file"));
        for command in ["decrypt -k bob.key", "verify --any-signer", "inspect --message 1"] {
            // The start of this one is readable, so it has something to list.
            let is_listed = command.starts_with("inspect") && file.contains("sed");
            if !is_listed {
                room.fails(1, &format!("saltpack {command} file"), &words);
                room.fails(1, &format!("saltpack {command} < <(cat file)"), &words);
            }
        }
    }
    room.says_hello(r"(printf '{\\rtf1 '; cat m; echo }) | saltpack decrypt -k bob.key", "");
}

#[test]
fn an_error_about_an_input_file_names_it() {
    let room = Room::new();
    room.ok("saltpack encrypt -a -R bob.pub note -o letter; head -c 200 letter > cut
        saltpack encrypt --passphrase-file note note -o locked; cat letter <(saltpack encrypt -a -R bob.pub note) > two
        saltpack sign -k bob.key --detached letter -o letter.sig");
    for (command, file) in [
        ("decrypt -k alice.key", "letter"),
        ("decrypt -k bob.key --senders alice.pub", "letter"),
        ("decrypt -k bob.key", "cut"),
        ("decrypt -k bob.key", "two"),
        ("decrypt -k bob.key", "locked"),
        ("decrypt --passphrase-file bob.pub", "locked"),
        ("verify --any-signer", "letter"),
        ("verify --any-signer --signature letter.sig", "cut"),
        ("inspect", "note"),
        ("dearmor", "note"),
        ("armor", "note"),
    ] {
        let error = room.fails(1, &format!("saltpack {command} ./{file}"), &[]);
        assert!(error.lines().next().unwrap().contains(&format!(" ./{file}")), "{error}");
    }
    let full = room.run("saltpack decrypt -k bob.key letter -o nowhere/out");
    assert!(!full.stderr.contains("letter"));
}

#[test]
fn armor_around_armor_is_an_error() {
    let room = Room::new();
    room.ok("saltpack encrypt -a -R bob.pub note | saltpack armor --type encrypted > twice
        saltpack encrypt -a -R alice.pub note > theirs");
    for input in ["cat twice", "base64 twice", "cat twice theirs"] {
        room.fails(1, &format!("{input} | saltpack decrypt -k bob.key"), &["error"]);
    }
}

#[test]
fn a_binary_message_that_was_in_a_shell_variable() {
    let room = Room::new();
    for (write, read) in [
        ("encrypt -R bob.pub", "decrypt -k bob.key"),
        ("encrypt -R bob.pub --format-version 1", "inspect"),
        ("signcrypt -k alice.key -R bob.pub", "decrypt -k bob.key"),
        ("sign -k alice.key", "verify --any-signer"),
        ("sign -k alice.key --detached", "verify --any-signer note --signature -"),
    ] {
        let script = format!("saltpack {write} note | tr -d '\\0' | saltpack {read}");
        room.fails(1, &script, &["lost its NUL bytes", "-a"]);
    }
}

#[test]
fn two_secret_keys_on_a_line_and_a_message_in_place_of_a_key() {
    let room = Room::new();
    room.ok("saltpack keygen --post-quantum -o pq.key; saltpack encrypt -R bob.pub note -o m");
    for joint in ["", " ", ",", "\t"] {
        for second in ["bob.key", "pq.key"] {
            room.ok(&format!("echo \"$(tail -1 alice.key){joint}$(tail -1 {second})\" > both"));
            let error =
                room.fails(1, "saltpack decrypt -k both m", &["line 1", "more than one key"]);
            assert!(!error.contains("SECRET-KEY"));
        }
    }
    for command in ["decrypt -k m note", "sign -k m note", "encrypt -R m note", "pubkey -k m"] {
        room.fails(
            1,
            &format!("saltpack {command}"),
            &["m: this is a saltpack message, not a key"],
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_folder_that_could_not_be_synced() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = Room::new();
    let script = "saltpack encrypt -R bob.pub note -o m
        strace -qq -o log -e inject=prctl:error=EPERM -e inject=fsync:error=EIO:when=2 \
            saltpack reencrypt -k bob.key -R bob.pub -R alice.pub m";
    let error = room.fails(1, script, &["m was written", "cannot sync its folder"]);
    assert!(!error.contains("cannot write"));
    room.says_hello("saltpack decrypt -k alice.key m", "");
}

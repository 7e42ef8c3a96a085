//! Lists of recipients and of trusted keys.

use crate::room::Room;

const RSA: &str = "ssh-rsa AAAAB3NzaC1yc2EAAAADAQABAAAAgQC7vbqajDw4o6gJy8UtmIbkcpnkO3Kwc4qsEnSZp/TR+fQi62F79RhWmwKO old@laptop";

/// With `signed` and `sent` from Alice, and her SSH key.
fn furnished() -> (Room, String) {
    let room = Room::new();
    room.ok("saltpack sign -k alice.key note -o signed; saltpack encrypt -k alice.key -R bob.pub note -o sent");
    let ssh = room.ok("saltpack pubkey -k alice.key --as ssh").stdout.trim().to_owned();
    (room, ssh)
}

fn write(room: &Room, lines: &[&str]) {
    std::fs::write(room.path("list"), lines.join("\n")).unwrap();
}

const READERS: [&str; 2] =
    ["saltpack verify --signers list signed", "saltpack decrypt -k bob.key --senders list sent"];

#[test]
fn unusable_recipients_are_left_out_only_on_request() {
    let (room, ssh) = furnished();
    let bob = room.ok("saltpack pubkey -k bob.key --as ssh").stdout;
    let authority = format!("cert-authority {}", bob.trim());
    let encrypt = "saltpack encrypt --skip-unusable -R list note -o m";
    write(
        &room,
        &[
            RSA,
            &ssh,
            "ecdsa-sha2-nistp256 AAAAE2Vj",
            "sk-ssh-ed25519@openssh.com AAAAGnNr",
            &authority,
        ],
    );
    for command in ["encrypt -R list note -o m", "pubkey -k list"] {
        room.refuses(
            &format!("saltpack {command}"),
            &["list: line 1: this is an RSA key", "--skip-unusable"],
        );
    }
    let notes = room.ok(encrypt).stderr;
    assert_eq!(
        [1, 2, 3, 4, 5].map(|n| notes.contains(&format!("line {n}:"))),
        [true, false, true, true, true]
    );
    room.says_hello("saltpack decrypt -k alice.key m", "");
    room.fails(1, "saltpack decrypt -k bob.key m", &[]);

    write(&room, &[RSA, &authority]);
    room.fails(1, encrypt, &["no usable recipient"]);
    for slip in [
        &ssh[..ssh.len() - 3],
        &ssh.replace("ed25519", "ed2559"),
        &format!("{RSA}{bob}"),
        &format!("{RSA} {}", room.read("bob.pub")),
    ] {
        write(&room, &[&ssh, slip]);
        room.fails(1, encrypt, &["line 2"]);
    }
}

#[test]
fn the_key_that_matched_is_named() {
    let (room, ssh) = furnished();
    for (line, name) in [
        (format!("{} # Alice A.", room.read("alice.pub")), "listed as Alice A.\n"),
        (format!("{ssh} alice@home"), "listed as alice@home\n"),
        (format!("no-pty,environment=\"A=b c\" {ssh} at work"), "listed as at work\n"),
        (
            format!("a@example.org,b@example.org {ssh} laptop"),
            "listed as a@example.org,b@example.org\n",
        ),
        (format!("\"a@x,b@x\" {ssh}"), "listed as a@x,b@x\n"),
        (format!("environment=\"A=#1\" {ssh} me"), "listed as me\n"),
        (format!("sk-team@example.org {ssh}"), "listed as sk-team@example.org\n"),
        (format!("begin+a=b@saltpack.org {ssh}"), "listed as begin+a=b@saltpack.org\n"),
        (format!("alice namespaces=\"git,saltpack\" {ssh}"), "listed as alice\n"),
        (format!("{ssh} a\x1b[2Jb\u{202e}c"), "listed as a\u{fffd}[2Jb\u{fffd}c\n"),
    ] {
        write(&room, &[&format!("{} # Bob", room.read("bob.pub")), RSA, &line]);
        READERS.iter().for_each(|reader| room.says_hello(reader, name));
    }
}

#[test]
fn a_restriction_that_is_not_honoured_gives_no_trust() {
    let (room, ssh) = furnished();
    for start in [
        "alice namespaces=\"git\"",
        "alice NAMESPACES=\"*,!saltpack\"",
        "alice valid-before=\"20200101\"",
        "alice namespaces=\"saltpack\",valid-after=\"20990101\"",
        "*@example.org cert-authority",
        "@revoked *",
        "@revoked",
        "\u{feff}@revoked",
        "ssh-ed25519 namespaces=\"git\"",
        "# A comment\r",
        "# A comment\u{2028}",
        "expiry-time=\"20200101\"",
        "command=\"backup\",no-pty",
        "alice unheard-of",
        "alice namespaces=\"git",
    ] {
        for other in [room.read("bob.pub"), String::new()] {
            write(&room, &[&other, &format!("{start} {ssh} note")]);
            READERS.iter().for_each(|reader| _ = room.fails(1, reader, &["line 2"]));
        }
    }
    write(&room, &["# Nobody"]);
    READERS.iter().for_each(|reader| _ = room.fails(1, reader, &["has no"]));
}

#[test]
fn pubkey_converts_a_public_key() {
    let (room, ssh) = furnished();
    write(&room, &[&format!("{ssh} alice@home")]);
    room.ok("saltpack pubkey -k list | cmp - alice.pub");
    for spelling in ["ssh", "kbx", "age", "hex", "keybase"] {
        room.ok(&format!("cmp <(saltpack pubkey -k alice.pub --as {spelling}) <(saltpack pubkey -k alice.key --as {spelling})"));
    }
    room.fails(
        1,
        "saltpack pubkey -k bob.key --as kbx > list; saltpack pubkey -k list --as ssh",
        &["X25519"],
    );
    write(&room, &[RSA, &ssh]);
    assert_eq!(
        room.ok("saltpack pubkey --skip-unusable -k list").stdout.trim(),
        room.read("alice.pub")
    );
}

#[test]
fn a_block_that_is_left_out_takes_no_key_with_it() {
    let (room, ssh) = furnished();
    let (start, end) = ("-----BEGIN CERTIFICATE-----\nMIIB\n", "-----END CERTIFICATE-----");
    let ssh2 = "---- BEGIN SSH2 PUBLIC KEY ----\nAAAAB3Nz\n---- END SSH2 PUBLIC KEY ----";
    let (encrypt, bob) =
        ("saltpack encrypt --skip-unusable -R list note -o m", room.read("bob.pub"));
    write(&room, &[start, end, ssh2, &ssh]);
    assert_eq!(room.ok(encrypt).stderr.matches("left out").count(), 2);

    let hex = room.ok("saltpack pubkey -k bob.pub --as kbx | saltpack pubkey -k - --as hex").stdout;
    for slip in [
        format!("{start}{end}{ssh}"),
        format!("{start}{end} # {bob}"),
        format!("{start}{bob}"),
        format!("{start}{end}-----BEGIN PUBLIC KEY-----"),
        format!("{RSA}{hex}"),
    ] {
        write(&room, &[&ssh, &slip]);
        room.fails(1, encrypt, &["line 2"]);
    }
    write(&room, &[&ssh, &bob[1..]]);
    room.fails(1, "saltpack pubkey -k list", &["line 2"]);
}

#[test]
fn what_a_list_skips_is_refused_as_one_key() {
    let (room, ssh) = furnished();
    for reader in READERS.map(|reader| reader.replace("s list", " \"$(cat list)\" -q")) {
        for (start, cause) in [
            ("alice valid-before=\"20200101\"", "expired"),
            ("alice valid-after=\"20990101\"", "not yet valid"),
            ("alice namespaces=\"git\"", "namespace"),
            ("alice cert-authority", "authority"),
            ("!alice", "negated"),
            ("from=\"10.*\"", "restriction (from)"),
            ("alice valid-before=\"20990101\"", "cannot enforce"),
        ] {
            write(&room, &[&format!("{start} {ssh}")]);
            room.fails(1, &reader, &[cause]);
        }
        write(&room, &[&format!("@alice namespaces=\"salt*\" {ssh}")]);
        assert_eq!(room.ok(&reader).stderr, "");
    }
}

#[test]
fn a_recipient_that_has_expired_is_left_out() {
    let (room, ssh) = furnished();
    write(&room, &[&room.read("bob.pub"), &format!("expiry-time=\"20200101\" {ssh}")]);
    room.says_hello("saltpack encrypt -R list note -o m; saltpack decrypt -k bob.key m", "expired");
    room.fails(1, "saltpack decrypt -k alice.key m", &[]);
    room.fails(1, "saltpack encrypt -r \"$(tail -1 list)\" note", &["expired"]);
    write(&room, &[&room.read("bob.pub"), &format!("expiry-time=\"2099\" {ssh}")]);
    room.fails(1, "saltpack encrypt -R list note", &["line 2", "date cannot be read"]);
    room.fails(1, "saltpack encrypt -r @alice note", &["Keybase user name", "a key is needed"]);
}

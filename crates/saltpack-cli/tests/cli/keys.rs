use crate::room::Room;

pub const PAPER_KEY: &str =
    "begin wish twelve plate test word that guard nothing angle theme one acid";

#[test]
fn keygen_writes_a_private_file_and_never_over_another() {
    let room = Room::new();
    let (made, old) = (
        room.ok("umask 0; saltpack keygen -o a; saltpack keygen > b; ls -l a b"),
        room.read("alice.key"),
    );
    assert!(made.stdout.lines().all(|line| line.starts_with("-rw-------")), "{made:?}");
    let appended = room.ok("umask 0; echo '# Mine' > c; saltpack keygen >> c; ls -l c");
    assert!(appended.stdout.starts_with("-rw-------"), "{appended:?}");
    assert!(made.stderr.contains(room.ok("saltpack pubkey -k a").stdout.trim()));
    assert!(
        old.starts_with(&format!(
            "# public key: {}\nSALTPACK-SECRET-KEY-1",
            room.read("alice.pub")
        ))
    );
    room.fails(1, "ln -s alice.key link; saltpack keygen -o link", &["never replaces"]);
    assert_eq!(room.read("alice.key"), old);
}

#[test]
fn each_spelling_of_a_public_key_does_what_it_can() {
    let room = Room::new();
    let key = |spelling: &str| format!("\"$(saltpack pubkey -k bob.key --as {spelling})\"");
    for spelling in ["kex", "kbx", "age", "ssh"] {
        room.says_hello(&format!("saltpack encrypt -k bob.key -r {0} note | saltpack decrypt -k bob.key --sender {0}", key(spelling)), "from");
    }
    for spelling in ["kex", "hex", "keybase", "ssh"] {
        room.says_hello(
            &format!("saltpack sign -k bob.key note | saltpack verify --signer {}", key(spelling)),
            "signed",
        );
    }
    room.fails(
        1,
        &format!("saltpack encrypt -r {} note", key("keybase")),
        &["could not decrypt", "0121"],
    );
}

#[test]
fn a_secret_in_the_wrong_place_is_not_repeated() {
    let room = Room::new();
    let secret = room.read("bob.key").lines().last().unwrap().to_owned();
    for (status, script, cause) in [
        (1, format!("saltpack encrypt -r {secret} note"), "saltpack pubkey"),
        (1, "saltpack encrypt -R bob.key note".into(), "bob.key: line 2: this is a secret key"),
        (1, format!("saltpack decrypt -k {secret} note"), "name of a file"),
        (2, format!("saltpack decrypt note {secret}"), "unexpected argument"),
        (1, "saltpack decrypt -k alice.key bob.key".into(), "a secret key, not a message"),
        (1, "saltpack sign -k bob.pub note".into(), "a public key"),
        (1, "saltpack encrypt -r bob.pub note".into(), "use -R bob.pub"),
        (1, "cat *.key > both; saltpack sign -k both note".into(), "2 keys"),
    ] {
        assert!(!room.fails(status, &script, &[cause]).contains(&secret[25..]));
    }
}

#[test]
fn keys_from_ssh_keygen_work() {
    if !testkit::has_program("ssh-keygen") {
        return;
    }
    let room = Room::new();
    room.ok("ssh-keygen -qt ed25519 -N '' -f open; ssh-keygen -qt ed25519 -N 'sé same' -f locked; echo 'sé same' > pass; sed 's/$/\\r/' open > crlf");
    room.says_hello("saltpack encrypt -R open.pub note | saltpack decrypt -k crlf", "");
    room.says_hello("saltpack sign -k locked --passphrase-file pass note | saltpack verify --signer \"$(cat locked.pub)\"", "signed");
    assert!(
        room.read("open.pub")
            .starts_with(room.ok("saltpack pubkey -k open --as ssh").stdout.trim())
    );
    room.fails(1, "saltpack pubkey -k locked --passphrase-file note", &["passphrase is wrong"]);
    room.fails(1, "saltpack pubkey -k locked", &["no terminal", "--key-passphrase-file"]);
    room.fails(1, "saltpack decrypt -k open.pub note", &["a public key"]);
    room.fails(1, "saltpack encrypt -R open note", &["a secret key"]);

    room.ok("ssh-keygen -qt rsa -b 1024 -N secret -f rsa; ssh-keygen -qt ecdsa -N '' -f ecdsa");
    room.fails(1, "saltpack pubkey -k rsa", &["line 1: this is an RSA key"]);
    room.says_hello(
        "cat open.pub rsa.pub > team; saltpack encrypt --skip-unusable -R team note | saltpack decrypt -k open",
        "line 2: this is an RSA key",
    );
    room.fails(1, "saltpack pubkey -k ecdsa", &["only Ed25519"]);
}

#[test]
fn keys_from_age_keygen_work() {
    if !testkit::has_program("age-keygen") {
        return;
    }
    let room = Room::new();
    room.says_hello("age-keygen -o age.key; saltpack signcrypt -k bob.key -r $(age-keygen -y age.key) note | saltpack decrypt -k age.key", "signed");
    assert_eq!(
        room.ok("saltpack pubkey -k age.key --as age").stdout,
        room.ok("age-keygen -y age.key").stdout
    );
    room.fails(1, "saltpack sign -k age.key note", &["cannot sign"]);
    room.fails(
        1,
        "age -r $(age-keygen -y age.key) -o m note; saltpack decrypt -k age.key m",
        &["an age message"],
    );
}

#[test]
fn a_paper_key_opens_what_was_sent_to_either_of_its_keys() {
    let room = Room::new();
    room.ok(&format!("echo {PAPER_KEY} > paper"));
    for recipient in
        ["saltpack pubkey -k paper --as keybase | grep ^0121", "saltpack pubkey -k paper"]
    {
        room.says_hello(
            &format!(
                "saltpack signcrypt -k bob.key -r $({recipient}) note | saltpack decrypt -k paper"
            ),
            "signed",
        );
    }
    room.fails(
        1,
        "saltpack encrypt -R bob.pub note | saltpack decrypt -k paper",
        &["older than the message", "left paper keys out"],
    );
}

#[test]
fn a_passphrase_can_be_one_recipient_among_others() {
    let room = Room::new();
    room.ok("echo open sesame > pass; saltpack signcrypt --passphrase --passphrase-file pass -R bob.pub -k alice.key note -o m");
    room.says_hello("saltpack decrypt --passphrase-file pass m", "signed by");
    room.says_hello("saltpack decrypt --passphrase -k bob.key m", "signed by");
    room.fails(1, "saltpack decrypt --passphrase-file note m", &["passphrase is wrong"]);
    room.fails(1, "saltpack decrypt m", &["--passphrase-file"]);
    room.fails(1, "saltpack encrypt --passphrase-file /dev/null note", &["empty"]);
}

#[test]
fn a_recipient_is_never_lost_in_silence() {
    let room = Room::new();
    room.ok(r#"for n in alice bob; do echo -n "$(saltpack pubkey -k $n.key --as ssh) $n@home" > $n.ssh; done"#);
    for arguments in [
        r#"-r "$(cat alice.ssh),$(cat bob.ssh)""#,
        "-R <(echo $(cat alice.ssh) $(cat bob.ssh))",
        "-R <(cat alice.ssh bob.ssh)",
        "-R <(cat alice.ssh bob.pub)",
    ] {
        room.fails(1, &format!("saltpack encrypt {arguments} note"), &["more than one key"]);
    }
}

#[test]
fn a_stream_is_not_read_twice_under_any_name() {
    let room = Room::new();
    room.ok("mkfifo fifo; ln -s /dev/stdin link");
    for script in [
        "cat note | saltpack encrypt --passphrase-file /dev/stdin",
        "cat note | saltpack encrypt --passphrase-file link",
        "cat note | saltpack encrypt --passphrase-file - /dev/fd/0",
        "cat bob.pub | saltpack encrypt -R /dev/fd/3 3<&0",
        "saltpack sign -k /dev/stdin < bob.key",
        "cat note > fifo & saltpack encrypt --passphrase-file fifo fifo",
    ] {
        room.fails(2, script, &["cannot be both the input and"]);
    }
    room.ok(
        "saltpack encrypt -R bob.pub < bob.pub; saltpack encrypt -R <(cat bob.pub) <(cat note)",
    );
}

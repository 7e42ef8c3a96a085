//! Changing the recipients of messages.

use crate::pty::Terminal;
use crate::room::{Room, is_root};

const TO_TEAM: &str = "saltpack reencrypt -k bob.key -R bob.pub -R carol.pub";

/// With Carol's key, an anonymous message `m` to Alice and Bob, and one from Alice, `sent`.
fn furnished() -> Room {
    let room = Room::new();
    room.ok("saltpack keygen -o carol.key; saltpack pubkey -k carol.key -o carol.pub
        saltpack encrypt -R alice.pub -R bob.pub note -o m; saltpack encrypt -k alice.key -R alice.pub -R bob.pub note -o sent");
    room
}

fn field(room: &Room, file: &str, name: &str) -> serde_json::Value {
    let json = room.ok(&format!("saltpack inspect --json {file}")).stdout;
    serde_json::from_str::<serde_json::Value>(&json).unwrap()[name].clone()
}

#[test]
fn only_the_new_recipients_can_read_and_the_lost_proof_is_named() {
    let room = furnished();
    room.ok("mv sent m; chmod 640 m; ln -s m link");
    let notes = room.ok(&format!("{TO_TEAM} --force --senders alice.pub link")).stderr;
    let alice = room.read("alice.pub");
    assert_eq!(notes, format!("saltpack: link: was deniably from {alice}; now anonymous\n"));
    room.says_hello("saltpack decrypt -k carol.key m", "anonymous");
    room.fails(1, "saltpack decrypt -k alice.key m", &[]);
    assert!(room.path("link").is_symlink() && room.ok("ls -l m").stdout.starts_with("-rw-r-----"));
    assert_eq!(room.ok(&format!("{TO_TEAM} -q m")).stderr, "");
}

#[test]
fn armor_and_brand_are_kept_at_any_length_and_the_version_is_2() {
    let room = furnished();
    for len in [0, 6, 1 << 20, 5_000_000] {
        room.ok(&format!("head -c {len} /dev/urandom > data"));
        for (flags, is_armored, brand) in [
            ("--format-version 1", false, None),
            ("-a", true, None),
            ("--brand ACME", true, Some("ACME")),
        ] {
            room.ok(&format!(
                "saltpack encrypt -R bob.pub {flags} data --overwrite -o m; {TO_TEAM} m
                saltpack decrypt --strict -k carol.key m | cmp - data"
            ));
            assert_eq!(field(&room, "m", "armored"), is_armored);
            assert_eq!(field(&room, "m", "brand").as_str(), brand);
            assert_eq!(field(&room, "m", "version"), 2);
            assert!(field(&room, "m", "packets").as_u64().unwrap() <= 1 + (len >> 20));
        }
    }
}

#[test]
fn the_mode_is_kept_only_for_a_named_sender() {
    let room = furnished();
    for (command, flags, mode, sender) in [
        ("signcrypt", "--force", "encryption", "anonymous"),
        ("signcrypt", "--from bob.key --senders alice.pub", "signcryption", "signed by"),
        ("encrypt", "--from bob.key --any-sender", "encryption", "deniably"),
        ("signcrypt", "--from alice.key", "signcryption", "signed by"),
        ("encrypt", "--from alice.key", "encryption", "deniably"),
        ("encrypt", "--new-passphrase-file note --force", "signcryption", "anonymous"),
        (
            "encrypt",
            "--new-passphrase-file note --from alice.key --sign",
            "signcryption",
            "signed by",
        ),
    ] {
        room.ok(&format!("saltpack {command} -k alice.key -R bob.pub note --overwrite -o m"));
        let notes = room.ok(&format!("{TO_TEAM} {flags} m")).stderr;
        assert!(notes.split("; now").nth(1).unwrap().contains(sender), "{notes}");
        assert_eq!(field(&room, "m", "mode"), mode, "{command} {flags}");
        room.says_hello("saltpack decrypt -k carol.key m", sender);
    }
}

#[test]
fn a_proof_is_not_lost_in_place_by_accident() {
    let room = furnished();
    room.ok("saltpack signcrypt -k alice.key -R bob.pub note -o signed");
    for name in ["sent", "signed"] {
        for flags in ["", "--senders alice.pub"] {
            room.refuses(&format!("{TO_TEAM} -q {flags} {name}"), &["proof", "--from", "--force"]);
        }
        room.ok(&format!("{TO_TEAM} {name} -o {name}.copy"));
    }
}

#[test]
fn nothing_is_signed_that_was_not_unless_the_user_asks() {
    let room = furnished();
    room.ok("saltpack signcrypt --anonymous -R bob.pub note -o unsigned");
    let adopt = format!("{TO_TEAM} --from bob.key --any-sender --force");
    for name in ["sent", "unsigned"] {
        room.refuses(&format!("{adopt} --new-passphrase-file note {name}"), &["--sign"]);
        room.says_hello(
            &format!("{adopt} -q {name}; saltpack decrypt -k carol.key {name}"),
            "deniably",
        );
        room.says_hello(
            &format!("{adopt} -q --sign {name}; saltpack decrypt -k carol.key {name}"),
            "signed by",
        );
    }
}

#[test]
fn sign_alone_uses_the_key_that_opens_and_reads_it_once() {
    let room = furnished();
    room.ok("cp bob.key locked; saltpack passwd locked --new-passphrase-file note");
    let sign = "saltpack reencrypt --sign --senders alice.pub -R bob.pub sent --overwrite -o out";
    for script in [
        format!("{sign} -k bob.key"),
        format!("cat bob.key | {sign} -k -"),
        format!("SALTPACK_KEY=$(cat bob.key) {sign}"),
        format!("{sign} -k locked --key-passphrase-file note"),
    ] {
        room.ok(&format!("rm -f out; {script}"));
        room.says_hello("saltpack decrypt -k bob.key --senders bob.pub out", "signed by");
    }
    for keys in ["", "-k bob.key -k carol.key"] {
        room.fails(2, &format!("{sign} {keys}"), &["exactly one key", "--from"]);
    }
    room.refuses(&format!("{TO_TEAM} --sign sent"), &["--sender", "--any-sender"]);
    room.ok(&format!("{TO_TEAM} --sign --any-sender sent"));
}

#[test]
fn a_planted_message_does_not_become_the_users_own() {
    let room = furnished();
    for arguments in ["sent", "m", "m -o -", "--force sent", "--force --sign m"] {
        room.refuses(
            &format!("{TO_TEAM} --from bob.key {arguments}"),
            &["--sender", "--any-sender"],
        );
    }
    for flags in ["--from bob.key", "--from bob.key --force", ""] {
        room.refuses(
            &format!("{TO_TEAM} {flags} --senders carol.pub sent"),
            &["not an expected sender"],
        );
    }
}

#[test]
fn a_passphrase_is_kept_only_on_purpose() {
    let room = furnished();
    room.ok("echo new > new; saltpack encrypt --passphrase-file note note -o p");
    let reencrypt = "saltpack reencrypt --passphrase-file note";
    room.fails(2, &format!("{reencrypt} p"), &["no recipient", "--new-passphrase"]);
    room.refuses(&format!("{reencrypt} -R bob.pub p"), &["none of your keys"]);
    room.ok(&format!(
        "{reencrypt} -k bob.key -R bob.pub p -o keyed; {reencrypt} --new-passphrase-file new p"
    ));
    assert_eq!(field(&room, "keyed", "passphrase"), false);
    room.fails(1, "saltpack decrypt --passphrase-file note p", &["is wrong"]);
    Terminal::run(&room, "saltpack reencrypt --new-passphrase p")
        .answer("New passphrase", "hello")
        .answer("again", "hello")
        .answer("Passphrase for", "new")
        .ends_with(0, "anonymous");
    room.says_hello("saltpack decrypt --passphrase-file note p", "");
}

#[test]
fn a_file_that_changes_meanwhile_is_not_replaced() {
    let room = furnished();
    room.ok("saltpack passwd bob.key --new-passphrase-file note; saltpack armor m -o old");
    // Its time, its length, and the file that has its name.
    for change in ["touch a", "echo >> a; touch -r old a", "cp -p a b; mv b a"] {
        room.ok("cp -p old a");
        let mut terminal = Terminal::run(&room, &format!("{TO_TEAM} a"));
        terminal.wait_for("Passphrase for");
        room.ok(change);
        terminal.answer("", "hello").ends_with(1, "it was changed");
        assert_eq!(room.read("a"), room.read("old"));
    }
}

#[test]
fn the_user_is_not_locked_out_by_accident() {
    let room = furnished();
    let away = "saltpack reencrypt -k bob.key -R carol.pub";
    room.refuses(&format!("{away} m"), &["m: none of your keys", "--force"]);
    room.ok(&format!(
        "cp m old; {away} m -o copy; cmp m old; {away} -o piped < m; {away} --force old"
    ));
    room.ok(&format!(
        "saltpack passwd carol.key --new-passphrase-file note
        {away} -k carol.key --key-passphrase-file note m"
    ));
    for name in ["m", "old", "copy", "piped"] {
        room.says_hello(
            &format!("saltpack decrypt -k carol.key --key-passphrase-file note {name}"),
            "",
        );
    }
}

#[test]
fn other_text_is_never_lost() {
    let room = furnished();
    room.ok("saltpack armor m -o a; (echo 'My notes'; cat a) > noted; sed 's/^/# /' a > quoted; cat a a > twice
        head -c 3000000 /dev/zero | saltpack encrypt -a -R bob.pub | cat - note > long
        saltpack keygen --passphrase-file note -o locked; tail -n +2 locked > bare");
    for name in ["noted", "quoted", "twice", "long"] {
        room.refuses(&format!("{TO_TEAM} --force --message 1 {name}"), &["other text", "-o FILE"]);
        room.refuses(&format!("{TO_TEAM} {name}"), &["other text"]);
    }
    assert!(!room.fails(1, &format!("{TO_TEAM} --strict noted -o out"), &[]).contains("replaced"));
    for name in ["locked", "bare", "locked -o out"] {
        room.refuses(&format!("{TO_TEAM} --passphrase-file note {name}"), &["key file", "passwd"]);
    }
    room.says_hello(
        &format!("{TO_TEAM} noted -o out; saltpack decrypt --strict -k carol.key out"),
        "left out",
    );
}

#[test]
fn a_wrong_key_or_a_damaged_message_changes_nothing_and_the_others_go_on() {
    let room = furnished();
    room.ok("head -c 5000000 /dev/zero | saltpack encrypt -R bob.pub -o long; head -c 4000000 long > cut
        (cat cut; printf X; tail -c +4000002 long) > changed; cmp -s long changed && printf Y >> changed
        cat long note > trailing; saltpack armor long -o cut-armor; truncate -s 6000000 cut-armor; : > empty
        saltpack sign -k bob.key note -o signed; saltpack encrypt -R alice.pub note -o hers");
    let names = "cut changed trailing cut-armor empty signed hers note";
    for name in names.split(' ') {
        room.refuses(&format!("{TO_TEAM} {name}"), &[&format!("error: {name}: ")]);
    }
    room.fails(
        1,
        &format!("{TO_TEAM} {names} gone . m"),
        &["10 of 11 files failed", "cannot read gone"],
    );
    room.says_hello("saltpack decrypt -k carol.key m", "");
    // What a stream has got by then is not a whole message either.
    room.fails(
        1,
        &format!("({TO_TEAM} cut -o - || true) | saltpack decrypt -k bob.key -o out"),
        &[],
    );
}

#[test]
fn each_file_is_wholly_old_or_wholly_new_after_a_kill() {
    let room = furnished();
    room.ok("head -c 3000000 /dev/urandom > data; saltpack encrypt -R bob.pub data -o old");
    let reset = "for n in 1 2 3 4 5 6; do cp old f$n; done";
    let run = format!("{TO_TEAM} -q f1 f2 f3 f4 f5 f6");
    room.ok(reset);
    let started = std::time::Instant::now();
    room.ok(&run);
    let whole = started.elapsed();
    for (round, byte) in testkit::pattern(24).into_iter().enumerate() {
        room.ok(reset);
        let mut child = room.command(&format!("exec {run}")).spawn().unwrap();
        std::thread::sleep(whole.mul_f64((round as f64 + f64::from(byte) / 256.0) / 24.0));
        child.kill().unwrap();
        child.wait().unwrap();
        room.ok("for f in f?; do cmp -s $f old || saltpack decrypt -q -k carol.key $f | cmp - data; done");
    }
}

#[test]
fn a_full_disk_keeps_the_old_file() {
    let room = furnished();
    room.ok("head -c 3000000 /dev/urandom | saltpack encrypt -R bob.pub -o long");
    room.refuses(&format!("ulimit -f 2000; {TO_TEAM} long"), &["long: cannot write to long"]);
    if let Some(ended) = room.run_with_mounts(&format!(
        "mkdir d; mount -t tmpfs -o size=5m none d; cp long m d; ! {TO_TEAM} d/long d/m
        cmp long d/long; ls -A d; saltpack decrypt -k carol.key d/m"
    )) {
        assert!(
            ended.stdout == "long\nm\nhello\n" && ended.stderr.contains("No space"),
            "{ended:?}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_new_file_is_synced_before_it_replaces_the_old_and_no_plaintext_is_written() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = furnished();
    room.ok(&format!("strace -qq -f -s 999 -e inject=prctl:error=EPERM -o log {TO_TEAM} m"));
    let log = room.read("log");
    let (before, after) = log.split_once("rename").unwrap();
    // Btrfs ignores the sync of a file that has no name.
    let before = before.rsplit("linkat(").next().unwrap();
    assert!(
        before.contains("fsync(") && after.contains("fsync(") && !log.contains("hello"),
        "{log}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_during_the_sync_is_not_lost() {
    if !testkit::has_program("strace") {
        return;
    }
    let room = furnished();
    // The command stops at its sync, and goes on once the file has been written to.
    let stop =
        "strace -qq -D -o log -e inject=prctl:error=EPERM -e inject=fsync:signal=STOP:when=1";
    for (command, file) in [(TO_TEAM, "m"), ("saltpack passwd --remove", "alice.key")] {
        let script = format!(
            ": > log; {stop} {command} {file} &
            for n in $(seq 3000); do grep -q 'stopped by' log && break; sleep 0.01; done
            echo late > {file}; kill -CONT $!; wait $!"
        );
        room.fails(1, &script, &["it was changed"]);
        assert_eq!(room.read(file), "late");
    }
}

#[test]
fn wrong_usage_is_refused() {
    let room = furnished();
    for arguments in [
        "",
        "-",
        "m m -o out",
        "--no-clobber m",
        "--overwrite m",
        "--overwrite m m",
        "--any-sender m",
    ] {
        room.fails(2, &format!("{TO_TEAM} {arguments}"), &[]);
    }
    room.refuses(&format!("{TO_TEAM} --no-clobber m -o note"), &["exists"]);
    room.refuses(&format!("{TO_TEAM} bob.pub"), &["also a recipients file"]);
    room.refuses(&format!("{TO_TEAM} /dev/stdin < m"), &["regular file"]);
    room.refuses("saltpack decrypt -k bob.key m -o m", &["saltpack reencrypt"]);
    Terminal::run(&room, &format!("{TO_TEAM} m -o -")).ends_with(1, "binary");
}

#[test]
fn access_does_not_widen_when_the_owner_or_the_group_cannot_be_kept() {
    if !is_root() || !testkit::has_program("setpriv") {
        return;
    }
    let room = furnished();
    let modes = room.ok(&format!(
        "mkdir -m 1777 shared; cp m shared/m; chown 1234 shared/m; chmod 600 shared/m; {TO_TEAM} shared/m
        chmod 777 .; chmod 644 *.key *.pub; cp \"$(type -P saltpack)\" .; chown 1234:999 m; chmod 604 m
        setpriv --reuid 1234 --regid 1234 --clear-groups ./{TO_TEAM} m; stat -c %a shared/m m"
    ));
    assert_eq!(modes.stdout, "600\n600\n");
}

#[test]
fn only_armor_is_written_to_a_terminal() {
    let room = furnished();
    room.ok("saltpack armor m -o text");
    Terminal::run(&room, &format!("{TO_TEAM} m -o /dev/tty")).ends_with(1, "the output is binary");
    for input in ["-a m", "text"] {
        Terminal::run(&room, &format!("{TO_TEAM} {input} -o /dev/tty"))
            .ends_with(0, "END SALTPACK");
    }
}

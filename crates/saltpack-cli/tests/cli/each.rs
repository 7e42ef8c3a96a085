//! Many files in one run.

use crate::pty::Terminal;
use crate::room::Room;

/// With the files `a`, `b c` and `d.txt`, each of which holds its name.
fn furnished() -> Room {
    let room = Room::new();
    room.ok("for f in a 'b c' d.txt; do echo $f > \"$f\"; done");
    room
}

#[test]
fn each_file_is_encrypted_beside_itself_and_decrypted_to_its_name() {
    for command in ["encrypt -k alice.key", "signcrypt -k alice.key -a"] {
        let room = furnished();
        room.ok(&format!(
            "saltpack {command} a --each -R bob.pub 'b c' d.txt
            mkdir out; mv *.saltpack out; mv out/a.saltpack out/a.encrypted.saltpack"
        ));
        let notes = room.ok("saltpack decrypt -k bob.key --senders alice.pub --each out/*").stderr;
        assert_eq!(notes.lines().filter(|line| line.starts_with("saltpack: out/")).count(), 3);
        room.ok(
            "for f in a 'b c' d.txt; do cmp \"$f\" \"out/$f\"; done; [ $(ls out | wc -l) = 6 ]",
        );
        assert!(room.ok("ls -l out/a").stdout.starts_with("-rw-------"));
    }
}

#[test]
fn a_failure_names_its_file_and_nothing_is_replaced() {
    let room = furnished();
    room.ok("echo old > a.saltpack; ln -s elsewhere 'b c.saltpack'; mkfifo fifo; mkdir folder");
    let errors = room.fails(
        1,
        "saltpack encrypt -R bob.pub --each a 'b c' gone fifo folder d.txt",
        &[
            "a: cannot write to a.saltpack: it exists",
            "b c: ",
            "read gone",
            "fifo: ",
            "read folder",
        ],
    );
    assert!(errors.ends_with("5 of 6 files failed\n"), "{errors}");
    assert!(room.read("a.saltpack") == "old" && !room.path("elsewhere").exists());

    room.ok("cp d.txt.saltpack e.saltpack; cp e.saltpack ./-.saltpack; cp e.saltpack plain
        saltpack encrypt -R alice.pub note -o hers.saltpack; head -c -1 e.saltpack > cut.saltpack");
    room.fails(
        1,
        "saltpack decrypt -k bob.key --each -- d.txt.saltpack plain hers.saltpack cut.saltpack e.saltpack -.saltpack",
        &["d.txt: it exists", "plain: its name", "error: hers.saltpack: ", "error: cut.saltpack: ", "4 of 6"],
    );
    assert_eq!([room.read("e"), room.read("-")], ["d.txt", "d.txt"]);
    assert!(!room.path("hers").exists() && !room.path("cut").exists());
}

#[test]
fn many_plain_names_are_not_taken_for_a_paper_key() {
    let room = Room::new();
    let names = "one two three four five six seven eight nine ten eleven twelve thirteen";
    room.ok(&format!("touch {names}"));
    let script = format!("saltpack encrypt --passphrase-file note --each {names} missing");
    room.fails(1, &script, &["cannot read missing"]);
    let hash = "ab".repeat(32);
    room.fails(
        1,
        &format!("touch {hash}; saltpack verify --any-signer --each {hash}"),
        &[&format!("error: {hash}: ")],
    );
}

#[test]
fn each_file_is_checked_against_its_signature() {
    let room = furnished();
    room.ok("saltpack sign -k alice.key --detached --each a 'b c' d.txt
        saltpack verify --signers alice.pub --signature a.sig a");
    let verify = "saltpack verify --signers alice.pub --each a 'b c' d.txt";
    assert_eq!(room.ok(verify).stderr.matches(": signed by").count(), 3);
    room.fails(1, &format!("{verify} note"), &["note: it has no signature", "d.txt: signed by"]);
    room.ok("echo more >> a; saltpack sign -k bob.key --detached d.txt --overwrite -o d.txt.sig");
    room.fails(1, verify, &["error: a: ", "error: d.txt.sig: ", "b c: signed by", "2 of 3"]);
}

#[test]
fn a_separate_signature_is_suggested_only_if_none_was_looked_for() {
    let room = Room::new();
    let verify = "saltpack verify --any-signer";
    room.fails(1, &format!("{verify} note"), &["add --signature SIGNATURE"]);
    room.fails(1, &format!("cp note note.sig; {verify} note"), &["add --signature note.sig"]);
    room.fails(
        1,
        &format!("cp note 'a b'; cp note 'a b.sig'; {verify} 'a b'"),
        &["add --signature SIGNATURE"],
    );
    room.ok("saltpack sign -k bob.key note | head -c 100 > cut");
    for arguments in ["--each note", "--signature note.sig note", "cut"] {
        assert!(
            !room.fails(1, &format!("{verify} {arguments}"), &[]).contains("separate signature")
        );
    }
}

#[test]
fn a_passphrase_is_typed_once() {
    let room = furnished();
    room.ok("saltpack passwd bob.key --new-passphrase-file note
        for f in a d.txt; do saltpack encrypt --passphrase-file note $f -o p$f.saltpack; done");
    for script in [
        "saltpack signcrypt -k bob.key -R bob.pub --each a d.txt; rm a d.txt",
        "saltpack reencrypt -k bob.key --from bob.key -R bob.pub a.saltpack d.txt.saltpack",
        "saltpack decrypt -k bob.key --each a.saltpack d.txt.saltpack",
        "saltpack decrypt --each pa.saltpack pd.txt.saltpack",
    ] {
        let screen = Terminal::run(&room, script).answer("Passphrase", "hello").ends_with(0, "");
        assert_eq!(screen.matches("Passphrase").count(), 1, "{screen}");
    }
    room.ok("cmp a pa; cmp d.txt pd.txt");
}

#[test]
fn one_bar_covers_the_run() {
    let room = Room::new();
    room.ok("saltpack passwd bob.key --new-passphrase-file note; for f in a b c; do head -c 1048576 /dev/zero > $f; done");
    let mut terminal = Terminal::run(&room, "saltpack sign -k bob.key --detached --each a b c");
    terminal.wait_for("Passphrase");
    // The bar appears only once the run has lasted a while.
    std::thread::sleep(std::time::Duration::from_millis(500));
    terminal.send("hello\n");
    assert!(terminal.ends_with(0, "of 3.00 MiB").ends_with("\x1b[2K"));
}

#[test]
fn more_files_than_descriptors_can_be_taken() {
    Room::new().ok("mkdir d; for n in $(seq 100); do echo $n > d/$n; done; ulimit -n 32
        saltpack sign -k bob.key --detached --each d/*; saltpack verify -q --signers bob.pub --each d/*[0-9]
        saltpack encrypt -R bob.pub --each d/*[0-9]; rm d/*[0-9]
        saltpack reencrypt -q -k bob.key -R bob.pub d/*.saltpack; saltpack decrypt -q -k bob.key --each d/*.saltpack
        saltpack decrypt -q -k bob.key --overwrite --each d/*.saltpack");
}

#[test]
fn wrong_usage_is_refused_and_several_inputs_get_a_hint() {
    let room = furnished();
    let names = room.names();
    for command in [
        "encrypt -R bob.pub",
        "signcrypt -k bob.key -R bob.pub",
        "decrypt -k bob.key",
        "sign -k bob.key --detached",
        "verify --any-signer",
    ] {
        for arguments in ["--each", "--each a -o out", "--each a -"] {
            room.fails(2, &format!("saltpack {command} {arguments}"), &[]);
        }
        room.fails(2, &format!("saltpack {command} a d.txt"), &["'d.txt'", "hint: ", "--each"]);
    }
    room.fails(2, "saltpack verify --any-signer --each a --signature note", &["--signature"]);
    room.fails(2, "saltpack verify --each a", &["--signer"]);
    room.fails(2, "saltpack sign -k bob.key --each a", &["--detached"]);
    assert_eq!(room.names(), names);
}

#[test]
fn a_damaged_file_does_not_make_the_passphrase_wrong_for_the_others() {
    let room = furnished();
    // This byte is in the ephemeral key.
    room.ok(r"saltpack encrypt --passphrase-file note --each a d.txt; rm a; mv d.txt original
        perl -0777 -pi -e 'substr($_, 30, 1) ^= chr 1' a.saltpack");
    let decrypt = "saltpack decrypt --passphrase-file note --each a.saltpack d.txt.saltpack";
    room.fails(1, decrypt, &["a.saltpack"]);
    room.ok("cmp d.txt original; test ! -e a");
}

#[test]
fn on_several_threads_all_is_said_in_the_order_of_one() {
    let room = Room::new();
    room.ok("for i in $(seq 100 199); do echo $i > f$i; done; head -c 3000000 /dev/zero > f110
        saltpack encrypt -k alice.key -R bob.pub --each f1*
        for i in 120 121 150; do echo other > f$i.saltpack; done
        saltpack encrypt -R alice.pub note -o f130.saltpack --overwrite; mkdir kept; cp f*.saltpack kept");
    for command in [
        "decrypt --each --overwrite --report report",
        "decrypt --check --report report",
        "reencrypt --force -R alice.pub",
    ] {
        let [one, many] = [1, 8].map(|threads| {
            let run = format!(
                "cp kept/* .; saltpack {command} -k bob.key --threads {threads} f*.saltpack"
            );
            (room.fails(1, &run, &["4 of 100 files failed"]), room.read("report"))
        });
        assert_eq!(one, many);
        assert_eq!(one.1.lines().count(), 100);
    }
    room.ok("saltpack decrypt -k alice.key f199.saltpack | cmp - f199");
}

#[test]
fn a_prompt_waits_for_the_files_before_it() {
    let room = furnished();
    room.ok("head -c 30000000 /dev/zero | saltpack encrypt -R bob.pub -o slow.saltpack
        saltpack encrypt --passphrase-file note a -o locked.saltpack");
    let script = "saltpack decrypt -k bob.key --threads 4 --check slow.saltpack locked.saltpack";
    let screen = Terminal::run(&room, script).answer("Passphrase", "hello").ends_with(0, "");
    assert!(
        screen.find("slow.saltpack: ").unwrap() < screen.find("Passphrase").unwrap(),
        "{screen}"
    );
}

#[test]
fn jobs_that_share_a_file_run_one_after_the_other() {
    let room = Room::new();
    room.ok("head -c 900000 /dev/zero > long; saltpack encrypt -R bob.pub long -o x.saltpack
        saltpack encrypt -R bob.pub note -o x.encrypted.saltpack; ln -s x.saltpack link");
    room.ok("saltpack reencrypt -k bob.key -R bob.pub --threads 8 x.saltpack ./x.saltpack
        saltpack reencrypt -k bob.key -R bob.pub --threads 8 x.saltpack link
        saltpack encrypt -R bob.pub --threads 8 --each long long.saltpack");
    let decrypt = "saltpack decrypt -k bob.key --threads 8 --each x.saltpack x.encrypted.saltpack";
    room.fails(1, decrypt, &["x.encrypted.saltpack: cannot write to x: it exists"]);
    room.ok("cmp x long");
}

//! What the command shows and asks for on a terminal.

use crate::keys::PAPER_KEY;
use crate::pty::Terminal;
use crate::room::Room;

#[test]
fn passphrases_are_asked_for_and_not_shown() {
    let room = Room::new();
    let keygen = || {
        Terminal::run(&room, "saltpack keygen --passphrase -o locked")
            .answer("New passphrase", "sesame")
    };
    keygen().answer("again", "sesami").ends_with(1, "differ");
    assert!(!room.path("locked").exists());
    assert!(!keygen().answer("again", "sesame").ends_with(0, "kex1").contains("sesame"));
    let pubkey =
        Terminal::run(&room, "saltpack pubkey -k locked").answer("Passphrase for locked", "wrong");
    pubkey.answer("Passphrase for locked", "sesame").ends_with(0, &room.read("locked")[14..76]);

    Terminal::run(&room, "cat note | saltpack encrypt --passphrase -o m")
        .answer("New", "sesame")
        .answer("again", "sesame")
        .ends_with(0, "");
    Terminal::run(&room, "cat m | saltpack decrypt")
        .answer("Passphrase for the message", "sesame")
        .ends_with(0, "hello");
    assert_ne!(
        Terminal::run(&room, "saltpack decrypt m -o out").answer("Passphrase", "\x03").end().0,
        Some(0)
    );
    assert!(!room.path("out").exists());
}

#[test]
fn a_paper_key_is_asked_for_and_not_shown() {
    let room = Room::new();
    room.ok(&format!("echo {PAPER_KEY} > paper; saltpack signcrypt -k bob.key -r $(saltpack pubkey -k paper --as kbx) note -o m"));
    let screen = Terminal::run(&room, "saltpack decrypt --paper-key m")
        .answer("paper key", PAPER_KEY)
        .ends_with(0, "hello");
    assert!(!screen.contains("twelve"));
}

#[test]
fn binary_output_is_refused() {
    let room = Room::new();
    room.ok(r"printf 'a\0b' | saltpack sign -a -k bob.key -o s");
    Terminal::run(&room, "saltpack encrypt -R bob.pub note").ends_with(1, "add -a");
    Terminal::run(&room, "saltpack sign -k bob.key note -o /dev/tty").ends_with(1, "add -a");
    for command in ["saltpack verify --any-signer s", "saltpack dearmor s"] {
        assert!(!Terminal::run(&room, command).ends_with(1, "-o FILE").contains('\0'));
    }
    Terminal::run(&room, "saltpack encrypt -a -R bob.pub note").ends_with(0, "BEGIN SALTPACK");
}

#[test]
fn control_sequences_reach_a_pipe_but_not_a_terminal() {
    let room = Room::new();
    room.ok(r"printf 'a\033[2Jb\rc\302\233' > sly; saltpack sign -k bob.key sly -o s; saltpack verify --any-signer s | cmp - sly");
    Terminal::run(&room, "saltpack verify --any-signer s")
        .ends_with(0, "a\\u{1b}[2Jb\\rc\\u{9b}\r\nsaltpack: signed by");
    assert!(
        !Terminal::run(&room, r"saltpack dearmor $'x\033[2J'")
            .ends_with(1, "cannot read")
            .contains('\x1b')
    );
}

#[test]
fn a_message_can_be_pasted_in() {
    let room = Room::new();
    let (message, mut terminal) = (
        room.ok("saltpack encrypt -a -R bob.pub note").stdout,
        Terminal::run(&room, "saltpack decrypt -k bob.key"),
    );
    terminal.wait_for("Ctrl-D");
    terminal.send(&format!("{message}\x04"));
    terminal.ends_with(0, "hello");
}

#[test]
fn long_work_shows_progress_unless_it_is_quiet() {
    let room = Room::new();
    let slowly = "(head -c 3000000 /dev/zero; sleep 1; head -c 3000000 /dev/zero) | saltpack sign -k bob.key -o s --overwrite";
    assert!(
        Terminal::run(&room, slowly).ends_with(0, "MiB").ends_with("\x1b[2K"),
        "the bar is cleared"
    );
    assert_eq!(Terminal::run(&room, &format!("{slowly} -q")).end(), (Some(0), String::new()));
    assert_eq!(
        Terminal::run(&room, "saltpack sign -k bob.key note -o t").end(),
        (Some(0), String::new())
    );
    Terminal::run(&room, "head -c 9000000 /dev/zero > z; saltpack sign --threads 1 -k bob.key z | (head -c 1 > /dev/null; sleep 1; cat > /dev/null)").ends_with(0, "of 8.58 MiB");
}

#[test]
fn a_signal_after_a_prompt_does_not_end_the_message() {
    let room = Room::new();
    let script =
        "trap : INT; (head -c 3000000 /dev/zero; kill -INT 0) | saltpack sign -k /dev/tty > s";
    for _ in 0..3 {
        Terminal::run(&room, script).answer("Secret key", &room.read("bob.key")).end();
        room.fails(1, "saltpack verify --any-signer s -o out", &["cut short"]);
    }
}

#[test]
fn a_new_passphrase_loses_no_key_in_silence() {
    let room = Room::empty();
    let keygen = || Terminal::run(&room, "saltpack keygen --passphrase -o locked");
    for typed in
        ["seame\x1b[D\x1b[D\x1b[Ds", "ses\x1bOHame", "ses\tame", "ses\x01ame", "ses\x04ame"]
    {
        keygen().answer("New passphrase", typed).ends_with(1, "an arrow");
    }
    keygen().answer("New", "sesame").answer("again", "ses\x1b[Dame").ends_with(1, "an arrow");
    assert!(!room.path("locked").exists());
    keygen().answer("New", "x\x1b[D\x15sesamx\x7fe").answer("again", "sesame").ends_with(0, "kex1");
    // Whoever has set a passphrase with such a key in it can still type it that way.
    Terminal::run(&room, "saltpack pubkey -k locked")
        .answer("Passphrase", "ses\x1b[Dame")
        .ends_with(0, "kex1");
}

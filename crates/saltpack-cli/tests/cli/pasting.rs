//! Nothing that is pasted into the command reaches the shell.

use std::time::Duration;

use crate::keys::PAPER_KEY;
use crate::pty::{Shell, Terminal};
use crate::room::Room;

const INVITATION: &str = "Enter and Ctrl-D";

/// More commands than the kernel's buffer holds.
fn commands() -> String {
    "> ran\rtouch ran\r".repeat(2000)
}

/// The output of `script`, quoted in a mail from a stranger.
fn mail(room: &Room, script: &str) -> String {
    let quoted = room.ok(&format!("{script} --wrap 60 | sed 's/^/> /'")).stdout;
    format!("Hi,\r{}{}", quoted.replace('\n', "\r"), commands())
}

#[test]
fn an_error_comes_only_after_the_whole_paste() {
    let room = Room::new();
    let mail = mail(&room, "seq 9000 | saltpack encrypt -R bob.pub") + "\x04";
    let mut shell = Shell::new(&room);
    for (command, error) in [
        ("decrypt -k alice.key", "no key fits"),
        ("decrypt -k missing.key", "cannot read missing.key"),
        ("decrypt -k bob.key -o nowhere/out", "cannot write"),
        ("decrypt -q -k bob.key /dev/tty --sender x", "--sender"),
        ("verify --any-signer", "an encrypted message"),
        ("verify --any-signer --signature - note", "an encrypted message"),
        ("armor", "already has armor"),
        ("dearmor", "binary"),
        ("sign -a -k bob.pub", "a public key"),
        ("encrypt -a -R - note", "line 1"),
    ] {
        shell.run(&format!("saltpack {command}"));
        if command.contains("-q") {
            shell.terminal.wait_for_raw_mode("-q");
            shell.terminal.send(&mail);
        } else {
            shell.on(INVITATION, &mail);
        }
        shell.on("saltpack: error", "").shows(error);
    }
    shell.exit();
}

#[test]
fn a_paste_that_comes_before_the_command_is_ready_is_read_or_discarded() {
    let room = Room::new();
    let mut shell = Shell::new(&room);
    for command in ["decrypt --no-such-flag", "encrypt", "encrypt -r x", "sign -k bob.key"] {
        shell.run_with_typeahead(&format!("saltpack {command}"), &commands()).shows("error");
    }
    // The terminal's own line editing takes this text and its Ctrl-D.
    shell.run("echo go''on; sleep 1; saltpack sign -k bob.key -o s; echo end''ed");
    shell.on("goon", "hello\r\x04").shows("ended");
    shell.exit();
    room.says_hello("saltpack verify --any-signer s", "");
}

#[test]
fn the_next_command_stays_after_a_success_that_did_not_use_the_terminal() {
    let room = Room::new();
    let mut shell = Shell::new(&room);
    shell.run("saltpack pubkey -k bob.key").run("echo ne''xt").shows("next");
    shell.exit();
}

#[test]
fn a_control_key_inside_a_paste_leaves_nothing_for_the_shell() {
    let room = Room::new();
    let mut shell = Shell::new(&room);
    for (key, status) in [('\x04', 1), ('\x03', 130), ('\x1c', 131), ('\x1a', 148)] {
        shell.run("saltpack decrypt -k bob.key -o out");
        shell.on(INVITATION, &format!("\x13\x1b[2JHi\r{key}{}", commands()));
        // The rest comes over a slow connection.
        std::thread::sleep(Duration::from_millis(100));
        shell.terminal.send(&commands());
        shell.shows("").run("echo status $?").shows(&format!("status {status}"));
    }
    // The stopped job is in nobody's way, and does not go on with half of a paste.
    shell.run("saltpack inspect").on(INVITATION, "\x04").shows("empty");
    shell.run("fg").shows("interrupted");
    // A script around the command must not die before the paste is over.
    shell.run("bash -c 'saltpack decrypt -k bob.key; touch ran'");
    shell.on(INVITATION, &format!("\x03{}", commands())).shows("");
    assert!(!shell.exit().contains("\x1b[2J") && !room.path("out").exists());
}

#[test]
fn a_signal_restores_the_terminal() {
    let room = Room::new();
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        let script = format!(
            "(read < fifo; kill -{signal} $(cat pid)) & bash -c 'echo $$ > pid; exec saltpack keygen --passphrase -o k' || exit"
        );
        room.ok("rm -f fifo; mkfifo fifo");
        let mut terminal = Terminal::run(&room, &script);
        terminal.wait_for("New passphrase");
        room.ok("echo > fifo");
        terminal.ends_with(status, "");
    }
}

#[test]
fn a_pasted_message_gets_its_passphrase_from_the_prompt() {
    let room = Room::new();
    room.ok("echo sesame > pass; saltpack keygen --passphrase-file pass -o locked; saltpack pubkey -k locked --passphrase-file pass -o locked.pub");
    let mut shell = Shell::new(&room);
    for (to, with) in [("--passphrase-file pass", ""), ("-R locked.pub", "-k locked")] {
        let mail = mail(&room, &format!("saltpack encrypt {to} note"));
        shell.run(&format!("saltpack decrypt {with}")).on(INVITATION, &format!("{mail}\x04"));
        shell.on("Passphrase for", &format!("sesame\r{}", commands())).shows("hello");
    }
    shell.run("saltpack sign -k locked | saltpack verify --any-signer");
    shell.on(INVITATION, "typed\r\x04").on("Passphrase for", "sesame\r").shows("signed by");
    shell.run("saltpack pubkey -k locked --passphrase-file -").on("Passphrase: ", "sesame\r");
    shell.shows("kex1");
    // Two prompts at once take turns.
    shell.run("saltpack sign -k locked note | saltpack sign -a -k locked");
    shell.on("Passphrase for", "sesame\r").on("Passphrase for", "sesame\r").shows("END SALTPACK");
    assert!(!shell.exit().contains("sesame"));
}

#[test]
fn keys_that_cannot_be_seen_are_left_out_of_a_typed_passphrase() {
    let room = Room::new();
    room.ok("echo 'sé same' > pass; saltpack encrypt --passphrase-file pass note -o m");
    Terminal::run(&room, "saltpack decrypt m")
        .answer("Passphrase", "no\x15s\té\x1b[1;5D\x1bOA\x01 word\x17saü\x7fx\x08m\x04e")
        .ends_with(0, "hello");
}

#[test]
fn a_line_of_any_length_can_be_pasted_and_edited() {
    let room = Room::new();
    let message = room.ok("seq 50000 | tee long | saltpack encrypt -R bob.pub --wrap 0").stdout;
    let mut shell = Shell::new(&room);
    shell.run("saltpack decrypt -k bob.key -o out").on(INVITATION, &format!("{message}\x04"));
    shell.shows("anonymous").run("saltpack sign -k bob.key -o s; echo end''ed");
    shell.on(INVITATION, "wrong\x15one é\x7ftwo x\x17three\r\n\x16\x03 no end\x04\x04");
    shell.shows("ended");
    shell.exit();
    assert_eq!(room.read("out"), room.read("long"));
    assert_eq!(room.ok("saltpack verify --any-signer s").stdout, "one two three\n\x03 no end");
}

#[test]
fn a_paper_key_may_come_on_several_lines() {
    let room = Room::new();
    room.ok(&format!(
        "echo {PAPER_KEY} > paper; saltpack encrypt -r $(saltpack pubkey -k paper) note -o m"
    ));
    let (first, second) = PAPER_KEY.split_at(PAPER_KEY.find(" that").unwrap());
    let mut shell = Shell::new(&room);
    for (flag, prompt) in [("--paper-key", "words): "), ("-k -", "Secret key: ")] {
        let command = format!("saltpack decrypt {flag} m");
        shell.run(&command).on(prompt, &format!("{first}\r\r{second}\r")).shows("hello");
        shell.run(&command).on(prompt, &format!("{first}\r"));
        std::thread::sleep(Duration::from_millis(500));
        shell.on("", &format!("{second}\r")).shows("hello");
        shell.run(&command).on(prompt, &format!("{first}\r\r")).shows("13 words or more");
        shell
            .run(&command)
            .on(prompt, &format!("{first}\r{second}s\r"))
            .shows(" 13 of the paper key");
    }
    let screen = shell.exit();
    assert!(!screen.contains("twelve") && !screen.contains("guard"));
}

#[test]
fn a_key_file_can_be_pasted_without_echo() {
    let room = Room::new();
    room.ok("echo sesame > pass; saltpack keygen --passphrase-file pass -o locked");
    let mut files = vec!["bob.key", "locked"];
    if testkit::has_program("ssh-keygen") {
        room.ok("ssh-keygen -qt ed25519 -N '' -f id");
        files.push("id");
    }
    for file in files {
        let pubkey = "saltpack pubkey --key-passphrase-file pass -k";
        let (key, public) = (room.read(file), room.ok(&format!("{pubkey} {file}")).stdout);
        let (first, rest) = key.split_once('\n').unwrap();
        let mut shell = Shell::new(&room);
        shell.run(&format!("{pubkey} -")).on("Secret key: ", &format!("{first}\r"));
        std::thread::sleep(Duration::from_millis(400));
        shell.on("", &format!("{rest}\r")).shows(public.trim());
        let screen = shell.exit();
        assert!(rest.lines().all(|line| !screen.contains(line)));
    }
}

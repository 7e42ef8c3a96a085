//! What is particular to Windows. `.ci/slow windows` runs these on the Windows build, under Wine, which
//! shows access rules as modes and puts a console on a pseudo-terminal.

use std::io::Write;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::LocalModes;

use crate::pty::Terminal;
use crate::room::Room;

#[test]
#[ignore = "needs the Windows build"]
fn keys_and_plaintext_are_private() {
    let room = Room::new();
    let modes =
        room.ok("umask 022; saltpack keygen -o key; saltpack encrypt -R bob.pub note -o message
        saltpack decrypt -k bob.key message -o text; saltpack decrypt -k bob.key message --overwrite -o note
        stat -c %a key text note message");
    // Wine shows a rule for the user as bits for the owner and the group.
    let is_private: Vec<_> = modes.stdout.lines().map(|mode| mode.ends_with('0')).collect();
    assert_eq!(is_private, [true, true, true, false], "{modes:?}");

    room.ok("wine cmd /c 'saltpack.exe keygen > redirected'; stat -c %a redirected | grep '0$'");
}

#[test]
#[ignore = "needs the Windows build"]
fn nul_is_a_device_under_any_name() {
    let room = Room::new();
    let names = room.names();
    for name in ["NUL", "nul", r"'\\.\NUL'"] {
        room.ok(&format!("saltpack sign -k bob.key note | saltpack verify --any-signer -o {name}"));
        let empty =
            room.ok(&format!("saltpack sign -k bob.key {name} | saltpack verify --any-signer"));
        assert_eq!(empty.stdout, "");
    }
    assert_eq!(room.names(), names);
}

#[test]
#[ignore = "needs the Windows build"]
fn ctrl_c_leaves_no_partial_file() {
    let room = Room::new();
    room.ok("head -c 8000000 /dev/zero | saltpack encrypt -R bob.pub -o m");
    let (names, message) = (room.names(), std::fs::read(room.path("m")).unwrap());
    let mut command = room.command("exec saltpack decrypt -k bob.key -o out");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    input.write_all(&message[..7_000_000]).unwrap();
    assert_eq!(room.names().len(), names.len() + 1);
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    assert_eq!((child.wait().unwrap().success(), room.names()), (false, names));
}

/// Runs `command` in cmd.exe, which then reads the console as it would for its next command.
fn console(room: &Room, command: &str) -> Terminal {
    let batch = format!(
        "@echo off\r\nsaltpack.exe {command}\r\necho status-%errorlevel%\r\nset /p next=\r\necho next-%next%\r\nexit 0\r\n"
    );
    std::fs::write(room.path("run.bat"), batch).unwrap();
    Terminal::run(room, "LC_ALL=C.UTF-8 exec wine cmd /c run.bat")
}

/// Wine takes over the pseudo-terminal only when a program first reads its console.
fn type_after(console: &mut Terminal, text: &str, keys: &str) {
    console.wait_for(text);
    console.wait_for_mode(LocalModes::ECHO, false);
    console.send(keys);
}

/// Checks that the shell's next line is what the user then types, and gives all that was shown.
fn finish(mut console: Terminal, status: u8) -> String {
    type_after(&mut console, &format!("status-{status}"), "mine\r");
    // Wine's console host is another process, which may restore the terminal after cmd.exe ends.
    console.wait_for_mode(LocalModes::ECHO, true);
    console.ends_with(0, "next-mine")
}

#[test]
#[ignore = "needs the Windows build"]
fn the_console_shows_unicode_but_no_binary_and_no_control_sequence() {
    let room = Room::new();
    room.ok(r"printf 'Grüße-€-Привет\033[31m' | saltpack sign -k bob.key -o m; printf 'a\0' | saltpack sign -k bob.key -o zero");
    for output in ["", "-o CON"] {
        let screen = finish(console(&room, &format!("verify --any-signer m {output}")), 0);
        assert!(screen.contains(r"Grüße-€-Привет\u{1b}[31m"), "{screen:?}");
    }
    for command in [
        "sign -k bob.key note",
        "sign -k bob.key note -o CON",
        "sign -k bob.key note > CON",
        "verify --any-signer zero",
    ] {
        assert!(finish(console(&room, command), 1).contains("binary"));
    }
}

#[test]
#[ignore = "needs the Windows build"]
fn the_console_takes_unicode_and_hides_a_passphrase() {
    let room = Room::new();
    let mut typing = console(&room, "encrypt --passphrase -o m");
    for (prompt, keys) in
        [("Ctrl-D", "Grüßx\x7fe €\r\x04"), ("assphrase", "пароль\r"), ("gain", "пароль\r")]
    {
        type_after(&mut typing, prompt, keys);
    }
    assert!(!finish(typing, 0).contains("пароль"));
    assert_eq!(
        room.ok("echo пароль > pass; saltpack decrypt --passphrase-file pass m").stdout,
        "Grüße €\n"
    );
}

#[test]
#[ignore = "needs the Windows build"]
fn no_paste_is_left_for_the_shell() {
    let room = Room::new();
    room.ok("head -c 5000 /dev/zero | saltpack encrypt -a --wrap 0 -R bob.pub -o m");
    let paste = format!("Hello.\r{}\rtheirs\r\x04", room.read("m"));

    let mut pasting = console(&room, "decrypt -k bob.key -o out");
    type_after(&mut pasting, "Ctrl-D", &format!("{paste}theirs\r"));
    std::thread::sleep(Duration::from_millis(50));
    pasting.send("theirs\r");
    finish(pasting, 1);
    assert!(!room.path("out").exists());

    let mut pasting = console(&room, "decrypt -k bob.key -o out");
    type_after(&mut pasting, "Ctrl-D", &paste);
    finish(pasting, 0);
    assert_eq!(std::fs::read(room.path("out")).unwrap(), [0; 5000]);
}

#[test]
#[ignore = "needs the Windows build"]
fn a_path_may_be_longer_than_260_characters() {
    let (room, folder) = (Room::new(), ["d".repeat(150), "e".repeat(150)].join("/"));
    room.ok(&format!("mkdir -p {folder}; saltpack keygen -o {folder}/key; saltpack sign -k {folder}/key note -o {folder}/m"));
    room.ok(&format!(
        "saltpack verify --any-signer {folder}/m -o {folder}/out; cmp {folder}/out note"
    ));
}

#[test]
#[ignore = "needs the Windows build"]
fn a_batch_does_not_decrypt_into_a_device() {
    let room = Room::new();
    room.ok("saltpack encrypt -R bob.pub note > nul.saltpack");
    room.fails(1, "saltpack decrypt -k bob.key --each nul.saltpack", &["cannot write to nul"]);
}

#[test]
#[ignore = "needs the Windows build"]
fn an_editor_runs_through_cmd() {
    let room = Room::new();
    std::fs::write(room.path("my editor.bat"), "@echo %2>>%3\r\n@echo %3>draft\r\n").unwrap();
    let edit = "saltpack edit -k bob.key -R bob.pub 'a b.saltpack'";
    room.ok("saltpack encrypt -R bob.pub note -o 'a b.saltpack'");
    room.refuses(&format!("EDITOR='exit 3 & rem' {edit}"), &["the editor failed"]);
    room.ok(&format!(r#"EDITOR='"my editor.bat" --wait more' {edit}"#));
    assert_eq!(room.ok("saltpack decrypt -k bob.key 'a b.saltpack'").stdout, "hello\nmore\r\n");
    let draft = room.read("draft").replace('"', "");
    room.ok(&format!(r#"folder=$(dirname "$(winepath -u '{draft}')"); test -d "${{folder%/*}}" -a ! -e "$folder""#));
}

//! The command in a real pseudo-terminal.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use crate::keys::PAPER_KEY;
use crate::room::Room;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    keyboard: File,
    output: Receiver<Vec<u8>>,
    screen: String,
    seen: usize,
    child: Child,
}

impl Terminal {
    fn run(room: &Room, script: &str) -> Self {
        let keyboard = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap());
        rustix::io::fcntl_setfd(&keyboard, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
        let name = ptsname(&keyboard, []).unwrap().into_string().unwrap();
        let flags =
            rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY | rustix::fs::OFlags::CLOEXEC;
        let device =
            || File::from(rustix::fs::open(&name, flags, rustix::fs::Mode::empty()).unwrap());
        tcsetwinsize(&keyboard, Winsize { ws_row: 24, ws_col: 80, ws_xpixel: 0, ws_ypixel: 0 })
            .unwrap();
        let mut command = room.command(script);
        let child = command
            .env("TEST_TTY", &name)
            .env("TERM", "xterm")
            .stdin(device())
            .stdout(device())
            .stderr(device())
            .spawn()
            .unwrap();

        let ((sender, output), mut screen) = (channel(), keyboard.try_clone().unwrap());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self { keyboard, output, screen: String::new(), seen: 0, child }
    }

    fn wait_for(&mut self, text: &str) {
        while !self.screen[self.seen..].contains(text) {
            let more = self
                .output
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.screen));
            self.screen += &String::from_utf8_lossy(&more);
        }
        self.seen += self.screen[self.seen..].find(text).unwrap() + text.len();
    }

    fn echoes(&self) -> bool {
        tcgetattr(&self.keyboard).unwrap().local_modes.contains(LocalModes::ECHO)
    }

    fn answer(mut self, prompt: &str, secret: &str) -> Self {
        self.wait_for(prompt);
        (0..PATIENCE.as_millis())
            .take_while(|_| self.echoes())
            .for_each(|_| std::thread::sleep(Duration::from_millis(1)));
        self.keyboard.write_all(format!("{secret}\n").as_bytes()).unwrap();
        self
    }

    /// The status, and all that was shown.
    fn end(mut self) -> (Option<i32>, String) {
        let status = self.child.wait().unwrap().code();
        assert!(self.echoes(), "the terminal was left without echo");
        while let Ok(more) = self.output.recv_timeout(PATIENCE) {
            self.screen += &String::from_utf8_lossy(&more);
        }
        (status, self.screen)
    }

    #[track_caller]
    fn ends_with(self, status: i32, text: &str) -> String {
        let (found, screen) = self.end();
        assert!(found == Some(status) && screen.contains(text), "{found:?} {screen:?}");
        screen
    }
}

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
    terminal.keyboard.write_all(format!("{message}\x04").as_bytes()).unwrap();
    terminal.ends_with(0, "hello");
}

#[test]
fn long_work_shows_progress_unless_it_is_quiet() {
    let room = Room::new();
    let slowly = "(head -c 3000000 /dev/zero; sleep 1; head -c 3000000 /dev/zero) | saltpack sign -k bob.key -o s";
    assert!(
        Terminal::run(&room, slowly).ends_with(0, "MiB").ends_with("\x1b[2K"),
        "the bar is cleared"
    );
    assert_eq!(Terminal::run(&room, &format!("{slowly} -q")).end(), (Some(0), String::new()));
    assert_eq!(
        Terminal::run(&room, "saltpack sign -k bob.key note -o s").end(),
        (Some(0), String::new())
    );
    Terminal::run(&room, "head -c 9000000 /dev/zero > z; saltpack sign --threads 1 -k bob.key z | (head -c 1 > /dev/null; sleep 1; cat > /dev/null)").ends_with(0, "of 8.58 MiB");
}

//! A real pseudo-terminal, with a script or an interactive shell on it.

use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use crate::room::Room;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    keyboard: File,
    output: Receiver<Vec<u8>>,
    pub screen: String,
    seen: usize,
    child: Child,
}

impl Terminal {
    pub fn run(room: &Room, script: &str) -> Self {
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
            // A read can report that the other side has closed while its last bytes are on their way.
            for _ in 0..2 {
                while let Ok(count @ 1..) = screen.read(&mut buffer) {
                    _ = sender.send(buffer[..count].to_vec());
                }
            }
        });
        Self { keyboard, output, screen: String::new(), seen: 0, child }
    }

    pub fn wait_for(&mut self, text: &str) {
        while !self.screen[self.seen..].contains(text) {
            let more = self
                .output
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|_| panic!("no {text:?} in {:?}", self.screen));
            self.screen += &String::from_utf8_lossy(&more);
        }
        self.seen += self.screen[self.seen..].find(text).unwrap() + text.len();
    }

    fn has_mode(&self, mode: LocalModes) -> bool {
        tcgetattr(&self.keyboard).unwrap().local_modes.contains(mode)
    }

    pub fn echoes(&self) -> bool {
        self.has_mode(LocalModes::ECHO)
    }

    pub fn wait_for_mode(&self, mode: LocalModes, is_on: bool) {
        (0..PATIENCE.as_millis())
            .take_while(|_| self.has_mode(mode) != is_on)
            .for_each(|_| std::thread::sleep(Duration::from_millis(1)));
    }

    /// For a command that shows nothing first. The shell leaves raw mode once it has read `command`.
    pub fn wait_for_raw_mode(&mut self, command: &str) {
        self.wait_for(command);
        self.wait_for("\n");
        self.wait_for_mode(LocalModes::ISIG, false);
    }

    pub fn answer(mut self, prompt: &str, secret: &str) -> Self {
        self.wait_for(prompt);
        assert!(!self.echoes(), "a prompt comes once echo is off");
        self.send(&format!("{secret}\n"));
        self
    }

    pub fn send(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// The status, and all that was shown.
    pub fn end(mut self) -> (Option<i32>, String) {
        let status = self.child.wait().unwrap().code();
        assert!(self.echoes(), "the terminal was left without echo");
        while let Ok(more) = self.output.recv_timeout(PATIENCE) {
            self.screen += &String::from_utf8_lossy(&more);
        }
        (status, self.screen)
    }

    #[track_caller]
    pub fn ends_with(self, status: i32, text: &str) -> String {
        let (found, screen) = self.end();
        assert!(found == Some(status) && screen.contains(text), "{found:?} {screen:?}");
        screen
    }
}

const PROMPT: &str = "ready> ";

/// An interactive bash, which would run whatever a command leaves unread.
pub struct Shell<'r> {
    pub terminal: Terminal,
    room: &'r Room,
    /// What the user has typed at its prompt.
    commands: Vec<String>,
}

impl<'r> Shell<'r> {
    pub fn new(room: &'r Room) -> Self {
        let bash = format!(
            "rm -f history; PS1='{PROMPT}' HISTFILE=history HISTCONTROL= INPUTRC=/dev/null exec bash --norc -i"
        );
        let mut shell = Self { terminal: Terminal::run(room, &bash), room, commands: Vec::new() };
        shell.terminal.wait_for(PROMPT);
        shell.run("stty -g > before");
        shell.terminal.wait_for(PROMPT);
        shell
    }

    pub fn run(&mut self, command: &str) -> &mut Self {
        self.run_with_typeahead(command, "")
    }

    /// `paste` arrives before the command has started.
    pub fn run_with_typeahead(&mut self, command: &str, paste: &str) -> &mut Self {
        self.commands.push(command.into());
        self.terminal.send(&format!("{command}\n{paste}"));
        self
    }

    pub fn on(&mut self, text: &str, keys: &str) -> &mut Self {
        self.terminal.wait_for(text);
        self.terminal.send(keys);
        self
    }

    /// Waits for `text` and then the shell's prompt.
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.on(text, "").on(PROMPT, "")
    }

    /// Checks that the shell has read only the user's own commands, and that the terminal is as it
    /// was. Gives all that was shown.
    #[track_caller]
    pub fn exit(mut self) -> String {
        self.run("stty -g > after; exit 0");
        let (status, screen) = self.terminal.end();
        assert_eq!(self.room.read("history"), self.commands.join("\n"), "{screen}");
        assert_eq!((status, self.room.read("after")), (Some(0), self.room.read("before")));
        assert!(!self.room.path("ran").exists());
        screen
    }
}

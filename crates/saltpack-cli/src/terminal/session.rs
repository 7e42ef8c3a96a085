//! Reads text and secrets from a terminal, and leaves nothing unread for the shell.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;

use super::keyboard::{Discarded, Keyboard};
use super::line_editor::{Event, Key, LineEditor};
use super::{MAX_INPUT_LEN, SecretBuffer, device, escape};
use crate::system::signals::{self, Deferral};
use crate::system::unbuffered;

/// The terminal that has been read, if any.
static USED: OnceLock<File> = OnceLock::new();

/// Discards what the shell would otherwise take for commands. After a success that never needed the
/// terminal, input there is the user's next command, and stays.
pub fn discard_before_exit(has_failed: bool) {
    let input = unbuffered(io::stdin()).ok().filter(|input| has_failed && input.is_terminal());
    if let Some(terminal) = USED.get().or(input.as_ref()) {
        // A signal must not leave the terminal in raw mode.
        let _deferral = signals::defer();
        discard_unread(terminal);
    }
}

fn discard_unread(terminal: &File) {
    if let Some(mut keyboard) =
        device::reopen_if_free(terminal).and_then(|device| Keyboard::new(device).ok())
        && keyboard.has_input()
    {
        keyboard.discard();
    }
}

/// One exchange with the user. A signal waits until the terminal is restored.
pub struct Session {
    keyboard: Keyboard,
    /// It comes after `keyboard`, so that it is dropped later.
    deferral: Option<Deferral>,
}

impl Session {
    /// Starts on the terminal that the user is at, whatever standard input is.
    pub fn controlling() -> io::Result<Self> {
        Self::on(&device::controlling()?)
    }

    pub fn on(terminal: &File) -> io::Result<Self> {
        let device = device::reopen(terminal)?;
        // Two commands in a pipeline take turns, or one would restore the other's raw mode.
        device::wait_for_turn(&device);
        let mut deferral = signals::defer()?;
        if USED.set(device::reopen(terminal)?).is_ok() {
            deferral.on_signal(|| {
                if let Some(device) = USED.get() {
                    discard_unread(device);
                }
            });
        }
        Ok(Self { keyboard: Keyboard::new(device)?, deferral: Some(deferral) })
    }

    /// Reads up to Ctrl-D. Also says whether text that followed it was discarded.
    pub fn read_to_end(mut self) -> io::Result<(SecretBuffer, bool)> {
        let mut editor = LineEditor::new(false);
        while self.next_event(&mut editor)? != Event::InputEnd {}
        if editor.text.last().is_some_and(|last| *last != b'\n') && self.keyboard.raw.echoes() {
            self.keyboard.raw.show(b"\n");
        }
        Ok((editor.text, self.discard_rest()?))
    }

    /// Reads lines without echo, up to Ctrl-D or until `is_complete`. That gets the text so far, and
    /// a way to ask whether more of a paste follows.
    pub fn read_secret(
        mut self,
        prompt: &str,
        mut is_complete: impl FnMut(&[u8], &mut dyn FnMut() -> bool) -> bool,
    ) -> io::Result<LineEditor> {
        // What came before the prompt is not an answer to it.
        if self.keyboard.has_input() {
            self.keyboard.discard();
        }
        self.keyboard.raw.show(escape(prompt).as_bytes());
        let mut editor = LineEditor::new(true);
        while self.next_event(&mut editor)? == Event::LineEnd {
            if is_complete(&editor.text, &mut || self.keyboard.has_more()) {
                break;
            }
        }
        self.keyboard.raw.show(b"\n");
        self.discard_rest()?;
        Ok(editor)
    }

    /// Says whether text followed the answer. A Ctrl-C without any is typed, not pasted, so it counts.
    fn discard_rest(&mut self) -> io::Result<bool> {
        let Discarded { has_text, signal } = self.keyboard.discard();
        if let Some(signal) = signal
            && !has_text
        {
            self.send(signal)?;
        }
        Ok(has_text)
    }

    fn next_event(&mut self, editor: &mut LineEditor) -> io::Result<Event> {
        loop {
            if signals::is_terminating() {
                self.keyboard.discard();
                return Err(io::ErrorKind::Interrupted.into());
            }
            if editor.text.len() > MAX_INPUT_LEN {
                self.keyboard.discard();
                let limit = MAX_INPUT_LEN >> 20;
                let cause =
                    format!("a terminal's input is limited to {limit} MiB: save it in a file");
                return Err(io::Error::other(cause));
            }
            let Some(byte) = self.keyboard.next_byte() else {
                self.echo(editor);
                self.keyboard.wait(1)?;
                continue;
            };
            let key = match self.keyboard.raw.signal_for(byte) {
                _ if editor.takes_literal() => Key::Byte(byte),
                None => self.keyboard.raw.key_for(byte),
                Some(signal) => {
                    self.send(signal)?;
                    continue;
                }
            };
            if let Some(event) = editor.press(key) {
                self.echo(editor);
                return Ok(event);
            }
        }
    }

    /// Does what the terminal would have done for Ctrl-C, Ctrl-\ or Ctrl-Z, once the paste is over.
    fn send(&mut self, signal: device::Signal) -> io::Result<()> {
        let has_lost_text = self.keyboard.discard().has_text;
        self.keyboard.raw.leave();
        self.deferral = None;
        let is_resumed = self.keyboard.raw.send(signal);
        if !is_resumed || has_lost_text {
            return Err(io::Error::other("it was interrupted"));
        }
        device::wait_for_turn(&self.keyboard.raw.device);
        self.deferral = Some(signals::defer()?);
        self.keyboard.raw.apply()
    }

    fn echo(&mut self, editor: &mut LineEditor) {
        let echo = editor.take_echo();
        if self.keyboard.raw.echoes() && !echo.is_empty() {
            self.keyboard.raw.show(&echo);
        }
    }
}

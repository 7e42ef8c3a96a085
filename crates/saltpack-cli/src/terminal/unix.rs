//! Reads text and secrets from a Unix terminal, and leaves nothing unread for the shell.

use std::fs::{File, TryLockError};
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::OnceLock;
use std::time::Duration;

use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use rustix::process::{Signal, getpgrp, kill_current_process_group};
use rustix::termios::{tcdrain, tcgetpgrp, ttyname};

use super::line_editor::{Event, Key, LineEditor};
use super::raw_mode::{RawMode, reopen};
use super::{MAX_INPUT_LEN, escape, too_long};
use crate::secret_buffer::SecretBuffer;
use crate::system::signals::{self, Deferral};

const OUTPUT_WAIT: Duration = Duration::from_millis(5);
const MAX_OUTPUT_WAITS: u32 = 100;

/// The terminal that has been read, if any.
static USED: OnceLock<File> = OnceLock::new();

/// Discards what the shell would otherwise take for commands. After a success that never needed the
/// terminal, input there is the user's next command, and stays.
pub fn discard_before_exit(has_failed: bool) {
    match USED.get() {
        Some(device) => discard_unread(device.as_fd()),
        None if has_failed && io::stdin().is_terminal() => discard_unread(io::stdin().as_fd()),
        None => {}
    }
}

/// A lock on `/dev/tty` would be shared with every other terminal.
fn has_own_lock(device: &File) -> bool {
    ttyname(device, []).is_ok_and(|name| name.as_c_str() != c"/dev/tty")
}

/// Two commands in a pipeline take turns, or one would restore the other's raw mode.
fn wait_for_turn(device: &File) {
    // This stops a job in the background, which must not hold the lock.
    _ = tcdrain(device);
    if has_own_lock(device) {
        _ = device.lock();
    }
}

fn discard_unread(terminal: BorrowedFd<'_>) {
    // In the background, the input belongs to another job.
    if tcgetpgrp(terminal).is_ok_and(|foreground| foreground != getpgrp()) {
        return;
    }
    let Ok(device) = reopen(terminal) else { return };
    // Another command of the pipeline may be asking for something.
    if !has_own_lock(&device) || !matches!(device.try_lock(), Err(TryLockError::WouldBlock)) {
        _ = RawMode::enter(device).map(|mut raw| raw.has_input() && raw.discard());
    }
}

/// One exchange with the user. A signal waits until the terminal is restored.
pub struct Session {
    raw: RawMode,
    /// Whether the terminal took no output the last time.
    is_stalled: bool,
    /// It comes after `raw`, so that it is dropped later.
    deferral: Option<Deferral>,
}

impl Session {
    /// Starts on the terminal that the user is at, whatever standard input is.
    pub fn controlling() -> io::Result<Self> {
        let streams = (io::stdin(), io::stderr());
        match [streams.0.as_fd(), streams.1.as_fd()].iter().find(|fd| tcgetpgrp(fd).is_ok()) {
            Some(terminal) => Self::on(terminal),
            None => Self::on(File::open("/dev/tty")?),
        }
    }

    pub fn on(terminal: impl AsFd) -> io::Result<Self> {
        let device = reopen(terminal.as_fd())?;
        wait_for_turn(&device);
        let mut deferral = signals::defer()?;
        if USED.set(reopen(terminal.as_fd())?).is_ok() {
            deferral.on_signal(|| discard_before_exit(true));
        }
        Ok(Self { raw: RawMode::enter(device)?, is_stalled: false, deferral: Some(deferral) })
    }

    /// Reads up to Ctrl-D. Also says whether text that followed it was discarded.
    pub fn read_to_end(mut self) -> io::Result<(SecretBuffer, bool)> {
        let mut editor = LineEditor::new(false);
        while self.next_event(&mut editor)? != Event::InputEnd {}
        if editor.text().last().is_some_and(|last| *last != b'\n') && self.raw.echoes() {
            self.show(b"\n");
        }
        Ok((editor.into_text(), self.raw.discard()))
    }

    /// Reads lines without echo, up to Ctrl-D or until `is_complete`. That gets the text so far, and
    /// a way to ask whether more of a paste follows.
    pub fn read_secret(
        mut self,
        prompt: &str,
        mut is_complete: impl FnMut(&[u8], &mut dyn FnMut() -> bool) -> bool,
    ) -> io::Result<SecretBuffer> {
        // What came before the prompt is not an answer to it.
        if self.raw.has_input() {
            self.raw.discard();
        }
        self.show(escape(prompt).as_bytes());
        let mut editor = LineEditor::new(true);
        while self.next_event(&mut editor)? == Event::LineEnd {
            if is_complete(editor.text(), &mut || self.raw.has_more()) {
                break;
            }
        }
        self.show(b"\n");
        self.raw.discard();
        Ok(editor.into_text())
    }

    fn next_event(&mut self, editor: &mut LineEditor) -> io::Result<Event> {
        loop {
            if signals::is_terminating() {
                self.raw.discard();
                return Err(io::ErrorKind::Interrupted.into());
            }
            if editor.text().len() > MAX_INPUT_LEN {
                self.raw.discard();
                return Err(too_long());
            }
            let Some(byte) = self.raw.next_byte() else {
                self.echo(editor);
                self.raw.wait(1)?;
                continue;
            };
            let key = match self.raw.signal_for(byte) {
                _ if editor.takes_literal() => Key::Byte(byte),
                None => self.raw.key_for(byte),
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
    fn send(&mut self, signal: Signal) -> io::Result<()> {
        let has_lost_text = self.raw.discard();
        self.raw.restore();
        _ = self.raw.device.unlock();
        self.deferral = None;
        if tcgetpgrp(&self.raw.device).is_ok_and(|foreground| foreground == getpgrp()) {
            _ = kill_current_process_group(signal);
        }
        if signal != Signal::TSTP {
            signals::terminate(signal.as_raw());
        }
        if signal != Signal::TSTP || has_lost_text {
            return Err(io::Error::other("it was interrupted"));
        }
        wait_for_turn(&self.raw.device);
        self.deferral = Some(signals::defer()?);
        self.raw.apply()
    }

    fn echo(&mut self, editor: &mut LineEditor) {
        let echo = editor.take_echo();
        if self.raw.echoes() && !echo.is_empty() {
            self.show(&echo);
        }
    }

    /// A terminal may take no output until its paste has been read. The output is then dropped, as
    /// the kernel drops its echo.
    fn show(&mut self, mut text: &[u8]) {
        let mut device = &self.raw.device;
        let Ok(flags) = fcntl_getfl(device) else { return };
        _ = fcntl_setfl(device, flags | OFlags::NONBLOCK);
        let mut waits = if self.is_stalled { 0 } else { MAX_OUTPUT_WAITS };
        while !text.is_empty() {
            match device.write(text) {
                Ok(count @ 1..) => text = &text[count..],
                _ if waits == 0 => break,
                _ => {
                    std::thread::sleep(OUTPUT_WAIT);
                    waits -= 1;
                }
            }
        }
        self.is_stalled = !text.is_empty();
        _ = fcntl_setfl(device, flags);
    }
}

//! A Unix terminal with its line editing, echo and signal keys turned off.
//!
//! The kernel's line editing cuts a line at 4,095 bytes. And if it acted on a Ctrl-C or Ctrl-Z in
//! the middle of a paste, the shell would read the rest.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::fs::{Mode, OFlags, fcntl_getfl, fcntl_setfl};
use rustix::io::ioctl_fionread;
pub use rustix::process::Signal;
use rustix::process::{getpgrp, kill_current_process_group};
use rustix::termios::{
    InputModes, LocalModes, OptionalActions, QueueSelector, SpecialCodeIndex as Code, Termios,
    tcdrain, tcflush, tcgetattr, tcgetpgrp, tcsetattr, ttyname,
};

use super::keyboard::READ_LEN;
use super::line_editor::Key;
use crate::system::{signals, unbuffered};

const OUTPUT_WAIT: Duration = Duration::from_millis(5);
const MAX_OUTPUT_WAITS: u32 = 100;

pub fn controlling() -> io::Result<File> {
    let streams = (io::stdin(), io::stderr());
    match [streams.0.as_fd(), streams.1.as_fd()].iter().find(|fd| tcgetpgrp(fd).is_ok()) {
        Some(terminal) => unbuffered(terminal),
        None => File::open("/dev/tty"),
    }
}

/// A descriptor of our own, so that it can be written to and its flags affect no other process.
pub fn reopen(terminal: &File) -> io::Result<File> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let own = ttyname(terminal, []).and_then(|name| rustix::fs::open(name, flags, Mode::empty()));
    if let Ok(device) = own {
        return Ok(device.into());
    }
    // After `su`, the device belongs to another user, but it may still be the controlling terminal.
    if tcgetpgrp(terminal).is_ok()
        && let Ok(device) = rustix::fs::open("/dev/tty", flags, Mode::empty())
    {
        return Ok(device.into());
    }
    terminal.try_clone()
}

/// Like [`reopen`], unless the input is another job's, or another command of the pipeline is asking.
pub fn reopen_if_free(terminal: &File) -> Option<File> {
    if tcgetpgrp(terminal).is_ok_and(|foreground| foreground != getpgrp()) {
        return None;
    }
    let device = reopen(terminal).ok()?;
    if has_own_lock(&device) && matches!(device.try_lock(), Err(TryLockError::WouldBlock)) {
        return None;
    }
    Some(device)
}

/// A lock on `/dev/tty` would be shared with every other terminal.
fn has_own_lock(device: &File) -> bool {
    ttyname(device, []).is_ok_and(|name| name.as_c_str() != c"/dev/tty")
}

pub fn wait_for_turn(device: &File) {
    // This stops a job in the background, which must not hold the lock.
    _ = tcdrain(device);
    if has_own_lock(device) {
        _ = device.lock();
    }
}

/// A terminal in raw mode, until this is dropped.
pub struct RawMode {
    pub device: File,
    original: Termios,
    /// The number of pending bytes that arrived before raw mode was set.
    early_len: usize,
    /// Whether the terminal took no output the last time.
    is_stalled: bool,
}

impl RawMode {
    pub fn enter(device: File) -> io::Result<Self> {
        let original = tcgetattr(&device)?;
        let mut raw = Self { device, original, early_len: 0, is_stalled: false };
        raw.apply()?;
        raw.early_len = ioctl_fionread(&raw.device)? as usize;
        Ok(raw)
    }

    pub fn apply(&self) -> io::Result<()> {
        let mut raw = self.original.clone();
        raw.local_modes -= LocalModes::ICANON | LocalModes::ISIG | LocalModes::IEXTEN;
        raw.local_modes -= LocalModes::ECHO | LocalModes::ECHONL;
        raw.input_modes -= InputModes::IXON | InputModes::ICRNL;
        (raw.special_codes[Code::VMIN], raw.special_codes[Code::VTIME]) = (0, 1);
        Ok(tcsetattr(&self.device, OptionalActions::Now, &raw)?)
    }

    /// Restores the terminal, and lets another command have it.
    pub fn leave(&self) {
        _ = tcsetattr(&self.device, OptionalActions::Now, &self.original);
        _ = self.device.unlock();
    }

    /// Waits up to one tick. The terminal times that itself, since macOS cannot `poll` it.
    pub fn read(&mut self, buffer: &mut [u8; READ_LEN]) -> io::Result<usize> {
        let count = match self.device.read(buffer) {
            // A terminal that has hung up reads the same as a silent one, but has no settings.
            Ok(0) => tcgetattr(&self.device).map(|_| 0)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                std::thread::sleep(Duration::from_millis(100));
                0
            }
            other => other?,
        };
        // Linux has queued an early Ctrl-D as a zero byte.
        let early = &mut buffer[..count.min(self.early_len)];
        self.early_len -= early.len();
        for byte in early.iter_mut().filter(|byte| **byte == 0) {
            *byte = self.original.special_codes[Code::VEOF];
        }
        Ok(count)
    }

    pub fn flush(&mut self) {
        _ = tcflush(&self.device, QueueSelector::IFlush);
        self.early_len = 0;
    }

    /// Whether the user wants to see what is typed.
    pub fn echoes(&self) -> bool {
        self.original.local_modes.contains(LocalModes::ECHO)
    }

    pub fn has_input(&self) -> bool {
        ioctl_fionread(&self.device).is_ok_and(|len| len > 0)
    }

    fn is(&self, byte: u8, code: Code) -> bool {
        // These values turn a key off, on Linux and on BSD.
        !matches!(byte, 0 | 0xff) && self.original.special_codes[code] == byte
    }

    pub fn signal_for(&self, byte: u8) -> Option<Signal> {
        let keys =
            [(Code::VINTR, Signal::INT), (Code::VQUIT, Signal::QUIT), (Code::VSUSP, Signal::TSTP)];
        keys.into_iter().find(|(code, _)| self.is(byte, *code)).map(|(_, signal)| signal)
    }

    pub fn key_for(&self, byte: u8) -> Key {
        let keys = [
            (Code::VEOF, Key::EndOfFile),
            (Code::VERASE, Key::EraseCharacter),
            (Code::VWERASE, Key::EraseWord),
            (Code::VKILL, Key::EraseLine),
            (Code::VLNEXT, Key::LiteralNext),
        ];
        keys.into_iter()
            .find(|(code, _)| self.is(byte, *code))
            .map_or(Key::Byte(byte), |(_, key)| key)
    }

    /// Sends `signal` to the job, and says whether that was only suspended.
    pub fn send(&self, signal: Signal) -> bool {
        if tcgetpgrp(&self.device).is_ok_and(|foreground| foreground == getpgrp()) {
            _ = kill_current_process_group(signal);
        }
        if signal != Signal::TSTP {
            signals::terminate(signal.as_raw());
        }
        signal == Signal::TSTP
    }

    /// A terminal may take no output until its paste has been read. The output is then dropped, as
    /// the kernel drops its echo.
    pub fn show(&mut self, mut text: &[u8]) {
        let mut device = &self.device;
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

impl Drop for RawMode {
    fn drop(&mut self) {
        self.leave();
    }
}

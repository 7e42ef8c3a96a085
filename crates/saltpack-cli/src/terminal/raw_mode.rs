//! A Unix terminal with its line editing, echo and signal keys turned off.
//!
//! The kernel's line editing cuts a line at 4,095 bytes. And if it acted on a Ctrl-C or Ctrl-Z in
//! the middle of a paste, the shell would read the rest.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::BorrowedFd;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::io::ioctl_fionread;
use rustix::process::Signal;
use rustix::termios::{
    InputModes, LocalModes, OptionalActions, QueueSelector, SpecialCodeIndex as Code, Termios,
    tcflush, tcgetattr, tcgetpgrp, tcsetattr, ttyname,
};
use zeroize::Zeroizing;

use super::MAX_INPUT_LEN;
use super::line_editor::Key;

/// A read waits one tick, a tenth of a second. A paste has ended after so many ticks of silence.
const PAUSE_TICKS: u32 = 2;
/// The same once a paste is known to go on, perhaps over a slow connection.
const LONG_PAUSE_TICKS: u32 = 7;
/// Input that goes on for longer than this is no paste, and would never end.
const MAX_DISCARDED_LEN: usize = 16 * MAX_INPUT_LEN;
const READ_LEN: usize = 4096;

/// A descriptor of our own, so that it can be written to and its flags affect no other process.
pub fn reopen(terminal: BorrowedFd<'_>) -> io::Result<File> {
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let own = ttyname(terminal, []).and_then(|name| rustix::fs::open(name, flags, Mode::empty()));
    // After `su`, the device belongs to another user.
    let controlling = || rustix::fs::open("/dev/tty", flags, Mode::empty());
    match own.or_else(|_| tcgetpgrp(terminal).and_then(|_| controlling())) {
        Ok(device) => Ok(device.into()),
        Err(_) => terminal.try_clone_to_owned().map(File::from),
    }
}

/// A terminal in raw mode, until this is dropped.
pub struct RawMode {
    pub device: File,
    original: Termios,
    buffer: Zeroizing<[u8; READ_LEN]>,
    /// The part of `buffer` that has been read and not yet used.
    unread: std::ops::Range<usize>,
    /// So many of the next bytes arrived before raw mode.
    early_len: u64,
}

impl RawMode {
    pub fn enter(device: File) -> io::Result<Self> {
        let original = tcgetattr(&device)?;
        let mut raw =
            Self { device, original, buffer: [0; READ_LEN].into(), unread: 0..0, early_len: 0 };
        raw.apply()?;
        raw.early_len = ioctl_fionread(&raw.device)?;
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

    pub fn restore(&self) {
        _ = tcsetattr(&self.device, OptionalActions::Now, &self.original);
    }

    /// Whether there is input, after waiting up to so many `ticks` for it.
    pub fn wait(&mut self, ticks: u32) -> io::Result<bool> {
        for _ in 0..ticks {
            if !self.unread.is_empty() {
                break;
            }
            match self.device.read(&mut *self.buffer) {
                // A terminal that has hung up reads the same as a silent one, but has no settings.
                Ok(0) => _ = tcgetattr(&self.device)?,
                Ok(count) => self.unread = 0..count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(Duration::from_millis(100));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(!self.unread.is_empty())
    }

    pub fn next_byte(&mut self) -> Option<u8> {
        let byte = self.buffer[self.unread.next()?];
        let is_early = self.early_len > 0;
        self.early_len = self.early_len.saturating_sub(1);
        // Linux has queued an early Ctrl-D as a zero byte.
        Some(if is_early && byte == 0 { self.original.special_codes[Code::VEOF] } else { byte })
    }

    /// Reads until the input pauses, and says whether there was more than white space.
    ///
    /// A flush would not do: the kernel holds 4 KiB, and the rest of a paste follows as that is read.
    pub fn discard(&mut self) -> bool {
        let (mut len, mut has_text) = (0, false);
        let pause = |len| if len > 0 { LONG_PAUSE_TICKS } else { PAUSE_TICKS };
        while len < MAX_DISCARDED_LEN && self.wait(pause(len)).unwrap_or(false) {
            let bytes = &self.buffer[std::mem::take(&mut self.unread)];
            has_text |= bytes.iter().any(|byte| *byte > b' ');
            len += bytes.len();
        }
        _ = tcflush(&self.device, QueueSelector::IFlush);
        self.early_len = 0;
        has_text
    }

    /// Whether the user wants to see what is typed.
    pub fn echoes(&self) -> bool {
        self.original.local_modes.contains(LocalModes::ECHO)
    }

    /// Whether there is input at this moment.
    pub fn has_input(&self) -> bool {
        !self.unread.is_empty() || ioctl_fionread(&self.device).is_ok_and(|len| len > 0)
    }

    /// Whether more of a paste follows.
    pub fn has_more(&mut self) -> bool {
        self.wait(PAUSE_TICKS).unwrap_or(false)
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
}

impl Drop for RawMode {
    fn drop(&mut self) {
        self.restore();
    }
}

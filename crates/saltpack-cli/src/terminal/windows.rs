//! The Windows console with its line editing, echo and Ctrl-C turned off.
//!
//! Its own line editing limits a line, and keeps a history that would hold the secrets.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::os::windows::io::OwnedHandle;
use std::sync::LazyLock;

use winapi_util::console;
use windows_sys::Win32::System::Console::{
    ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_INPUT, ENABLE_VIRTUAL_TERMINAL_INPUT,
};
use windows_sys::Win32::System::Threading::INFINITE;

use super::SecretBuffer;
use super::keyboard::READ_LEN;
use super::line_editor::Key;
use crate::system::{self, signals, win32};

const TICK_MILLISECONDS: u32 = 100;
/// A pasted character that no key has comes with the release of Alt.
const ALT_KEY: u16 = 0x12;
/// From Page Up to Delete, with the arrows. They come with a zero for their character.
const EDITING_KEYS: std::ops::RangeInclusive<u16> = 0x21..=0x2e;
/// In raw mode, the classic console passes this key on and pastes nothing.
const CTRL_V: u16 = 0x16;

/// Whoever holds this has the console.
static TURN: LazyLock<Option<OwnedHandle>> = LazyLock::new(|| win32::console_mutex().ok());

/// Ctrl-C.
pub struct Signal;

fn open(name: &str) -> io::Result<File> {
    File::options().read(true).write(true).open(name)
}

pub fn controlling() -> io::Result<File> {
    open("CONIN$")
}

/// A handle that may change the mode, which standard input need not allow.
pub fn reopen(terminal: &File) -> io::Result<File> {
    if terminal.is_terminal() && console::mode(terminal).is_err() {
        return Err(io::Error::other(
            "it is no Windows console: use a file, or start the command with `winpty`",
        ));
    }
    controlling()
}

/// Like [`reopen`], unless another command of the pipeline is asking for something.
pub fn reopen_if_free(terminal: &File) -> Option<File> {
    reopen(terminal)
        .ok()
        .filter(|_| TURN.as_ref().is_none_or(|turn| win32::wait(turn, 0).unwrap_or(true)))
}

pub fn wait_for_turn(_: &File) {
    if let Some(turn) = &*TURN {
        _ = win32::wait(turn, INFINITE);
    }
}

/// A console in raw mode, until this is dropped.
pub struct RawMode {
    pub device: File,
    screen: File,
    original: u32,
    /// The first half of a surrogate pair.
    high: Option<u16>,
    /// What has been taken from the console and not yet passed on.
    typed: Cursor<SecretBuffer>,
}

impl RawMode {
    pub fn enter(device: File) -> io::Result<Self> {
        let raw = Self {
            original: console::mode(&device)?,
            screen: open("CONOUT$")?,
            device,
            high: None,
            typed: Cursor::default(),
        };
        raw.apply()?;
        Ok(raw)
    }

    pub fn apply(&self) -> io::Result<()> {
        let off = ENABLE_LINE_INPUT
            | ENABLE_ECHO_INPUT
            | ENABLE_PROCESSED_INPUT
            | ENABLE_VIRTUAL_TERMINAL_INPUT;
        console::set_mode(&self.device, self.original & !off)
    }

    /// Restores the console, and lets another command have it.
    pub fn leave(&self) {
        _ = console::set_mode(&self.device, self.original);
        if let Some(turn) = &*TURN {
            win32::release(turn);
        }
    }

    /// Waits up to one tick, and returns what was typed as UTF-8.
    pub fn read(&mut self, buffer: &mut [u8; READ_LEN]) -> io::Result<usize> {
        let mut len = self.typed.read(buffer)?;
        while len == 0
            && win32::wait(&self.device, TICK_MILLISECONDS)?
            && win32::has_console_events(&self.device)?
        {
            let mut typed = SecretBuffer::default();
            win32::read_console_keys(&self.device, |key, unit| {
                let is_typed = key.bKeyDown != 0 || key.wVirtualKeyCode == ALT_KEY;
                if !is_typed || (unit == 0 && !EDITING_KEYS.contains(&key.wVirtualKeyCode)) {
                    return;
                }
                if unit == CTRL_V {
                    _ = system::write_to_terminal(&self.screen, b"(paste with a right-click) ");
                    return;
                }
                let high = std::mem::replace(
                    &mut self.high,
                    (0xd800..0xdc00).contains(&unit).then_some(unit),
                );
                if let Some(Ok(character)) =
                    char::decode_utf16(high.into_iter().chain([unit])).last()
                {
                    for _ in 0..key.wRepeatCount.max(1) {
                        typed.push_char(character);
                    }
                }
            })?;
            self.typed = Cursor::new(typed);
            len = self.typed.read(buffer)?;
        }
        Ok(len)
    }

    pub fn flush(&mut self) {
        win32::flush_console_input(&self.device);
    }

    pub fn echoes(&self) -> bool {
        true
    }

    pub fn has_input(&self) -> bool {
        win32::has_console_events(&self.device).unwrap_or(false)
    }

    pub fn signal_for(&self, byte: u8) -> Option<Signal> {
        (byte == 0x03).then_some(Signal)
    }

    /// Ctrl-Z ends the input, as is usual here, and so does Ctrl-D.
    pub fn key_for(&self, byte: u8) -> Key {
        match byte {
            0x00 => Key::Other,
            0x04 | 0x1a => Key::EndOfFile,
            0x08 => Key::EraseCharacter,
            0x17 | 0x7f => Key::EraseWord,
            0x15 => Key::EraseLine,
            _ => Key::Byte(byte),
        }
    }

    /// Ends the pipeline. Nothing is suspended on Windows.
    pub fn send(&self, _: Signal) -> bool {
        win32::send_ctrl_c();
        signals::terminate(0);
        false
    }

    pub fn show(&mut self, text: &[u8]) {
        _ = system::write_to_terminal(&self.screen, text);
    }
}

impl Drop for RawMode {
    fn drop(&mut self) {
        self.leave();
    }
}

//! The bytes that are typed or pasted at a terminal in raw mode.

use std::fs::File;
use std::io;

use zeroize::Zeroizing;

use super::MAX_INPUT_LEN;
use super::device::{RawMode, Signal};

/// A read waits one tick, a tenth of a second. A paste has ended after this many ticks without input.
const PAUSE_TICKS: u32 = 2;
/// The same once a paste is known to go on, perhaps over a slow connection.
const LONG_PAUSE_TICKS: u32 = 7;
/// Input longer than this is not a paste, and may never end.
const MAX_DISCARDED_LEN: usize = 16 * MAX_INPUT_LEN;
pub const READ_LEN: usize = 4096;

pub struct Keyboard {
    pub raw: RawMode,
    buffer: Zeroizing<[u8; READ_LEN]>,
    /// The part of `buffer` that has been read and not yet used.
    unread: std::ops::Range<usize>,
}

pub struct Discarded {
    /// Whether there was more than white space and control keys.
    pub has_text: bool,
    /// That of the first key that sends one.
    pub signal: Option<Signal>,
}

impl Keyboard {
    pub fn new(device: File) -> io::Result<Self> {
        Ok(Self { raw: RawMode::enter(device)?, buffer: [0; READ_LEN].into(), unread: 0..0 })
    }

    /// Whether there is input, after waiting up to `ticks` for it.
    pub fn wait(&mut self, ticks: u32) -> io::Result<bool> {
        for _ in 0..ticks {
            if !self.unread.is_empty() {
                break;
            }
            self.unread = 0..self.raw.read(&mut self.buffer)?;
        }
        Ok(!self.unread.is_empty())
    }

    pub fn next_byte(&mut self) -> Option<u8> {
        Some(self.buffer[self.unread.next()?])
    }

    /// Reads until the input pauses.
    ///
    /// A flush would not do: the kernel holds 4 KiB, and the rest of a paste follows as that is read.
    pub fn discard(&mut self) -> Discarded {
        let mut len = 0;
        let mut has_text = false;
        let mut signal = None;
        while len < MAX_DISCARDED_LEN {
            let pause = if len > 0 { LONG_PAUSE_TICKS } else { PAUSE_TICKS };
            if !self.wait(pause).unwrap_or(false) {
                break;
            }
            let bytes = &self.buffer[std::mem::take(&mut self.unread)];
            has_text |= bytes.iter().any(|byte| *byte > b' ');
            signal = signal.or_else(|| bytes.iter().find_map(|byte| self.raw.signal_for(*byte)));
            len += bytes.len();
        }
        self.raw.flush();
        Discarded { has_text, signal }
    }

    /// Whether there is input at this moment.
    pub fn has_input(&self) -> bool {
        !self.unread.is_empty() || self.raw.has_input()
    }

    /// Whether more of a paste follows.
    pub fn has_more(&mut self) -> bool {
        self.wait(PAUSE_TICKS).unwrap_or(false)
    }
}

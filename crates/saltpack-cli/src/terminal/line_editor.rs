//! Line editing as a terminal does it, but for lines of any length. It does no I/O.

use super::SecretBuffer;
use super::escaping::{complete_len, escape_into};

const ESCAPE: u8 = 0x1b;

/// What a byte means under the terminal's settings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Byte(u8),
    EraseCharacter,
    EraseWord,
    EraseLine,
    /// Ctrl-V, after which any byte is text.
    #[cfg_attr(windows, expect(dead_code))]
    LiteralNext,
    /// A key such as an arrow, where it has no bytes.
    #[cfg_attr(unix, expect(dead_code))]
    Other,
    /// Ctrl-D.
    EndOfFile,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Event {
    LineEnd,
    InputEnd,
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
enum State {
    #[default]
    Plain,
    AfterReturn,
    Literal,
    /// Inside the escape sequence of a key such as an arrow.
    Escape,
    EscapeParameters,
}

#[derive(Default)]
pub struct LineEditor {
    /// A secret is not echoed, so control keys in it are typos that nobody could see. They are dropped.
    is_secret: bool,
    /// Whether the text lacks such a key, and so may not be what was meant.
    pub has_dropped_key: bool,
    state: State,
    pub text: SecretBuffer,
    /// The text before this can no longer be erased.
    line_start: usize,
    /// The echo of the text before `echoed`, as far as it has not been taken.
    echo: SecretBuffer,
    echoed: usize,
}

impl LineEditor {
    pub fn new(is_secret: bool) -> Self {
        Self { is_secret, ..Self::default() }
    }

    pub fn takes_literal(&self) -> bool {
        self.state == State::Literal
    }

    pub fn press(&mut self, key: Key) -> Option<Event> {
        match (std::mem::take(&mut self.state), key) {
            (State::Literal, Key::Byte(byte)) => self.text.extend(&[byte]),
            (State::AfterReturn, Key::Byte(b'\n')) => {}
            (_, Key::Byte(byte @ (b'\r' | b'\n'))) => {
                self.state = if byte == b'\r' { State::AfterReturn } else { State::Plain };
                self.text.extend(b"\n");
                self.line_start = self.text.len();
                return Some(Event::LineEnd);
            }
            (State::Escape, Key::Byte(b'[' | b'O'))
            | (State::EscapeParameters, Key::Byte(..0x40)) => self.state = State::EscapeParameters,
            (State::Escape | State::EscapeParameters, Key::Byte(_)) => {}
            (_, Key::Byte(0x08 | 0x7f)) if self.is_secret => {
                return self.press(Key::EraseCharacter);
            }
            (_, Key::Byte(byte @ ..0x20)) if self.is_secret && byte != b'\t' => {
                self.state = if byte == ESCAPE { State::Escape } else { State::Plain };
                self.has_dropped_key = true;
            }
            (_, Key::Byte(byte)) => self.text.extend(&[byte]),
            (_, Key::EraseCharacter) => {
                let start = self.line().iter().rposition(|byte| !matches!(byte, 0x80..0xc0));
                self.shorten_line(start.unwrap_or(0));
            }
            (_, Key::EraseWord) => {
                let space = self.line().trim_ascii_end().iter().rposition(|byte| *byte == b' ');
                self.shorten_line(space.map_or(0, |space| space + 1));
            }
            (_, Key::EraseLine) => {
                self.shorten_line(0);
                self.has_dropped_key = false;
            }
            (_, Key::EndOfFile) if self.line().is_empty() => return Some(Event::InputEnd),
            (_, Key::LiteralNext | Key::EndOfFile) if self.is_secret => self.has_dropped_key = true,
            (_, Key::Other) => self.has_dropped_key = true,
            (_, Key::LiteralNext) => self.state = State::Literal,
            // As in any program, it takes a second Ctrl-D to end the input inside a line.
            (_, Key::EndOfFile) => self.line_start = self.text.len(),
        }
        None
    }

    /// What to show for the keys since the last call.
    pub fn take_echo(&mut self) -> SecretBuffer {
        if !self.is_secret {
            let new = &self.text[self.echoed..];
            let len = complete_len(new);
            escape_into(&new[..len], &mut self.echo);
            self.echoed += len;
        }
        std::mem::take(&mut self.echo)
    }

    fn line(&self) -> &[u8] {
        &self.text[self.line_start..]
    }

    fn shorten_line(&mut self, len: usize) {
        let end = self.line_start + len;
        if end < self.echoed {
            let mut shown = SecretBuffer::default();
            escape_into(&self.text[end..self.echoed], &mut shown);
            let characters = shown.iter().filter(|byte| !matches!(byte, 0x80..0xc0));
            for _ in characters {
                self.echo.extend(b"\x08 \x08");
            }
            self.echoed = end;
        }
        self.text.truncate(end);
    }
}

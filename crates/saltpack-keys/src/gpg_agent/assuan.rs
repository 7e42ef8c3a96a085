//! Assuan, the protocol of gpg-agent: a line for each request, and lines in answer up to `OK` or `ERR`.

use std::env;
use std::io::{self, Read, Write};
use std::path::Path;

use percent_encoding::{NON_ALPHANUMERIC, percent_decode, percent_encode};
use zeroize::Zeroizing;

use super::socket::{self, Socket};
use crate::Error;

/// The protocol's own limit.
const MAX_LINE_LEN: usize = 1002;
/// The list of keys has a line for each.
const MAX_LINES: usize = 4096;
/// The longest public key has a quarter of this.
const MAX_DATA_LEN: usize = 16 << 10;
const TOO_LONG: &str = "gpg-agent's answer is past the limit on its size";

pub struct Connection(Socket);

pub struct Answer {
    pub data: Zeroizing<Vec<u8>>,
    pub statuses: Vec<String>,
}

impl Connection {
    pub fn open(socket: &Path) -> Result<Self, Error> {
        let mut connection = Self(socket::connect(socket).map_err(broken)?);
        // The agent greets its client.
        connection.read_answer(None)?;
        Ok(connection)
    }

    /// Tells the agent where to prompt, as gpg does. If it refuses, it prompts where it was started.
    pub fn pass_environment(&mut self) {
        let Ok(names) = self.ask("GETINFO std_env_names", None) else { return };
        for name in String::from_utf8_lossy(&names.data).split_terminator('\0') {
            let value = match env::var(name) {
                Ok(value) if !value.is_empty() => Some(value),
                _ => socket::terminal().filter(|_| name == "GPG_TTY"),
            };
            // A line end would start another request.
            if let Some(value) = value.filter(|value| !value.contains(char::is_control)) {
                _ = self.ask(&format!("OPTION putenv={name}={value}"), None);
            }
        }
    }

    /// The agent gets the `ciphertext` when it asks for that.
    pub fn ask(&mut self, request: &str, ciphertext: Option<&[u8]>) -> Result<Answer, Error> {
        self.send(request)?;
        self.read_answer(ciphertext)
    }

    fn read_answer(&mut self, ciphertext: Option<&[u8]>) -> Result<Answer, Error> {
        // It never grows, which would leave a copy.
        let mut data = Zeroizing::new(Vec::with_capacity(MAX_DATA_LEN + MAX_LINE_LEN));
        let mut statuses = Vec::new();
        for _ in 0..MAX_LINES {
            let line = self.read_line()?;
            let (word, rest) = line.split_at(line.iter().take_while(|byte| **byte != b' ').count());
            let rest = rest.get(1..).unwrap_or_default();
            match (word, ciphertext) {
                (b"OK", _) => return Ok(Answer { data, statuses }),
                (b"ERR", _) => return Err(refusal(&String::from_utf8_lossy(rest))),
                (b"D", _) => data.extend(percent_decode(rest)),
                (b"S", _) => statuses.push(String::from_utf8_lossy(rest).into_owned()),
                (b"INQUIRE", Some(bytes)) if rest.starts_with(b"CIPHERTEXT") => {
                    self.send(&format!("D {}\nEND", percent_encode(bytes, NON_ALPHANUMERIC)))?;
                }
                // We never ask for a PIN.
                (b"INQUIRE", _) => self.send("CAN")?,
                _ => {}
            }
            if data.len() > MAX_DATA_LEN {
                break;
            }
        }
        Err(Error::agent(TOO_LONG))
    }

    /// It reads no further, so no other buffer holds a secret.
    fn read_line(&mut self) -> Result<Zeroizing<Vec<u8>>, Error> {
        let mut line = Zeroizing::new(vec![0; MAX_LINE_LEN]);
        for len in 0..MAX_LINE_LEN {
            self.0.read_exact(&mut line[len..=len]).map_err(broken)?;
            if line[len] == b'\n' {
                line.truncate(len);
                return Ok(line);
            }
        }
        Err(Error::agent(TOO_LONG))
    }

    fn send(&mut self, line: &str) -> Result<(), Error> {
        self.0.write_all(format!("{line}\n").as_bytes()).map_err(broken)
    }
}

/// `error` is a number from libgpg-error, whose low 16 bits are the code, and then a text.
fn refusal(error: &str) -> Error {
    let (number, text) = error.split_once(' ').unwrap_or((error, ""));
    let cause = match number.parse::<u32>().unwrap_or_default() & 0xffff {
        // Cancelled, not confirmed, and fully cancelled.
        99 | 114 | 198 => "the prompt for the PIN or the card was cancelled",
        11 | 87 => "the PIN or passphrase is wrong",
        130 => "the card's PIN is blocked",
        // A card error, removed, not present, no scdaemon, and no such device.
        108 | 110 | 112 | 119 | 32848 => "the card is absent, or cannot be reached",
        // No pinentry, and not a terminal.
        85 | 32870 => "there is nowhere to ask for the PIN: check pinentry and GPG_TTY",
        _ => "gpg-agent has refused",
    };
    Error::agent(format!("{cause} (gpg-agent: {})", text.replace(char::is_control, " ")))
}

fn broken(error: io::Error) -> Error {
    Error::agent(format!("the connection to gpg-agent failed: {}", error.kind()))
}

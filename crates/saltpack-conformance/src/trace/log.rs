//! The named values of a trace, in the order of the steps.

use std::fmt::{self, Display};

/// Longer values are cut short.
const MAX_SHOWN_LEN: usize = 512;

#[derive(Default)]
pub struct Log {
    heading: String,
    lines: Vec<Line>,
}

#[derive(PartialEq)]
struct Line {
    heading: String,
    name: String,
    value: String,
}

impl Log {
    pub fn heading(&mut self, heading: &str) {
        self.heading = heading.into();
    }

    pub fn text(&mut self, name: &str, value: impl Display) {
        let heading = self.heading.clone();
        let name = name.into();
        self.lines.push(Line { heading, name, value: value.to_string() });
    }

    pub fn bytes(&mut self, name: &str, bytes: &[u8]) {
        match bytes.len() {
            0 => self.text(name, "(0 bytes)"),
            1..=MAX_SHOWN_LEN => self.text(name, hex::encode(bytes)),
            len => self.text(name, format!("{}… ({len} bytes)", hex::encode(&bytes[..32]))),
        }
    }

    /// Logs a value on its way to the next step.
    pub fn keep(&mut self, name: &str, bytes: Vec<u8>) -> Vec<u8> {
        self.bytes(name, &bytes);
        bytes
    }

    /// Names the first value in which this departs from `expected`.
    pub fn first_difference(&self, expected: &Self) -> Option<String> {
        let mut pairs = self.lines.iter().zip(&expected.lines);
        // The header's bytes and hash hold other values, which say more.
        let (found, wanted) =
            pairs.find(|(found, wanted)| found != wanted && !wanted.name.starts_with("header "))?;
        let Line { heading, name, value } = wanted;
        Some(format!("{heading}, {name}: {} in place of {value}", found.value))
    }
}

impl Display for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.lines.iter().map(|line| line.name.len()).max().unwrap_or(0);
        let mut heading = "";
        for line in &self.lines {
            if line.heading != heading {
                heading = &line.heading;
                writeln!(f, "\n{heading}")?;
            }
            writeln!(f, "  {:width$}  {}", line.name, line.value)?;
        }
        Ok(())
    }
}

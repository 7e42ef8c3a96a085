//! One text or one block of bytes to put through BaseX.

use serde_json::{Value, json};

use crate::data::{Action, Codec};

pub const BASEX: &str = "basex";

pub struct Conversion {
    pub codec: Codec,
    /// `Write` encodes, and `Read` decodes.
    pub action: Action,
    pub input: Vec<u8>,
    /// `None` if the input is illegal.
    pub output: Option<Vec<u8>>,
}

impl Conversion {
    pub fn parameters(&self) -> Value {
        let mut parameters = json!(self.codec);
        parameters["format"] = BASEX.into();
        parameters["armor"] = false.into();
        parameters
    }

    pub fn expectation(&self) -> String {
        let (verb, input) = match self.action {
            Action::Write => ("encodes", show_bytes(&self.input)),
            _ => ("decodes", show_text(&self.input)),
        };
        match &self.output {
            Some(output) => format!("{input} {verb} to {}", self.show_output(output)),
            None => format!("{input} is refused"),
        }
    }

    /// An illegal text has no bytes.
    pub fn bytes_and_text(&self) -> (&[u8], &[u8]) {
        let output = self.output.as_deref().unwrap_or_default();
        if self.action == Action::Write { (&self.input, output) } else { (output, &self.input) }
    }

    pub fn show_output(&self, output: &[u8]) -> String {
        if self.action == Action::Write { show_text(output) } else { show_bytes(output) }
    }
}

fn show_text(text: &[u8]) -> String {
    format!("{:?}", abridge(&String::from_utf8_lossy(text)))
}

fn show_bytes(bytes: &[u8]) -> String {
    format!("[{}]", abridge(&hex::encode(bytes)))
}

fn abridge(text: &str) -> String {
    match text.char_indices().nth(96) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

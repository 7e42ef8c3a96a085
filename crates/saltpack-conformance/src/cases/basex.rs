//! Each item of a line of basex.jsonl, as a case.

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::{BASEX, Case, Task};
use crate::data::{Action, Alphabet, Codec, Grounds, Section};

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

pub fn cases(alphabet: &Alphabet) -> Result<Vec<Case>> {
    let case = |name: String, grounds, action, input, output| Case {
        name: format!("{BASEX}-{}-{name}", alphabet.name),
        grounds,
        task: Task::Basex(Conversion { codec: alphabet.codec.clone(), action, input, output }),
    };
    let mut cases = Vec::new();
    for (index, item) in alphabet.valid.iter().enumerate() {
        let [bytes, text, longer @ ..] = &item[..] else {
            bail!("a valid item has bytes and text")
        };
        let (decoded, bytes) = (hex::decode(longer.first().unwrap_or(bytes))?, hex::decode(bytes)?);
        let (text, grounds) = (text.as_bytes().to_vec(), &alphabet.grounds);
        cases.push(case(
            format!("encode-{index}"),
            grounds.clone(),
            Action::Write,
            bytes,
            Some(text.clone()),
        ));
        cases.push(case(
            format!("decode-{index}"),
            grounds.clone(),
            Action::Read,
            text,
            Some(decoded),
        ));
    }
    for (index, [text, fault]) in alphabet.invalid.iter().enumerate() {
        cases.push(case(
            format!("{fault}-{index}"),
            grounds_of(fault),
            Action::Read,
            text.clone().into(),
            None,
        ));
    }
    Ok(cases)
}

fn grounds_of(fault: &str) -> Grounds {
    let illegal = |reason| Grounds::required(Section::IllegalBlocks.armor_link(), reason);
    match fault {
        "overflow" => illegal("A block whose number does not fit its bytes is an error."),
        "length" => illegal("A block with more characters than its bytes need is an error."),
        _ => Grounds::recommended("A character that is not in the alphabet has no value."),
    }
}

//! Each item of a line of basex.jsonl, as a case.

use anyhow::{Result, bail};

use super::{BASEX, Case, Conversion, Task};
use crate::data::{Action, Alphabet, Grounds, Section};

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
        let decoded = hex::decode(longer.first().unwrap_or(bytes))?;
        let bytes = hex::decode(bytes)?;
        let text = text.as_bytes().to_vec();
        let grounds = &alphabet.grounds;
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

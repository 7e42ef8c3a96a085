//! The messages that an adapter is asked to write.

use std::fmt;

use super::{Case, Task};
use crate::data::{Entry, Format, Grounds, MIB, Sample, Section, Vector};

/// The length of the plaintext, where that is not the point.
const SHORT: usize = 300;

#[derive(Clone)]
pub struct Request {
    pub sample: Sample,
    pub length: usize,
    pub is_armored: bool,
    /// What a folder of vectors would call the message.
    pub file: String,
    /// Whether the case is about the size of a signature's nonce. The reference library has it wrong, and
    /// to check it in every case would hide any other fault.
    pub checks_nonce_len: bool,
}

impl Request {
    fn new(sample: &Sample, length: usize, ending: &str) -> Self {
        Self {
            sample: sample.clone(),
            length,
            is_armored: ending.ends_with(".txt"),
            file: format!("{}-{length}-bytes{ending}", sample.name()),
            checks_nonce_len: false,
        }
    }

    /// What a reader should make of the message.
    pub fn entry(&self) -> Entry {
        Entry::ok(self.file.clone(), &self.sample, self.length)
    }

    /// A short message is written twice, to see that its randomness is fresh.
    pub fn is_short(&self) -> bool {
        self.length <= SHORT
    }

    pub fn required(&self, section: Section, reason: &str) -> Grounds {
        Grounds::required(section.link(self.sample.format, self.sample.inputs.version), reason)
    }

    pub fn grounds(&self) -> Grounds {
        if self.checks_nonce_len {
            self.required(Section::Header, "The nonce of a signature is 32 random bytes.")
        } else if self.sample.format == Format::Sign
            && self.sample.has_final_flag()
            && self.length == 0
        {
            Grounds::of_empty_signed_message()
        } else if self.sample.format == Format::BoxStream {
            Grounds::recommended(
                "A stream should be as pull-box-stream has it, whose description leaves the byte order to its code.",
            )
        } else {
            let reason = "A reader that follows the specification must find in the message what was asked for.";
            self.required(Section::Implementation, reason)
        }
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sample { format, inputs, .. } = &self.sample;
        let form = if self.is_armored { "in armor" } else { "in binary" };
        write!(f, "{} of {} bytes, {form}", self.sample.name(), self.length)?;
        if format.has_recipients() {
            let sender = if inputs.sender_secret.is_some() { "a named" } else { "an anonymous" };
            let count = inputs.recipients.len() + inputs.symmetric_keys.len();
            let noun = if count == 1 { "recipient" } else { "recipients" };
            write!(f, ", from {sender} sender to {count} {noun}")?;
        }
        if format.has_authenticators() {
            write!(f, ", {} hidden", inputs.hidden.len())?;
        }
        Ok(())
    }
}

pub fn with_own_randomness() -> Vec<Case> {
    let mut cases = Vec::new();
    for sample in Sample::all("interop") {
        // Nobody should write the drafts any more.
        if !matches!(sample.format, Format::Draft2016 | Format::Sillybox) {
            for request in requests(&sample.randomised()) {
                let (name, grounds) = (format!("write-{}", request.file), request.grounds());
                cases.push(Case { name, grounds, task: Task::Write(request) });
            }
        }
    }
    cases
}

fn requests(sample: &Sample) -> Vec<Request> {
    let lengths = [0, 1, 5000, MIB - 1, MIB, MIB + 1, 2 * MIB + 1];
    let mut all = lengths.map(|length| Request::new(sample, length, ".bin")).to_vec();
    if sample.format == Format::BoxStream {
        return all;
    }
    all.extend([0, SHORT, MIB + 1].map(|length| Request::new(sample, length, ".txt")));

    let variant =
        |name: &str, sample: Sample| Request::new(&sample, SHORT, &format!("-{name}.bin"));
    if !sample.format.has_recipients() {
        all.push(Request { checks_nonce_len: true, ..variant("nonce-size", sample.clone()) });
        return all;
    }
    all.push(variant("anonymous", sample.clone().anonymous()));
    all.push(variant("1-recipient", sample.clone().with_recipients(1)));
    all.push(variant("100-recipients", sample.clone().with_recipients(100)));
    if sample.format == Format::Signcrypt {
        all.push(variant("shared-key", sample.clone().with_shared_key(&[7; 32])));
    } else {
        let mut mixed = sample.clone();
        mixed.inputs.hidden = vec![2];
        all.push(variant("hidden", sample.clone().with_all_hidden()));
        all.push(variant("one-hidden", mixed));
    }
    all
}

pub fn known_answer(Vector { entry, bytes }: Vector) -> Option<Case> {
    let request = Request {
        sample: Sample {
            format: entry.format,
            inputs: entry.writer.clone()?,
            keys: entry.keys.clone(),
        },
        length: entry.plaintext_len()?,
        is_armored: entry.is_armored(),
        file: entry.file,
        checks_nonce_len: false,
    };
    let reason =
        "The same inputs and randomness, in chunks of the full size, allow only one message."
            .into();
    Some(Case {
        name: format!("write-{}", request.file),
        grounds: Grounds { reason, ..entry.grounds },
        task: Task::KnownAnswer(request, bytes),
    })
}

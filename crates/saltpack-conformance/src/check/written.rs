//! Compares a message with the request for it.

use super::Fault;
use crate::cases::Request;
use crate::data::{Entry, Format, Grounds, Level, MIB, Section};
use crate::trace::{Rule, Trace};

const NONCE_LEN: usize = 32;

/// A message that opens, in the mode and version and from the sender that were asked for.
pub struct Written<'a> {
    request: &'a Request,
    bytes: &'a [u8],
    trace: Trace,
}

impl<'a> Written<'a> {
    /// The error is why it does not.
    pub fn open(request: &'a Request, bytes: &'a [u8]) -> Result<Self, String> {
        let entry = request.entry();
        let trace = Trace::of(&entry, bytes);
        if let (Some(found), Some(asked)) = (trace.version, entry.version)
            && found != asked
        {
            return Err(format!("the version is {found}, not {asked}"));
        }
        if let Some(error) = trace.error {
            return Err(error);
        }
        entry
            .check_success(&trace.plaintext, Some(&trace.sender))
            .map_err(|error| error.to_string())?;
        Ok(Self { request, bytes, trace })
    }

    pub fn gravest_fault(&self) -> Option<Fault> {
        let mut faults = self.check_recipients();
        for (rule, cause) in &self.trace.departures {
            faults.push(Fault { cause: cause.clone(), grounds: self.grounds_of(*rule) });
        }
        faults.extend(self.check_chunks());
        if self.request.checks_nonce_len
            && let Some(len) = self.odd_nonce_len()
        {
            let cause = format!("the nonce has {len} bytes, not {NONCE_LEN}");
            faults.push(Fault { cause, grounds: self.request.grounds() });
        }
        faults.into_iter().min_by_key(|fault| fault.grounds.level)
    }

    /// What another reader should make of the message.
    pub fn entry(&self) -> Entry {
        let is_regular = self.trace.departures.is_empty()
            && self.odd_nonce_len().is_none()
            && self.check_chunks().is_none();
        let grounds = if is_regular {
            self.required_if_clear(
                Section::Implementation,
                "A real implementation wrote this by the specification.",
            )
        } else {
            Grounds::recommended(
                "A real implementation writes this, although it departs from the specification.",
            )
        };
        Entry { grounds, ..self.request.entry() }
    }

    /// `again` was written for the same request.
    pub fn check_fresh(&self, again: &Written<'_>) -> Option<Fault> {
        let (name, _) = self
            .trace
            .random_values
            .iter()
            .find(|value| again.trace.random_values.contains(value))?;
        Some(Fault {
            cause: format!(
                "the {name} is reused: the files stdout and first-message have the same"
            ),
            grounds: self
                .request
                .required(Section::Header, "A writer draws new random values for each message."),
        })
    }

    fn odd_nonce_len(&self) -> Option<usize> {
        let nonce = self.trace.random_value("nonce")?;
        (nonce.len() != NONCE_LEN).then_some(nonce.len())
    }

    fn grounds_of(&self, rule: Rule) -> Grounds {
        match rule {
            Rule::ShortestEncoding => self.required_if_clear(Section::Encoding, "A writer picks the shortest encoding."),
            Rule::Layout => self.required_if_clear(
                Section::Implementation,
                "A writer gives each list exactly its specified fields, with their specified types and values.",
            ),
            Rule::NothingFollows => Grounds::recommended("What follows a message is not authenticated."),
        }
    }

    /// Where the specification is unclear about the whole request, nothing of its form is required.
    fn required_if_clear(&self, section: Section, reason: &str) -> Grounds {
        let grounds = self.request.grounds();
        if grounds.level == Level::Required {
            self.request.required(section, reason)
        } else {
            grounds
        }
    }

    fn check_chunks(&self) -> Option<Fault> {
        if !self.request.sample.format.is_chunked() {
            return None;
        }
        let mut lens = &self.trace.chunk_lens[..];
        if !self.request.sample.has_final_flag() {
            // Without the empty chunk that ends the message.
            lens = lens.split_last()?.1;
        }
        if let Some(number) = lens.iter().position(|len| *len == 0).filter(|_| lens.len() > 1) {
            let grounds = if self.request.sample.format == Format::Sign {
                self.required_if_clear(
                    Section::Payload,
                    "The packets of a signed text are not empty.",
                )
            } else {
                Grounds::recommended(
                    "The Go reference refuses an empty chunk unless it is the only one.",
                )
            };
            return Some(Fault {
                cause: format!("the chunk of packet {number} is empty"),
                grounds,
            });
        }
        let number = lens.split_last()?.1.iter().position(|len| *len < MIB)?;
        Some(Fault {
            cause: format!(
                "the chunk of packet {number} has {} bytes, and is not the last",
                lens[number]
            ),
            grounds: Grounds::recommended(
                "Chunks of 1 MiB keep a message short, and let a reader seek in it.",
            ),
        })
    }

    /// Each recipient has a box and authenticators of their own, so each one reads the message.
    fn check_recipients(&self) -> Vec<Fault> {
        let entry = self.request.entry();
        let readers = self.request.sample.readers();
        let fault = |cause| {
            let reason = "The header has one entry for each recipient, with which that recipient reads the message.";
            Fault { cause, grounds: self.request.required(Section::Header, reason) }
        };
        if self.trace.recipients.len() != readers.len() {
            let found = self.trace.recipients.len();
            let asked = readers.len();
            return vec![fault(format!("the number of recipients is {found}, not {asked}"))];
        }
        let mut faults = Vec::new();
        for (index, keys) in readers.into_iter().enumerate() {
            let trace = Trace::of(&Entry { keys, ..entry.clone() }, self.bytes);
            if let Some(error) = &trace.error {
                faults.push(fault(format!("for recipient {index}, {error}")));
            } else if trace.random_value("payload key") != self.trace.random_value("payload key") {
                faults.push(fault(format!("recipient {index} gets another payload key")));
            } else if entry.format == Format::Encrypt {
                let shown_key = trace.recipients[trace.recipient_index].as_deref();
                faults.extend(self.check_visibility(index, shown_key));
            }
        }
        faults
    }

    /// `index` is the recipient's place in the request, since a writer may shuffle them.
    fn check_visibility(&self, index: usize, shown_key: Option<&[u8]>) -> Option<Fault> {
        let inputs = &self.request.sample.inputs;
        let required = |reason| self.request.required(Section::Header, reason);
        let (cause, grounds) = match (shown_key, inputs.hidden.contains(&index)) {
            (Some(_), true) => (
                "is shown, but should be hidden",
                required("An anonymous recipient has nil in place of a public key."),
            ),
            (Some(key), false) if key != inputs.recipients[index].0 => (
                "is shown with another key",
                required("A recipient's entry has that recipient's public key, or nil."),
            ),
            (None, false) => (
                "is hidden, but should be shown",
                Grounds::recommended(
                    "An adapter that cannot show recipients should declare so, or exit with 3.",
                ),
            ),
            _ => return None,
        };
        Some(Fault { cause: format!("recipient {index} {cause}"), grounds })
    }
}

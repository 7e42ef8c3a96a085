//! Compares a message with the request for it.

use super::Fault;
use crate::cases::Request;
use crate::data::{Entry, Format, Grounds, Level, MIB, Section};
use crate::trace::Trace;

const NONCE_LEN: usize = 32;

/// A message that opens, in the mode and version and from the sender that were asked for.
pub struct Written<'a> {
    request: &'a Request,
    bytes: &'a [u8],
    trace: Trace,
}

impl<'a> Written<'a> {
    pub fn open(request: &'a Request, bytes: &'a [u8]) -> Result<Self, Fault> {
        let entry = request.entry();
        let trace = Trace::of(&entry, bytes);
        let cause = match (trace.version, entry.version, &trace.error) {
            (Some(found), Some(asked), _) if found != asked => {
                format!("the version is {found}, not {asked}")
            }
            (_, _, Some(error)) => error.clone(),
            _ => match entry.check_success(&trace.plaintext, Some(&trace.sender)) {
                Ok(()) => return Ok(Self { request, bytes, trace }),
                Err(error) => error.to_string(),
            },
        };
        Err(Fault { cause, grounds: request.grounds() })
    }

    pub fn faults(&self) -> Vec<Fault> {
        let mut faults = self.check_recipients();
        faults.extend(self.check_encoding());
        faults.extend(self.check_chunks());
        if self.request.checks_nonce_len
            && let Some(len) = self.odd_nonce_len()
        {
            let cause = format!("the nonce has {len} bytes, not {NONCE_LEN}");
            faults.push(Fault { cause, grounds: self.request.grounds() });
        }
        faults
    }

    /// What another reader should make of the message.
    pub fn entry(&self) -> Entry {
        let is_regular = self.trace.departures.is_empty()
            && self.odd_nonce_len().is_none()
            && self.check_chunks().is_none();
        let grounds = if is_regular {
            self.required_if_clear("A real implementation wrote this by the specification.")
        } else {
            Grounds::recommended(
                "A real implementation writes this, although it departs from the specification.",
            )
        };
        Entry { grounds, ..self.request.entry() }
    }

    /// `again` was written for the same request.
    pub fn check_fresh(&self, again: &[u8]) -> Option<Fault> {
        let again = match Written::open(self.request, again) {
            Ok(again) => again,
            Err(fault) => {
                return Some(Fault { cause: format!("the second time, {}", fault.cause), ..fault });
            }
        };
        let (name, _) = self
            .trace
            .random_values
            .iter()
            .find(|value| again.trace.random_values.contains(value))?;
        Some(Fault {
            cause: format!("the {name} is reused: two messages have the same"),
            grounds: self
                .request
                .required(Section::Header, "A writer draws new random values for each message."),
        })
    }

    fn odd_nonce_len(&self) -> Option<usize> {
        let (_, nonce) = self.trace.random_values.iter().find(|(name, _)| *name == "nonce")?;
        (nonce.len() != NONCE_LEN).then_some(nonce.len())
    }

    fn check_encoding(&self) -> Option<Fault> {
        let cause = self.trace.departures.first()?.clone();
        let reason =
            "A writer gives each field the type that is specified, in the shortest encoding.";
        Some(Fault { cause, grounds: self.required_if_clear(reason) })
    }

    /// Where the specification is unclear about the whole request, nothing of its form is required.
    fn required_if_clear(&self, reason: &str) -> Grounds {
        let grounds = self.request.grounds();
        if grounds.level == Level::Required {
            self.request.required(Section::Implementation, reason)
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
            return Some(Fault {
                cause: format!("the chunk of packet {number} is empty"),
                grounds: Grounds::recommended(
                    "The Go reference refuses an empty chunk unless it is the only one.",
                ),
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
        let (entry, readers) = (self.request.entry(), self.request.sample.readers());
        let fault = |cause| {
            let reason = "The header has one entry for each recipient, with which that recipient reads the message.";
            Fault { cause, grounds: self.request.required(Section::Header, reason) }
        };
        if self.trace.recipients.len() != readers.len() {
            let (found, asked) = (self.trace.recipients.len(), readers.len());
            return vec![fault(format!("the number of recipients is {found}, not {asked}"))];
        }
        let mut faults = Vec::new();
        for (index, keys) in readers.into_iter().enumerate() {
            let trace = Trace::of(&Entry { keys, ..entry.clone() }, self.bytes);
            if let Some(error) = &trace.error {
                faults.push(fault(format!("for recipient {index}, {error}")));
            } else if trace.random_values != self.trace.random_values {
                faults.push(fault(format!("recipient {index} gets another payload key")));
            } else if entry.format == Format::Encrypt {
                faults.extend(
                    self.check_visibility(
                        index,
                        trace.recipients[trace.recipient_index].as_deref(),
                    ),
                );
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

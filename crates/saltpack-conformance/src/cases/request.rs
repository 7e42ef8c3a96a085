//! A message to write.

use std::fmt;

use crate::data::{Entry, Format, Grounds, Sample, Section};

/// The length of the plaintext, where that is not the point.
pub const SHORT: usize = 300;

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
    pub fn new(sample: &Sample, length: usize, ending: &str) -> Self {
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
        // No specification has these recipients.
        if self.sample.is_post_quantum() {
            return Grounds::policy(reason);
        }
        match (section, section.link(self.sample.format, self.sample.inputs.version)) {
            (Section::Encoding, None) => Grounds::recommended(reason),
            (_, link) => Grounds::required(link, reason),
        }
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
            Grounds::required(
                None,
                "A stream must be as pull-box-stream has it, whose description leaves the byte order to its code.",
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
            let count = self.sample.readers().len();
            let noun = if count == 1 { "recipient" } else { "recipients" };
            write!(f, ", from {sender} sender to {count} {noun}")?;
        }
        if format.has_authenticators() {
            write!(f, ", {} hidden", inputs.hidden.len())?;
        }
        Ok(())
    }
}

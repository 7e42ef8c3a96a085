//! A whole message, in any format.

use anyhow::{Result, ensure};

use super::{Rule, Trace, armor, box_stream, encryption, signcryption, signing, sillybox};
use crate::data::{Entry, Format};

impl Trace {
    /// Reads `message` in the format of `entry`, and with its keys.
    pub fn of(entry: &Entry, message: &[u8]) -> Self {
        let mut trace = Self::default();
        trace.error = trace.read(entry, message).err().map(|error| format!("{error:#}"));
        trace
    }

    fn read(&mut self, entry: &Entry, message: &[u8]) -> Result<()> {
        let decoded;
        let mut input = message;
        if entry.is_armored() {
            decoded = armor::decode(self, message, entry.format)?;
            input = &decoded;
        }
        match entry.format {
            Format::Encrypt | Format::Draft2016 => encryption::read(self, entry, &mut input)?,
            Format::Signcrypt => signcryption::read(self, entry, &mut input)?,
            Format::Sign => signing::read_attached(self, &mut input)?,
            Format::Detached => signing::read_detached(self, entry, &mut input)?,
            Format::Sillybox => sillybox::read(self, entry, &mut input)?,
            Format::BoxStream => box_stream::read(self, entry, &mut input)?,
        }
        // The transport of a box-stream may go on.
        if entry.format == Format::BoxStream && !input.is_empty() {
            self.departures
                .push((Rule::NothingFollows, format!("{} bytes follow the goodbye", input.len())));
        } else {
            ensure!(input.is_empty(), "{} bytes follow the end of the message", input.len());
        }
        Ok(())
    }
}

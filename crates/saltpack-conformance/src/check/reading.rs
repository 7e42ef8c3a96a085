//! Has an adapter read a message.

use std::fs;

use anyhow::Result;

use super::{Fault, Outcome, Trial};
use crate::adapter::Reply;
use crate::data::{Action, Entry, Format, Grounds, Hex, Parameters, Vector};
use crate::trace::Trace;

impl Trial<'_> {
    pub(super) fn read(&self, Vector { entry, bytes }: &Vector) -> Result<Outcome> {
        let signed_file = (entry.format == Format::Detached).then(|| self.folder.join("signed"));
        if let Some(path) = &signed_file {
            fs::create_dir_all(self.folder)?;
            fs::write(path, entry.signed_data())?;
        }
        let parameters = Parameters::to_read(entry, signed_file.as_deref());
        let verdict = match self.adapter.call(Action::Read, &parameters, bytes, self.folder)? {
            Reply::Done { output, sender: Some(Some(Hex(key))) }
                if is_ephemeral_sender(entry, bytes, &key) =>
            {
                entry.check_success(&output, None).map(|()| named_the_ephemeral_key())
            }
            Reply::Done { output, sender } => {
                let text = if signed_file.is_some() { entry.signed_data() } else { output };
                let is_sender_unchecked = entry.sender.is_some() && sender.is_none();
                entry
                    .check_success(&text, sender.as_ref())
                    .map(|()| Outcome::Opened { is_sender_unchecked })
            }
            Reply::Refused { why, .. } if entry.is_ok() => {
                Ok(self.fail(format!("it was refused: {why}")))
            }
            // Each implementation has its own classes of error, so any refusal will do.
            Reply::Refused { output, .. } => {
                entry.check_release(&output).map(|()| Outcome::Refused)
            }
            Reply::NotImplemented => Ok(Outcome::NotImplemented),
            Reply::Broken(why) => Ok(self.fail(why)),
        };
        Ok(verdict.unwrap_or_else(|cause| self.fail(cause)))
    }
}

/// In encryption, an anonymous sender has the ephemeral key, and a reader need not notice that.
fn is_ephemeral_sender(entry: &Entry, message: &[u8], key: &[u8]) -> bool {
    entry.format.has_authenticators()
        && entry.sender == Some(None)
        && Trace::of(entry, message).random_value("ephemeral key") == Some(key)
}

fn named_the_ephemeral_key() -> Outcome {
    let reason =
        "A reader should say that a sender is anonymous, and not name a key that is nobody's.";
    let cause = "it names the ephemeral key as the sender".into();
    Outcome::Failed(Fault { cause, grounds: Grounds::recommended(reason) })
}

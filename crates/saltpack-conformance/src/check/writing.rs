//! Has an adapter write a message.

use std::path::Path;

use anyhow::Result;

use super::written::Written;
use super::{Checked, Fault, Outcome, Trial};
use crate::adapter::Reply;
use crate::cases::Request;
use crate::data::{Action, Grounds, Parameters, Vector, pattern};
use crate::trace::{Log, Trace, armor};

impl Trial<'_> {
    pub(super) fn write(&self, request: &Request) -> Result<Checked> {
        let bytes = match self.ask_for(request, self.folder)? {
            Ok(bytes) => bytes,
            Err(outcome) => return Ok(Checked { outcome, message: None }),
        };
        let written = match Written::open(request, &bytes) {
            Ok(written) => written,
            Err(fault) => return Ok(Checked { outcome: Outcome::Failed(fault), message: None }),
        };
        let mut faults = written.faults();
        if request.is_short() {
            let again = self.ask_for(request, &self.folder.join("again"))?.unwrap_or_default();
            faults.extend(written.check_fresh(&again));
        }
        let entry = written.entry();
        let gravest = faults.into_iter().min_by_key(|fault| fault.grounds.level);
        let outcome = gravest.map_or(Outcome::Written, Outcome::Failed);
        Ok(Checked { outcome, message: Some(Vector { entry, bytes }) })
    }

    pub(super) fn write_known_answer(&self, request: &Request, answer: &[u8]) -> Result<Outcome> {
        let bytes = match self.ask_for(request, self.folder)? {
            Ok(bytes) => bytes,
            Err(outcome) => return Ok(outcome),
        };
        let Some(offset) = first_difference(&bytes, answer) else { return Ok(Outcome::Written) };

        let decode = |text| armor::decode(text, request.sample.format, &mut Log::default()).ok();
        if request.is_armored && decode(&bytes) == decode(answer) {
            return Ok(Outcome::Failed(Fault {
                cause: format!("only the layout of the armor differs, from byte {offset}"),
                grounds: Grounds::policy(
                    "A writer may choose a brand and the spacing of its armor.",
                ),
            }));
        }
        let (found, expected) =
            (Trace::of(&request.entry(), &bytes), Trace::of(&request.entry(), answer));
        let detail = found
            .log
            .first_difference(&expected.log)
            .or(found.error)
            .or(found.departures.first().cloned());
        let detail = detail.unwrap_or("every value that the reader uses is right".into());
        Ok(self.fail(format!("it differs from the known answer at byte {offset}: {detail}")))
    }

    /// The message, or what came of the call instead.
    fn ask_for(&self, request: &Request, folder: &Path) -> Result<Result<Vec<u8>, Outcome>> {
        let parameters = Parameters::to_write(&request.sample, request.is_armored);
        Ok(
            match self.adapter.call(Action::Write, &parameters, &pattern(request.length), folder)? {
                Reply::Done { output, .. } => Ok(output),
                Reply::Refused { why, .. } => Err(self.fail(format!("it was not written: {why}"))),
                Reply::NotImplemented => Err(Outcome::NotImplemented),
                Reply::Broken(why) => Err(self.fail(why)),
            },
        )
    }
}

fn first_difference(found: &[u8], expected: &[u8]) -> Option<usize> {
    let common =
        found.iter().zip(expected).take_while(|(found, expected)| found == expected).count();
    (found != expected).then_some(common)
}

//! Has an adapter write a message.

use std::fs;

use anyhow::Result;

use super::written::Written;
use super::{Checked, Fault, Outcome, Trial};
use crate::adapter::{OUTPUT, Reply};
use crate::cases::Request;
use crate::data::{Action, Grounds, Parameters, Vector, pattern};
use crate::trace::{Trace, armor};

enum Attempt {
    Message(Vec<u8>),
    NotImplemented,
    Failed(String),
}

impl Trial<'_> {
    pub(super) fn write(&self, request: &Request) -> Result<Checked> {
        let bytes = match self.ask_for(request)? {
            Attempt::Message(bytes) => bytes,
            Attempt::NotImplemented => return Ok(Outcome::NotImplemented.into()),
            Attempt::Failed(cause) => return Ok(self.fail(cause).into()),
        };
        let written = match Written::open(request, &bytes) {
            Ok(written) => written,
            Err(cause) => return Ok(self.fail(cause).into()),
        };
        let mut fault = written.gravest_fault();
        if request.is_short() && !fault.as_ref().is_some_and(Fault::is_required) {
            fault = self.write_again(request, &written)?.or(fault);
        }
        let outcome = fault.map_or(Outcome::Written, Outcome::Failed);
        let entry = written.entry();
        Ok(Checked { outcome, message: Some(Vector { entry, bytes }) })
    }

    /// The files of this call take the place of the first one's, whose message stays beside them.
    fn write_again(&self, request: &Request, first: &Written<'_>) -> Result<Option<Fault>> {
        fs::rename(self.folder.join(OUTPUT), self.folder.join("first-message"))?;
        let cause = match self.ask_for(request)? {
            Attempt::Message(bytes) => match Written::open(request, &bytes) {
                Ok(second) => return Ok(first.check_fresh(&second)),
                Err(cause) => cause,
            },
            Attempt::NotImplemented => "it was not implemented".into(),
            Attempt::Failed(cause) => cause,
        };
        Ok(Some(Fault {
            cause: format!("the second time, {cause}"),
            grounds: self.case.grounds.clone(),
        }))
    }

    pub(super) fn write_known_answer(&self, request: &Request, answer: &[u8]) -> Result<Outcome> {
        let bytes = match self.ask_for(request)? {
            Attempt::Message(bytes) => bytes,
            Attempt::NotImplemented => return Ok(Outcome::NotImplemented),
            Attempt::Failed(cause) => return Ok(self.fail(cause)),
        };
        let Some(offset) = first_difference(&bytes, answer) else { return Ok(Outcome::Written) };

        let decode = |text| armor::decode(&mut Trace::default(), text, request.sample.format).ok();
        if request.is_armored && decode(&bytes) == decode(answer) {
            return Ok(Outcome::Failed(Fault {
                cause: format!("only the layout of the armor differs, from byte {offset}"),
                grounds: Grounds::policy(
                    "A writer may choose a brand and the spacing of its armor.",
                ),
            }));
        }
        let detail = describe_difference(
            Trace::of(&request.entry(), &bytes),
            &Trace::of(&request.entry(), answer),
        );
        Ok(self.fail(format!("it differs from the known answer at byte {offset}: {detail}")))
    }

    fn ask_for(&self, request: &Request) -> Result<Attempt> {
        let parameters = Parameters::to_write(&request.sample, request.is_armored);
        let reply =
            self.adapter.call(Action::Write, &parameters, &pattern(request.length), self.folder)?;
        Ok(match reply {
            Reply::Done { output, .. } => Attempt::Message(output),
            Reply::Refused { why, .. } => Attempt::Failed(format!("it was not written: {why}")),
            Reply::NotImplemented => Attempt::NotImplemented,
            Reply::Broken(why) => Attempt::Failed(why),
        })
    }
}

fn first_difference(found: &[u8], expected: &[u8]) -> Option<usize> {
    let common =
        found.iter().zip(expected).take_while(|(found, expected)| found == expected).count();
    (found != expected).then_some(common)
}

fn describe_difference(found: Trace, expected: &Trace) -> String {
    if let Some(cause) = found.log.first_difference(&expected.log).or(found.error) {
        return cause;
    }
    match found.departures.first() {
        Some((_, cause)) => cause.clone(),
        None => "every value that the reader uses is right".into(),
    }
}

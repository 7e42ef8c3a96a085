//! `--report`: one line of JSON for each input, for scripts.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use saltpack::{MessageInfo, PublicKey, Sender, document};
use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::{Content, Destination, Existing, Files, Output, links};
use crate::diagnostics::{Failure, Outcome, redact};
use crate::keys::Senders;
use crate::terminal::turn;

/// JSON allows these as they are, but some readers end a line at them.
const LINE_BREAKS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

#[derive(Default)]
pub struct Report<'a>(Mutex<Lines<'a>>);

#[derive(Default)]
struct Lines<'a> {
    /// `None` without the flag, or once it is given up.
    output: Option<Output>,
    /// Why a line could not be written. The report is then given up, and the run goes on.
    failure: Option<Failure>,
    /// The inputs that have no line yet.
    pending: std::vec::IntoIter<&'a Path>,
}

impl<'a> Report<'a> {
    /// It is opened first, so that even a missing key leaves no stale report. So it must be told of the
    /// `other_files` that the run will read, and of its `output`. `existing` is `None` if the user has not said.
    pub fn open(
        path: &Path,
        existing: Option<Existing>,
        inputs: Vec<&'a Path>,
        other_files: impl Iterator<Item = PathBuf>,
        output: Destination<'_>,
    ) -> Outcome<Self> {
        // An earlier report must go, or its success would pass for this run's.
        let default = if is_report(path) { Existing::Overwrite } else { Existing::Keep };
        let destination = Destination::given(Some(path), existing.unwrap_or(default));
        let report = Output::open(destination, Content::Text, &Files::default())?;
        for file in inputs.iter().map(PathBuf::from).chain(other_files) {
            if report.is_file_at(&file) {
                let cause = "cannot write the report to a file that the command also uses";
                return Err(Failure::new(cause).hint("choose another name for --report"));
            }
        }
        // The run may fail before it opens that file, and the report would then replace it.
        if matches!(output, Destination::Given(file, _) if report.is_file_at(file)) {
            return Err(same_place());
        }
        Ok(Self(Mutex::new(Lines {
            output: Some(report),
            failure: None,
            pending: inputs.into_iter(),
        })))
    }

    /// A sender could otherwise write a line of the report.
    pub fn check_apart_from(&self, plaintext: &Output) -> Outcome {
        let output = &mut self.lock().output;
        if output.is_some() && plaintext.is_closed() {
            return Err(Failure::new("cannot write to standard output: it is closed"));
        }
        if output.take_if(|report| report.shares_place_with(plaintext)).is_some() {
            return Err(same_place());
        }
        Ok(())
    }

    /// Writes the line of the next input, whose output must be complete if it succeeded.
    pub fn record(&self, outcome: Outcome<document::Report>, senders: &Senders) -> Outcome {
        turn::wait();
        match &outcome {
            Ok(opened) => self.lock().write_line(|| describe_success(opened, senders)),
            Err(failure) => self.lock().write_line(|| describe_failure(failure)),
        }
        outcome.map(drop)
    }

    /// If the run has failed early, each remaining input gets that failure.
    pub fn finish(self, outcome: Outcome) -> Outcome {
        let mut lines = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Err(failure) = &outcome {
            for _ in 0..lines.pending.len() {
                lines.write_line(|| describe_failure(failure));
            }
        }
        let committed = lines.output.map_or(Ok(()), Output::commit);
        let Some(own_failure) = lines.failure.or(committed.err()) else { return outcome };
        if let Err(failure) = outcome {
            failure.report();
        }
        Err(own_failure)
    }

    fn lock(&self) -> MutexGuard<'_, Lines<'a>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Lines<'_> {
    fn write_line(&mut self, describe: impl FnOnce() -> Value) {
        let (Some(output), Some(input)) = (&mut self.output, self.pending.next()) else { return };
        let mut fields = describe();
        fields["input"] = json!(redact::path(input));
        let mut line = format!("{fields}\n");
        for character in LINE_BREAKS {
            line = line.replace(character, &format!("\\u{:04x}", u32::from(character)));
        }
        if let Err(error) = output.write_all(line.as_bytes()) {
            self.failure = Some(error.into());
            self.output = None;
        }
    }
}

/// Whether the first line of the file at `path` is one that `--report` writes.
fn is_report(path: &Path) -> bool {
    const MAX_LINE_LEN: usize = 64 << 10;

    // The file may be a key, and a `Vec` that grows leaves a copy behind.
    let mut start = Zeroizing::new(Vec::with_capacity(MAX_LINE_LEN));
    let is_read = links::is_file(path)
        && File::open(path)
            .and_then(|file| file.take(MAX_LINE_LEN as u64).read_to_end(&mut start))
            .is_ok();
    if !is_read || !start.starts_with(br#"{"input":"#) {
        return false;
    }
    let line = start.split(|byte| *byte == b'\n').next().unwrap_or_default();
    serde_json::from_slice::<Value>(line).is_ok_and(|line| {
        ["ok", "signers", "other_content"].iter().all(|key| line.get(key).is_some())
    })
}

fn same_place() -> Failure {
    Failure::usage("the report and the plaintext cannot go to the same place")
        .hint("give --report a file of its own, or add -o FILE")
}

fn describe_success(opened: &document::Report, senders: &Senders) -> Value {
    let all = opened.verified().iter().map(MessageInfo::sender);
    let signers = all.filter(|sender| matches!(sender, Sender::Signed(_)));
    json!({
        "input": null,
        "ok": true,
        "error": null,
        "mode": opened.info().mode().to_string(),
        "sender": describe_sender(opened.info().sender(), senders),
        "signers": signers.map(|signer| describe_sender(signer, senders)).collect::<Vec<_>>(),
        "other_content": opened.surroundings().has_other_content(),
    })
}

fn describe_failure(failure: &Failure) -> Value {
    json!({
        "input": null,
        "ok": false,
        "error": failure.kind().class(),
        "mode": null,
        "sender": null,
        "signers": [],
        "other_content": null,
    })
}

fn describe_sender(sender: &Sender, senders: &Senders) -> Value {
    let kind = match sender {
        Sender::Signed(_) => "signed",
        Sender::Deniable(_) => "deniable",
        Sender::Unproved(_) => "unproved",
        _ => "anonymous",
    };
    let key = senders.key_of(sender).as_ref().map(PublicKey::to_string);
    json!({ "kind": kind, "key": key, "name": senders.name_of(sender) })
}

//! `--report`: one line of JSON for each input, for scripts.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use saltpack::{MessageInfo, PublicKey, Sender};
use serde_json::{Value, json};
use zeroize::Zeroizing;

use crate::args::{EachArgs, IoArgs};
use crate::failure::{Failure, Outcome};
use crate::files::{Files, real_path};
use crate::output::{Content, Destination, Existing, Output};
use crate::senders::Senders;
use crate::{links, redact};

/// What was authenticated in one input.
pub struct Success {
    /// Only a file of signatures gives more than one.
    pub messages: Vec<MessageInfo>,
    pub has_other_content: bool,
}

pub struct Report<'a> {
    /// `None` without the flag, or once it is given up.
    output: Option<Output>,
    /// Why a line could not be written. The report is then given up, and the run goes on.
    failure: Option<Failure>,
    /// The inputs that have no line yet.
    pending: Box<dyn Iterator<Item = &'a Path> + 'a>,
}

impl<'a> Report<'a> {
    /// It is opened first, so that even a missing key leaves no stale report. So it must be told of the
    /// `other_files` that the run will read or must keep.
    pub fn open(
        path: Option<&Path>,
        io: &'a IoArgs,
        each: &'a EachArgs,
        other_files: impl Iterator<Item = PathBuf>,
    ) -> Outcome<Self> {
        let first = io.input.as_deref().unwrap_or(Path::new("-"));
        let inputs = [first].into_iter().chain(each.more.iter().map(PathBuf::as_path));
        let mut report = Self { output: None, failure: None, pending: Box::new(inputs.clone()) };
        if let Some(path) = path {
            // An earlier report must go, or its success would pass for this run's.
            let existing = if !io.overwrite.no_clobber && is_report(path) {
                Existing::Overwrite
            } else {
                io.overwrite.existing()
            };
            let destination = Destination::given(Some(path), existing);
            let output = Output::open(destination, Content::Text, &Files::default())?;
            for file in inputs.map(Path::to_owned).chain(other_files) {
                if output.is_file_at(&file) {
                    let cause = "cannot write the report to a file that the command also uses";
                    return Err(Failure::new(cause).hint("choose another name for --report"));
                }
            }
            // The run may fail before it opens that file, and the report would then replace it.
            if real_path(io.output.as_deref()).is_some_and(|file| output.is_file_at(file)) {
                return Err(same_place());
            }
            report.output = Some(output);
        }
        Ok(report)
    }

    /// A sender could otherwise write a line of the report.
    pub fn check_apart_from(&mut self, plaintext: &Output) -> Outcome {
        if self.output.is_some() && plaintext.is_closed() {
            return Err(Failure::new("cannot write to standard output: it is closed"));
        }
        if self.output.take_if(|report| report.shares_place_with(plaintext)).is_some() {
            return Err(same_place());
        }
        Ok(())
    }

    /// Writes the line of the next input, whose output must be complete if it succeeded.
    pub fn record(&mut self, outcome: Outcome<Success>, senders: &Senders) -> Outcome {
        match &outcome {
            Ok(success) => self.write_line(describe_success(success, senders)),
            Err(failure) => self.write_line(describe_failure(failure)),
        }
        outcome.map(drop)
    }

    /// If the run has failed early, each remaining input gets that failure.
    pub fn finish(mut self, outcome: Outcome) -> Outcome {
        if let Err(failure) = &outcome {
            while self.output.is_some() && self.pending.size_hint().0 > 0 {
                self.write_line(describe_failure(failure));
            }
        }
        let committed = match self.output {
            Some(output) => output.commit(),
            None => Ok(()),
        };
        let Some(own_failure) = self.failure.or(committed.err()) else { return outcome };
        if let Err(failure) = outcome {
            failure.report();
        }
        Err(own_failure)
    }

    fn write_line(&mut self, mut line: Value) {
        let (Some(output), Some(input)) = (&mut self.output, self.pending.next()) else { return };
        let name =
            if links::is_file(input) { input.display().to_string() } else { redact::path(input) };
        line["input"] = json!(name);
        if let Err(error) = output.write_all(format!("{line}\n").as_bytes()) {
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

fn describe_success(success: &Success, senders: &Senders) -> Value {
    let all = success.messages.iter().map(MessageInfo::sender);
    let signers = all.filter(|sender| matches!(sender, Sender::Signed(_)));
    json!({
        "input": null,
        "ok": true,
        "error": null,
        "mode": success.messages[0].mode().to_string(),
        "sender": describe_sender(success.messages[0].sender(), senders),
        "signers": signers.map(|signer| describe_sender(signer, senders)).collect::<Vec<_>>(),
        "other_content": success.has_other_content,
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

/// An expected key is reported as it was given, so that a script can compare the two.
fn describe_sender(sender: &Sender, senders: &Senders) -> Value {
    let (kind, key): (_, Option<PublicKey>) = match sender {
        Sender::Signed(key) => ("signed", Some(key.into())),
        Sender::Deniable(key) => ("deniable", Some(key.into())),
        Sender::Unproved(key) => ("unproved", Some(key.into())),
        _ => ("anonymous", None),
    };
    let key = senders.key_of(sender).or(key.as_ref());
    json!({ "kind": kind, "key": key.map(|key| key.to_string()), "name": senders.name_of(sender) })
}

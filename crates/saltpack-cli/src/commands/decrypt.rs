use std::io::{self, Write};

use saltpack::document::Report;

use crate::args::Decrypt;
use crate::diagnostics::{Outcome, notes};
use crate::files::{self, Batch, Content, Files, Input, Output, plaintext_path};
use crate::keys::{OpeningKeys, file_in_environment};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let job = &args.job;
    let plaintexts = job.inputs().into_iter().filter(|_| job.each).flat_map(plaintext_path);
    let other_files = args.opening.paths().cloned().chain(file_in_environment()).chain(plaintexts);
    let report = job.report(args.report.as_deref(), other_files)?;
    let is_batch = job.each || !job.more.is_empty();
    let outcome = if is_batch { each(args, &report) } else { one(args, &report) };
    report.finish(outcome)
}

fn one(args: &Decrypt, report: &files::Report<'_>) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(args.job.io.input.as_deref(), &mut files)?;
    let mut keys = OpeningKeys::load(&args.opening, &mut files)?;
    let mut output = None;
    if !args.check {
        let opened = Output::open(args.job.io.destination(), Content::Plaintext, &files)?;
        report.check_apart_from(output.insert(opened))?;
    }
    keys.ask_for_any_paper_key()?;
    report.record(open(args, &keys, input, output), &keys.senders)
}

fn each(args: &Decrypt, report: &files::Report<'_>) -> Outcome {
    let batch = args.job.batch()?;
    let mut files = Files::default();
    let mut keys = OpeningKeys::load(&args.opening, &mut files)?;
    keys.ask_for_any_paper_key()?;
    batch.run(|path| {
        let outcome = Batch::open(path).and_then(|input| {
            let mut output = None;
            if !args.check {
                let opened = batch.output(&plaintext_path(path)?, Content::Plaintext, &files)?;
                report.check_apart_from(output.insert(opened))?;
            }
            open(args, &keys, input, output)
        });
        report.record(outcome, &keys.senders)
    })
}

/// With `--check`, there is no `output`.
fn open(
    args: &Decrypt,
    keys: &OpeningKeys,
    input: Input,
    mut output: Option<Output>,
) -> Outcome<Report> {
    let name = input.name.clone();
    // With `--each`, the output is a private file whose name the user has seen.
    let refuses_key_file =
        output.as_ref().is_some_and(Output::is_terminal) || (input.is_named_file && !args.job.each);
    // A check vouches for its input, which must not have plaintext beside the message.
    let is_strict = args.strict || (args.check && args.choice.message.is_none());
    let mut document = input.into_document(args.choice.message, is_strict);
    if refuses_key_file {
        document = document.refuse_key_file();
    }
    let sink: &mut (dyn Write + Send) = match &mut output {
        Some(output) => output,
        None => &mut io::sink(),
    };
    let outcome = document.decrypt(&keys.decryptor().threads(args.job.threads.count()), sink);
    let opened = keys.conclude(outcome, name.as_deref())?;
    output.map_or(Ok(()), Output::commit)?;

    let subject = name.as_deref().filter(|_| args.job.each || args.check);
    notes::name_choice(&opened, subject);
    notes::say_of(subject, keys.senders.describe(opened.info()));
    Ok(opened)
}

use std::path::{Path, PathBuf};

use saltpack::Decryptor;

use crate::args::Decrypt;
use crate::batch::Batch;
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::keychain::Keys;
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::report::{Report, Success};
use crate::senders::Senders;
use crate::{key_loader, verdict};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let opening = &args.opening;
    let passphrases = [&args.passphrases.passphrase_file, &args.passphrases.key_passphrase_file];
    let other_files = [&opening.key, &opening.shared_key, &opening.senders].into_iter().flatten();
    let other_files = other_files.chain(passphrases.into_iter().flatten()).cloned();
    let inputs = args.io.input.iter().chain(&args.each.more).filter(|_| args.each.each);
    let plaintexts = inputs.filter_map(|path| plaintext_path(path).ok());
    let other_files = other_files.chain(key_loader::file_in_environment()).chain(plaintexts);
    let mut report = Report::open(args.report.as_deref(), &args.io, &args.each, other_files)?;
    let outcome = if args.each.each { each(args, &mut report) } else { one(args, &mut report) };
    report.finish(outcome)
}

fn one(args: &Decrypt, report: &mut Report<'_>) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let senders = Senders::for_decrypting(&args.opening, &mut files)?;
    let passphrases = Passphrases::for_opening(&args.passphrases, &args.opening, &mut files)?;
    let mut keys = Keys::load(&args.opening, &passphrases, &mut files)?;
    let output = Output::open(args.io.destination(), Content::Plaintext, &files)?;
    report.check_apart_from(&output)?;
    keys.ask_for_any_paper_key()?;
    report.record(Job::new(args, &keys, &senders).run(input, output), &senders)
}

fn each(args: &Decrypt, report: &mut Report<'_>) -> Outcome {
    let batch = Batch::new(&args.io, &args.each.more)?;
    let mut files = Files::default();
    let senders = Senders::for_decrypting(&args.opening, &mut files)?;
    let passphrases = Passphrases::for_opening(&args.passphrases, &args.opening, &mut files)?;
    let mut keys = Keys::load(&args.opening, &passphrases, &mut files)?;
    keys.ask_for_any_paper_key()?;
    let job = Job::new(args, &keys, &senders);
    batch.run(|path| {
        let outcome = job.run_beside(path, &batch, &files, report);
        report.record(outcome, &senders)
    })
}

struct Job<'a> {
    args: &'a Decrypt,
    keys: &'a Keys<'a>,
    senders: &'a Senders,
    decryptor: Decryptor<'a>,
}

impl<'a> Job<'a> {
    fn new(args: &'a Decrypt, keys: &'a Keys<'a>, senders: &'a Senders) -> Self {
        let decryptor = keys.decryptor(&senders.all).threads(args.threads.count());
        Self { args, keys, senders, decryptor }
    }

    fn run_beside(
        &self,
        path: &Path,
        batch: &Batch<'_>,
        files: &Files,
        report: &mut Report<'_>,
    ) -> Outcome<Success> {
        let input = batch.open(path)?;
        let target = plaintext_path(path)?;
        let output = batch.output(&target, Content::Plaintext, files)?;
        report.check_apart_from(&output)?;
        self.run(input, output)
    }

    fn run(&self, input: Input, mut output: Output) -> Outcome<Success> {
        let args = self.args;
        let name = input.file_name();
        let name = name.as_deref();
        // With `--each`, the output is a private file whose name the user has seen.
        let refuses_key_file = output.is_terminal() || (input.is_named_file() && !args.each.each);
        let mut document = input.into_document(&args.choice, args.strict);
        if refuses_key_file {
            document = document.refuse_key_file();
        }
        let outcome = document.decrypt(&self.decryptor, &mut output);
        let opened = self.keys.conclude(outcome, name)?;
        output.commit()?;

        let subject = name.filter(|_| args.each.each);
        verdict::name_choice(&opened, subject);
        verdict::name_sender(opened.info(), self.senders, subject);
        let has_other_content = opened.surroundings().has_other_content();
        Ok(Success { messages: vec![opened.info().clone()], has_other_content })
    }
}

/// `path` without `.saltpack`, or without Keybase's `.encrypted.saltpack`.
fn plaintext_path(path: &Path) -> Outcome<PathBuf> {
    let Some(shorter) = without_extension(path, "saltpack") else {
        return Err(Failure::new(
            "its name does not end with .saltpack, so its plaintext has no name",
        )
        .hint("decrypt it on its own, with -o FILE"));
    };
    Ok(without_extension(&shorter, "encrypted").unwrap_or(shorter))
}

fn without_extension(path: &Path, extension: &str) -> Option<PathBuf> {
    (path.extension()? == extension).then(|| path.with_extension(""))
}

use std::path::{Path, PathBuf};

use saltpack::document::{Diagnosis, DocumentError, Entry};
use saltpack::{Error, ErrorKind, Mode, PublicKey, Verifier};

use crate::args::Verify;
use crate::batch::Batch;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, real_path};
use crate::input::Input;
use crate::output::{Content, Output};
use crate::report::{Report, Success};
use crate::senders::Senders;
use crate::{explain, redact, verdict};

pub fn verify(args: &Verify) -> Outcome {
    let inputs = args.io.input.iter().chain(&args.each.more);
    let beside = inputs.filter(|_| args.each.each).map(|path| signature_path(path));
    let other_files = args.signers.iter().chain(&args.signature).cloned().chain(beside);
    let mut report = Report::open(args.report.as_deref(), &args.io, &args.each, other_files)?;
    let outcome = if args.each.each { each(args, &mut report) } else { one(args, &mut report) };
    report.finish(outcome)
}

fn one(args: &Verify, report: &mut Report<'_>) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let job = Job::new(args, &mut files)?;
    let outcome = match &args.signature {
        Some(path) => job.check_detached(input, path, &mut files),
        None => {
            let output = Output::open(args.io.destination(), Content::Plaintext, &files)?;
            report.check_apart_from(&output)?;
            job.check_attached(input, output)
        }
    };
    report.record(outcome, &job.signers)
}

fn each(args: &Verify, report: &mut Report<'_>) -> Outcome {
    if args.signer.is_empty() && args.signers.is_empty() && !args.any_signer {
        return Err(
            Failure::usage(NO_SIGNER).hint("add --signer KEY, --signers FILE or --any-signer")
        );
    }
    let batch = Batch::new(&args.io, &args.each.more)?;
    let job = Job::new(args, &mut Files::default())?;
    batch.run(|path| report.record(job.check_beside(path, &batch), &job.signers))
}

const NO_SIGNER: &str = "no signer is expected, and anyone can make a valid signature";

struct Job<'a> {
    args: &'a Verify,
    signers: Senders,
    verifier: Verifier,
}

impl<'a> Job<'a> {
    fn new(args: &'a Verify, files: &mut Files) -> Outcome<Self> {
        let signers = Senders::for_verifying(args, files)?;
        let verifier = if args.any_signer {
            Verifier::any_signer()
        } else {
            Verifier::new(signers.all.keys())
        };
        Ok(Self { args, signers, verifier: verifier.threads(args.threads.count()) })
    }

    fn check_attached(&self, input: Input, mut output: Output) -> Outcome<Success> {
        let args = self.args;
        let name = input.file_name();
        let outcome =
            input.into_document(&args.choice, args.strict).verify(&self.verifier, &mut output);
        let report = outcome.map_err(|error| explain(error, args, name.as_deref()))?;
        output.commit()?;
        let has_other_content = report.surroundings().has_other_content();
        if has_other_content {
            verdict::say_of(name.as_deref(), "only the printed text is signed, and not the file");
        }
        verdict::name_sender(report.info(), &self.signers, None);
        Ok(Success { messages: vec![report.info().clone()], has_other_content })
    }

    fn check_beside(&self, path: &Path, batch: &Batch<'_>) -> Outcome<Success> {
        let data = batch.open(path)?;
        let signature = signature_path(path);
        if !signature.is_file() {
            let cause =
                format!("it has no signature: there is no file {}", redact::path(&signature));
            return Err(Failure::new(cause));
        }
        self.check_detached(data, &signature, &mut Files::default())
    }

    fn check_detached(&self, data: Input, path: &Path, files: &mut Files) -> Outcome<Success> {
        let args = self.args;
        let name = data.file_name();
        let mut signature =
            Input::open_as(Some(path), "the signature", &args.io, files)?.without_progress();
        signature.read_terminal()?;
        let signature_name = signature.file_name();
        let document = signature.into_document(&args.choice, args.strict);
        let outcome = document.verify_detached(&self.verifier, data.for_library());
        let report = outcome.map_err(|error| match error {
            DocumentError::Mismatch { .. } => explain(error, args, name.as_deref()),
            DocumentError::Failed(error) if error.found_mode() == Some(Mode::AttachedSignature) => {
                not_detached(signature_name.as_deref(), name.as_deref())
            }
            _ => explain(error, args, signature_name.as_deref()),
        })?;
        if !args.io.quiet {
            let subject = name.as_deref().filter(|_| args.each.each);
            verdict::name_unchecked(&report, subject);
            for info in report.verified() {
                verdict::name_sender(info, &self.signers, subject);
            }
        }
        let has_other_content = report.surroundings().has_other_content();
        Ok(Success { messages: report.verified().to_vec(), has_other_content })
    }
}

fn signature_path(data: &Path) -> PathBuf {
    data.with_added_extension("sig")
}

fn explain(error: DocumentError, args: &Verify, name: Option<&str>) -> Failure {
    if let DocumentError::Failed(error) = &error
        && let Some(claimed) = error.claimed_sender()
        && args.signer.is_empty()
        && args.signers.is_empty()
    {
        return no_signer(claimed).in_file(name);
    }
    // The user has mistaken the message, and what surrounds it does not matter.
    if let DocumentError::NotSigned(entries) = &error
        && let [only] = &entries[..]
        && let Some(mode) = mode_of(only).filter(|mode| *mode != Mode::AttachedSignature)
    {
        let cause = format!("this file is not signed: it holds {}", mode.description());
        return Failure::from(Error::wrong_mode(mode, cause))
            .of_kind(ErrorKind::WrongMode)
            .in_file(name);
    }
    let message_hint = match &error {
        DocumentError::NotSigned(entries) if !args.strict => hint_for_signed_text(entries),
        DocumentError::TrailingData { message_len, .. } => {
            format!("; {}", explain::how_to_cut(*message_len, name))
        }
        _ => String::new(),
    };
    let has_trailing_data = matches!(error, DocumentError::TrailingData { .. });
    let may_be_signed_data = args.signature.is_none() && !args.each.each && is_other_file(&error);
    let mut failure = explain::document(error, name);
    if has_trailing_data {
        failure = failure.remark(", so this file is not signed");
    }
    if !may_be_signed_data {
        return failure;
    }
    let signature = signature_beside(args.io.input.as_deref()).unwrap_or("SIGNATURE".into());
    failure
        .hint(format!("if it has a separate signature, add --signature {signature}{message_hint}"))
}

fn mode_of(entry: &Entry) -> Option<Mode> {
    entry.inspection().map(|header| header.mode())
}

/// There are no `entries` if the input was streamed, and then the signed message starts it.
fn hint_for_signed_text(entries: &[Entry]) -> String {
    let mut numbers = Vec::from_iter(entries.is_empty().then_some(1));
    for entry in entries {
        if mode_of(entry) == Some(Mode::AttachedSignature) {
            numbers.push(entry.number());
        }
    }
    match numbers[..] {
        [] => String::new(),
        [number] => format!("; to print only the signed text inside it, add --message {number}"),
        _ => "; to print only a signed text inside it, add --message N, as `saltpack inspect` lists them".into(),
    }
}

/// To verify such a signature on its own would succeed without a look at the data.
fn not_detached(signature: Option<&str>, data: Option<&str>) -> Failure {
    let hint = format!(
        "to compare its text with the file, run `saltpack verify --signer KEY {} -o NEW_FILE && cmp NEW_FILE {}`",
        explain::for_hint(signature, "SIGNATURE"),
        explain::for_hint(data, "FILE"),
    );
    Failure::new("this is a signed message with a text of its own, not a detached signature")
        .hint(hint)
        .of_kind(ErrorKind::WrongMode)
        .in_file(signature)
}

/// Whether the input is not a message alone, nor another program's.
fn is_other_file(error: &DocumentError) -> bool {
    use Diagnosis::{BinaryData, Gzip, Pdf, PlainText, RichText, Word, Zip};
    matches!(
        error,
        DocumentError::NoMessage(PlainText | BinaryData | RichText | Pdf | Word | Zip | Gzip)
            | DocumentError::TooLarge(_)
            | DocumentError::NotSigned(_)
            | DocumentError::TrailingData { .. }
    )
}

fn signature_beside(input: Option<&Path>) -> Option<String> {
    let path = signature_path(real_path(input)?);
    let name = redact::path(&path);
    (path.is_file() && explain::needs_no_quotes(&name)).then_some(name)
}

fn no_signer(claimed: &PublicKey) -> Failure {
    let cause = format!("{NO_SIGNER}; this one claims to be from {}", explain::spell(claimed));
    Failure::usage(cause)
        .of_kind(ErrorKind::WrongSender)
        .hint(format!("if you know that key, add --signer {claimed}; or add --any-signer"))
}

use std::path::Path;

use saltpack::document::{Diagnosis, DocumentError, Entry, Report};
use saltpack::{Error, ErrorKind, Mode, PublicKey, Verifier};

use crate::args::Verify;
use crate::diagnostics::errors::{self, for_hint};
use crate::diagnostics::{Failure, Outcome, notes, redact};
use crate::files::{self, Batch, Content, Files, Input, Output, real_path, signature_path};
use crate::keys::Senders;

const NO_SIGNER: &str = "no signer is expected, and anyone can make a valid signature";

pub fn verify(args: &Verify) -> Outcome {
    let beside = args.job.inputs().into_iter().filter(|_| args.job.each).map(signature_path);
    let other_files = args.signers.iter().chain(&args.signature).cloned().chain(beside);
    let report = args.job.report(args.report.as_deref(), other_files)?;
    let outcome = if args.job.each { each(args, &report) } else { one(args, &report) };
    report.finish(outcome)
}

fn one(args: &Verify, report: &files::Report<'_>) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(args.job.io.input.as_deref(), &mut files)?;
    let job = Job::new(args, &mut files)?;
    if let Some(signature) = &args.signature {
        return report.record(job.check_detached(input, signature, &mut files), &job.signers);
    }
    let output = Output::open(args.job.io.destination(), Content::Plaintext, &files)?;
    report.check_apart_from(&output)?;
    report.record(job.check_attached(input, output), &job.signers)
}

fn each(args: &Verify, report: &files::Report<'_>) -> Outcome {
    let batch = args.job.batch()?;
    let job = Job::new(args, &mut Files::default())?;
    if job.signers.is_empty() && !args.any_signer {
        let hint = "add --signer KEY, --signers FILE or --any-signer";
        return Err(Failure::usage(NO_SIGNER).hint(hint));
    }
    batch.run(|path| report.record(job.check_beside(path), &job.signers))
}

struct Job<'a> {
    args: &'a Verify,
    signers: Senders,
    verifier: Verifier,
}

impl<'a> Job<'a> {
    fn new(args: &'a Verify, files: &mut Files) -> Outcome<Self> {
        let signers = Senders::for_verifying(&args.signer, &args.signers, files)?;
        let verifier = if args.any_signer {
            Verifier::any_signer()
        } else {
            Verifier::new(signers.list.keys())
        };
        Ok(Self { args, signers, verifier: verifier.threads(args.job.threads.count()) })
    }

    fn check_attached(&self, input: Input, mut output: Output) -> Outcome<Report> {
        let name = input.name.clone();
        let document = input.into_document(self.args.choice.message, self.args.strict);
        let outcome = document.verify(&self.verifier, &mut output);
        let report = outcome.map_err(|error| explain(error, self.args, name.as_deref()))?;
        output.commit()?;
        if report.surroundings().has_other_content() {
            notes::say_of(name.as_deref(), "only the printed text is signed, and not the file");
        }
        notes::say_of(None, self.signers.describe(report.info()));
        Ok(report)
    }

    fn check_beside(&self, path: &Path) -> Outcome<Report> {
        let data = Batch::open(path)?;
        let signature = signature_path(path);
        if !signature.is_file() {
            let name = redact::path(&signature);
            return Err(Failure::new(format!("it has no signature: there is no file {name}")));
        }
        self.check_detached(data, &signature, &mut Files::default())
    }

    fn check_detached(&self, data: Input, path: &Path, files: &mut Files) -> Outcome<Report> {
        let args = self.args;
        let name = data.name.clone();
        let mut signature = Input::open_as(Some(path), "the signature", files)?;
        signature.read_terminal()?;
        let signature_name = signature.name.clone();
        let document = signature.into_document(args.choice.message, args.strict);
        let outcome = document.verify_detached(&self.verifier, data.for_library());
        let report = outcome.map_err(|error| match error {
            DocumentError::Mismatch { .. } => explain(error, args, name.as_deref()),
            DocumentError::Failed(error) if error.found_mode() == Some(Mode::AttachedSignature) => {
                not_detached(signature_name.as_deref(), name.as_deref())
            }
            _ => explain(error, args, signature_name.as_deref()),
        })?;
        let subject = name.as_deref().filter(|_| args.job.each);
        notes::name_unchecked(&report, subject);
        for info in report.verified() {
            notes::say_of(subject, self.signers.describe(info));
        }
        Ok(report)
    }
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
            format!("; {}", errors::how_to_cut(*message_len, name))
        }
        _ => String::new(),
    };
    let has_trailing_data = matches!(error, DocumentError::TrailingData { .. });
    let may_be_signed_data = args.signature.is_none() && !args.job.each && is_other_file(&error);
    let mut failure = errors::document(error, name);
    if has_trailing_data {
        failure = failure.remark(", so this file is not signed");
    }
    if !may_be_signed_data {
        return failure;
    }
    let beside = real_path(args.job.io.input.as_deref()).map(signature_path);
    let beside = beside.as_deref().filter(|path| path.is_file()).and_then(Path::to_str);
    let signature = for_hint(beside, "SIGNATURE");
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
        for_hint(signature, "SIGNATURE"),
        for_hint(data, "FILE"),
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

fn no_signer(claimed: &PublicKey) -> Failure {
    let cause = format!("{NO_SIGNER}; this one claims to be from {claimed}");
    Failure::usage(cause)
        .of_kind(ErrorKind::WrongSender)
        .hint(format!("if you know that key, add --signer {claimed}; or add --any-signer"))
}

use std::path::Path;

use saltpack::document::{Diagnosis, DocumentError};
use saltpack::keys::{KeyFile, Spelling, parse_signer};
use saltpack::{PublicKey, Verifier};

use crate::args::Verify;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, real_path};
use crate::input::Input;
use crate::output::{Content, Output};
use crate::{explain, public_keys, redact, verdict};

pub fn verify(args: &Verify) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let name = input.file_name();
    let given = public_keys::trusted("--signer", &args.signer, parse_signer)?;
    let trusted =
        public_keys::lists(&args.signers, "a signers file", KeyFile::trusted_signers, &mut files)?;
    let signers = given.iter().map(PublicKey::from).chain(trusted.iter().map(PublicKey::from));
    let verifier = if args.any_signer { Verifier::any_signer() } else { Verifier::new(signers) };
    let verifier = verifier.threads(args.io.threads());

    let verified = if let Some(path) = &args.signature {
        let mut signature = Input::open_as(Some(path), "the signature", &args.io, &mut files)?;
        signature.read_terminal()?;
        let signature_name = signature.file_name();
        let document = signature.into_document(&args.choice, args.strict);
        let outcome = document.verify_detached(&verifier, input.for_library());
        let report = outcome.map_err(|error| match error {
            DocumentError::Mismatch { .. } => explain(error, args, name.as_deref()),
            _ => explain(error, args, signature_name.as_deref()),
        })?;
        if !args.io.quiet {
            verdict::name_unchecked(&report);
        }
        report.verified().to_vec()
    } else {
        let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
        let outcome = input.into_document(&args.choice, args.strict).verify(&verifier, &mut output);
        let report = outcome.map_err(|error| explain(error, args, name.as_deref()))?;
        output.commit()?;
        verdict::name_choice(&report);
        verdict::warn_of_other_content(&report, name.as_deref(), "signed");
        vec![report.info().clone()]
    };
    if !args.io.quiet {
        for info in &verified {
            verdict::name_sender(info, &[], &trusted);
        }
    }
    Ok(())
}

fn explain(error: DocumentError, args: &Verify, name: Option<&str>) -> Failure {
    if let DocumentError::Failed(error) = &error
        && let Some(claimed) = error.claimed_sender()
        && args.signer.is_empty()
        && args.signers.is_empty()
    {
        return no_signer(claimed).in_file(name);
    }
    let is_inside = matches!(error, DocumentError::InsideBinaryData);
    let may_be_signed_data = args.signature.is_none() && (is_inside || is_other_file(&error));
    let failure = explain::document(error, name);
    if !may_be_signed_data {
        return failure;
    }
    let signature = signature_beside(args.io.input.as_deref()).unwrap_or("SIGNATURE".into());
    let otherwise =
        if is_inside { "; or unpack it, or pick a message in it with --message 1" } else { "" };
    failure.hint(format!("if it has a separate signature, add --signature {signature}{otherwise}"))
}

/// Whether the input is no message, nor another program's.
fn is_other_file(error: &DocumentError) -> bool {
    use Diagnosis::{BinaryData, Gzip, Pdf, PlainText, RichText, Word, Zip};
    matches!(
        error,
        DocumentError::NoMessage(PlainText | BinaryData | RichText | Pdf | Word | Zip | Gzip)
            | DocumentError::TooLarge { .. }
    )
}

fn signature_beside(input: Option<&Path>) -> Option<String> {
    let path = real_path(input)?.with_added_extension("sig");
    let name = redact::path(&path);
    (path.is_file() && explain::needs_no_quotes(&name)).then_some(name)
}

fn no_signer(claimed: &PublicKey) -> Failure {
    let cause = format!(
        "no signer is expected, and anyone can make a valid signature; this one claims to be from {}",
        explain::spell(claimed)
    );
    Failure::usage(cause).hint(format!(
        "if you know that key, add --signer {}; or add --any-signer",
        Spelling::usual(claimed)
    ))
}

use saltpack::document::DocumentError;
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{KeyFile, KeychainError, parse_sender};
use saltpack::{Decryptor, PublicKey};

use crate::args::Decrypt;
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::keychain::Keys;
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::{explain, public_keys, verdict};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let name = input.file_name();
    let mut senders = public_keys::trusted("--sender", &args.sender, parse_sender)?.concat();
    let trusted =
        public_keys::lists(&args.senders, "a senders file", KeyFile::trusted_senders, &mut files)?;
    senders.extend(trusted.iter().map(PublicKey::from));
    let mut passphrases = Passphrases::new(&args.passphrases, &mut files)?;
    passphrases.is_announced = args.passphrase;
    let mut keys = Keys::load(args, &passphrases, &mut files)?;
    let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
    if args.paper_key {
        keys.ask_for_paper_key()?;
    }

    let mut decryptor = Decryptor::default().key_source(&keys.keychain).threads(args.io.threads());
    if !senders.is_empty() {
        decryptor = decryptor.require_senders(&senders);
    }
    if args.drafts {
        decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    }
    let mut document = input.into_document(&args.choice, args.strict);
    if output.is_terminal() {
        document = document.refuse_key_file();
    }
    let outcome = document.decrypt(&decryptor, &mut output);
    keys.show_notices(outcome.as_ref().err().and_then(missing_key), args.io.quiet);
    let report = outcome.map_err(|error| explain(error, &keys, name.as_deref()))?;
    output.commit()?;

    verdict::name_choice(&report);
    verdict::warn_of_key_file(&report, name.as_deref());
    if !senders.is_empty() {
        verdict::warn_of_other_content(&report, name.as_deref(), "from that sender");
    }
    if !args.io.quiet {
        verdict::name_sender(report.info(), &senders, &trusted);
    }
    Ok(())
}

fn missing_key(error: &DocumentError) -> Option<&KeychainError> {
    match error {
        DocumentError::Failed(error) => KeychainError::of(error),
        _ => None,
    }
}

fn explain(error: DocumentError, keys: &Keys<'_>, name: Option<&str>) -> Failure {
    if let Some(cause) = missing_key(&error) {
        return keys.explain(cause, name);
    }
    if matches!(error, DocumentError::NoCandidate(_)) {
        keys.warn_of_environment();
    }
    explain::document(error, name)
}

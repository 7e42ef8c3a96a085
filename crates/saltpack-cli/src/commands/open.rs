//! The commands that read messages.

use std::io;
use std::num::NonZeroUsize;
use std::sync::OnceLock;

use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::extract::Message;
use saltpack::keys::{Passphrase, Spelling, parse_sender, parse_signer};
use saltpack::{
    Decryptor, Error, ErrorKind, Inspector, MessageInfo, Mode, PublicKey, SharedKeyResolver,
    Verifier,
};

use crate::args::{Decrypt, IoArgs, Verify};
use crate::choice::{Job, Reasons};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::key_loader::SecretKeyFile;
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::{explain, key_loader, prompt, terminal};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let senders = key_loader::public_keys("--sender", &args.sender, parse_sender)?.concat();
    let passphrases = Passphrases::new(&args.passphrases, &mut files)?;
    let shared_keys = key_loader::shared_keys(&args.shared_key, &mut files)?;
    let mut keys = Vec::new();
    for path in &args.key {
        keys.extend(SecretKeyFile::read(path, &mut files)?.keys(&passphrases)?);
    }
    let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
    keys.extend(args.paper_key.then(prompt::paper_key).transpose()?);

    let asked = OnceLock::new();
    let ask_if_needed = |identifiers: &[&[u8]]| {
        if !identifiers.iter().any(|identifier| Passphrase::is_identifier(identifier)) {
            return Ok(Vec::new());
        }
        let passphrase = asked.get_or_init(|| passphrases.for_message());
        passphrase.as_ref().map_or(Ok(Vec::new()), |passphrase| passphrase.resolve(identifiers))
    };
    let mut decryptor = Decryptor::new(&keys).threads(args.io.threads());
    decryptor = shared_keys
        .into_iter()
        .fold(decryptor, |decryptor, (id, key)| decryptor.shared_key(id, key));
    if !senders.is_empty() {
        decryptor = decryptor.require_senders(&senders);
    }
    if args.drafts {
        decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    }

    let has_passphrase = args.passphrase || passphrases.is_general_file_unused();
    let with_passphrase = decryptor.clone().resolver(ask_if_needed);
    let explain = |error: Error| match (error.no_key(), asked.get()) {
        (_, Some(Err(no_passphrase))) => no_passphrase.clone(),
        (Some(_), Some(Ok(_))) => {
            passphrases.explain_wrong_for_message(Failure::new(if keys.is_empty() {
                "the passphrase is wrong"
            } else {
                "the passphrase is wrong, and no key fits"
            }))
        }
        (Some(no_key), None) => explain::no_key(no_key, &keys),
        (None, _) => error.into(),
    };
    let job = Job {
        number: args.choice.message.map(NonZeroUsize::get),
        judge: &|messages| judge_encrypted(&decryptor, has_passphrase, messages),
        open: &|source, sink| with_passphrase.copy(source, sink),
        explain: &explain,
    };
    let info = job.run(input, &mut output)?;
    output.commit()?;
    name_sender(&info, &senders, &args.io);
    Ok(())
}

/// To learn whether a passphrase fits would cost a password hash for each message, and would let
/// one document test many guesses. So such a message is considered if it may be the one meant.
fn judge_encrypted(decryptor: &Decryptor, has_passphrase: bool, messages: &[Message]) -> Reasons {
    let verdicts: Vec<_> = messages.iter().map(|message| decryptor.considers(message)).collect();
    let wants_passphrase = has_passphrase || verdicts.iter().all(Result::is_err);
    let reason = |(verdict, message): (Result<(), Error>, &Message)| {
        let error = verdict.err()?;
        let header = Inspector::new().classify(message.bytes());
        match error.kind() {
            ErrorKind::NoKey if header.is_ok_and(|header| explain::takes_passphrase(&header)) => {
                (!wants_passphrase).then(|| "no key fits, and no passphrase was given".into())
            }
            ErrorKind::NoKey => Some("no key fits".into()),
            _ => Some(error.to_string()),
        }
    };
    verdicts.into_iter().zip(messages).map(reason).collect()
}

pub fn verify(args: &Verify) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let signers = key_loader::public_keys("--signer", &args.signer, parse_signer)?;
    let verifier = if args.any_signer { Verifier::any_signer() } else { Verifier::new(&signers) };
    let verifier = verifier.threads(args.io.threads());
    let explain = |error: Error| match error.claimed_sender() {
        Some(claimed) if signers.is_empty() => no_signer(claimed),
        _ => error.into(),
    };

    let number = args.choice.message.map(NonZeroUsize::get);
    let mode =
        if args.signature.is_some() { Mode::DetachedSignature } else { Mode::AttachedSignature };
    let reason =
        |message: &Message| verifier.considers(message, mode).err().map(|error| error.to_string());
    let judge = &|messages: &[Message]| messages.iter().map(reason).collect();

    let info = if let Some(path) = &args.signature {
        let mut signature = Input::open_as(Some(path), "the signature", &args.io, &mut files)?;
        signature.read_terminal()?;
        let explain = &|error: Error| match error.kind() {
            ErrorKind::WrongSender | ErrorKind::WrongMode => explain(error),
            _ => Failure::new(format!("{}: {error}", crate::files::name_of(Some(path)))),
        };
        let job = Job { number, judge, open: &|source, _| verifier.detached(source), explain };
        job.run(signature, &mut io::sink())?.copy(input)?
    } else {
        let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
        let job = Job {
            number,
            judge,
            open: &|source, sink| verifier.copy(source, sink),
            explain: &explain,
        };
        let info = job.run(input, &mut output)?;
        output.commit()?;
        info
    };
    name_sender(&info, &[], &args.io);
    Ok(())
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

fn name_sender(info: &MessageInfo, expected: &[PublicKey], io: &IoArgs) {
    if !io.quiet {
        terminal::say(explain::sender(info.sender(), expected));
    }
}

//! The commands that read messages.

use std::io::IsTerminal;
use std::sync::OnceLock;

use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{Passphrase, SecretKey, Spelling, parse_sender, parse_signer};
use saltpack::{Decryptor, Error, ErrorKind, MessageInfo, PublicKey, SharedKeyResolver, Verifier};

use crate::args::{Decrypt, IoArgs, Verify};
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
    let mut decryptor =
        Decryptor::new(keys.iter().flat_map(SecretKey::decryption_keys)).threads(args.io.threads());
    decryptor = shared_keys
        .into_iter()
        .fold(decryptor, |decryptor, (id, key)| decryptor.shared_key(id, key));
    decryptor = decryptor.resolver(ask_if_needed);
    if !senders.is_empty() {
        decryptor = decryptor.require_senders(&senders);
    }
    if args.drafts {
        decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    }

    let opened = decryptor.copy(input, &mut output);
    drop(decryptor);
    let info = opened.map_err(|error| match (error.no_key(), asked.into_inner()) {
        (_, Some(Err(no_passphrase))) => no_passphrase,
        (Some(_), Some(Ok(_))) => {
            passphrases.explain_wrong_for_message(Failure::new(if keys.is_empty() {
                "the passphrase is wrong"
            } else {
                "the passphrase is wrong, and no key fits"
            }))
        }
        (Some(no_key), None) => explain::no_key(no_key, &keys),
        (None, _) => error.into(),
    })?;
    output.commit()?;
    name_sender(&info, &senders, &args.io);
    Ok(())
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

    let info = if let Some(path) = &args.signature {
        let file = files.open(Some(path), "the signature")?;
        let signature = match file.is_terminal() {
            true => verifier.detached(&prompt::text(&file, "the signature", args.io.quiet)?[..]),
            false => verifier.detached(file),
        };
        let signature = signature.map_err(|error| match error.kind() {
            ErrorKind::WrongSender | ErrorKind::WrongMode => explain(error),
            _ => Failure::new(format!("{}: {error}", crate::files::name_of(Some(path)))),
        })?;
        signature.copy(input)?
    } else {
        let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
        let info = verifier.copy(input, &mut output).map_err(explain)?;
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

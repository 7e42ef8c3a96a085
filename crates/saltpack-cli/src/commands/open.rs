//! The commands that read messages.

use std::sync::OnceLock;

use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{Passphrase, SecretKey, Spelling, parse_sender, parse_signer};
use saltpack::{Decryptor, Error, ErrorKind, MessageInfo, PublicKey, SharedKeyResolver, Verifier};

use crate::args::{Bulk, Decrypt, Verify};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::output::{Content, Output};
use crate::prompt::{self, Passphrases};
use crate::{explain, key_loader, terminal};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let mut files = Files::default();
    let senders = key_loader::public_keys("--sender", &args.sender, parse_sender)?.concat();
    let input = Input::open(&args.bulk, &mut files)?;
    let passphrases = Passphrases::new(&args.unlock, &mut files)?;
    let shared_keys = key_loader::shared_keys(&args.shared_key, &mut files)?;
    let mut keys = Vec::new();
    for path in &args.key {
        keys.extend(key_loader::secret_keys(path, &passphrases, &mut files)?);
    }
    let mut output = Output::open(args.bulk.output.as_deref(), Content::Plaintext, &files)?;
    keys.extend(args.paper_key.then(prompt::ask_paper_key).transpose()?);

    let asked = OnceLock::new();
    let ask_if_needed = |identifiers: &[&[u8]]| {
        if !identifiers.iter().any(|identifier| Passphrase::is_identifier(identifier)) {
            return Ok(Vec::new());
        }
        let passphrase = asked.get_or_init(|| passphrases.existing("the message"));
        passphrase.as_ref().map_or(Ok(Vec::new()), |passphrase| passphrase.resolve(identifiers))
    };
    let mut decryptor = Decryptor::new(keys.iter().flat_map(SecretKey::decryption_keys))
        .threads(args.bulk.threads());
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
        (Some(no_key), passphrase) => explain::no_key(no_key, &keys, passphrase.is_some()),
        (None, _) => error.into(),
    })?;
    output.commit()?;
    name_sender(&info, &senders, &args.bulk);
    Ok(())
}

pub fn verify(args: &Verify) -> Outcome {
    let mut files = Files::default();
    let signers = key_loader::public_keys("--signer", &args.signer, parse_signer)?;
    let verifier = if args.any_signer { Verifier::any_signer() } else { Verifier::new(&signers) };
    let verifier = verifier.threads(args.bulk.threads());
    let explain = |error: Error| match error.claimed_sender() {
        Some(claimed) if signers.is_empty() => no_signer(claimed),
        _ => error.into(),
    };

    let input = Input::open(&args.bulk, &mut files)?;
    let info = if let Some(path) = &args.signature {
        let signature = verifier.detached(files.open(Some(path), "the signature")?).map_err(
            |error| match error.kind() {
                ErrorKind::WrongSender | ErrorKind::WrongMode => explain(error),
                _ => Failure::new(format!("{}: {error}", crate::files::name_of(Some(path)))),
            },
        )?;
        signature.copy(input)?
    } else {
        let mut output = Output::open(args.bulk.output.as_deref(), Content::Plaintext, &files)?;
        let info = verifier.copy(input, &mut output).map_err(explain)?;
        output.commit()?;
        info
    };
    name_sender(&info, &[], &args.bulk);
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

fn name_sender(info: &MessageInfo, expected: &[PublicKey], bulk: &Bulk) {
    if !bulk.quiet {
        terminal::say(explain::sender(info.sender(), expected));
    }
}

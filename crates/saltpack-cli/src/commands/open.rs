//! The commands that read messages.

use std::cell::RefCell;
use std::io::{self, Read};
use std::num::NonZeroUsize;

use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::extract::Message;
use saltpack::keys::{KeyFile, Spelling, TrustedKey, parse_sender, parse_signer};
use saltpack::{Decryptor, Error, ErrorKind, Inspector, MessageInfo, Mode, PublicKey, Verifier};

use crate::args::{Decrypt, IoArgs, Verify};
use crate::choice::{Job, Sink};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::{Input, Recorder};
use crate::key_loader::SecretKeyFile;
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::unlock::Unlocker;
use crate::{explain, key_loader, prompt, public_keys, terminal};

pub fn decrypt(args: &Decrypt) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let mut senders = public_keys::parse_all("--sender", &args.sender, parse_sender)?.concat();
    let trusted =
        public_keys::lists(&args.senders, "a senders file", KeyFile::trusted_senders, &mut files)?;
    senders.extend(trusted.iter().map(PublicKey::from));
    let passphrases = Passphrases::new(&args.passphrases, &mut files)?;

    let mut decryptor = Decryptor::default().threads(args.io.threads());
    for (identifier, key) in key_loader::shared_keys(&args.shared_key, &mut files)? {
        decryptor = decryptor.shared_key(identifier, key);
    }
    if !senders.is_empty() {
        decryptor = decryptor.require_senders(&senders);
    }
    if args.drafts {
        decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    }
    let mut unlocker = Unlocker::new(decryptor, &passphrases);
    let has_other_keys = args.paper_key || !args.shared_key.is_empty();
    if args.key.is_empty() {
        // That key may be there for signing, and the message may need none.
        let added = SecretKeyFile::from_environment(&mut files)
            .and_then(|file| unlocker.add_files(file.as_slice(), false, args.io.quiet));
        unlocker.unusable_key = added.err();
    } else {
        let key_files = args.key.iter().map(|path| SecretKeyFile::read(path, &mut files));
        unlocker.add_files(
            &key_files.collect::<Outcome<Vec<_>>>()?,
            has_other_keys,
            args.io.quiet,
        )?;
    }
    let mut output = Output::open(args.io.output.as_deref(), Content::Plaintext, &files)?;
    if args.paper_key {
        unlocker.add_paper_key(prompt::paper_key()?);
    }

    let unlocker = RefCell::new(unlocker);
    let open = |source: &mut dyn Read, sink: Sink| {
        // The header is read ahead, so that several keys can be tried on it in turn.
        let mut start = Recorder { source, record: Vec::new() };
        let header = Inspector::new().classify(&mut start)?;
        unlocker.borrow_mut().prepare(&start.record, &header);
        unlocker.borrow().decryptor.copy(start.record.chain(start.source), sink)
    };
    let job = Job {
        number: args.choice.message.map(NonZeroUsize::get),
        judge: &|messages| unlocker.borrow_mut().judge(messages, args.passphrase),
        open: &open,
        explain: &|error| match error.no_key() {
            Some(no_key) => unlocker.borrow().explain(no_key),
            None => error.into(),
        },
    };
    let info = job.run(input, &mut output)?;
    output.commit()?;
    name_sender(&info, &senders, &trusted, &args.io);
    Ok(())
}

pub fn verify(args: &Verify) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let given = public_keys::parse_all("--signer", &args.signer, parse_signer)?;
    let trusted =
        public_keys::lists(&args.signers, "a signers file", KeyFile::trusted_signers, &mut files)?;
    let signers: Vec<_> =
        given.iter().map(PublicKey::from).chain(trusted.iter().map(PublicKey::from)).collect();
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
    name_sender(&info, &[], &trusted, &args.io);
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

fn name_sender(info: &MessageInfo, expected: &[PublicKey], trusted: &[TrustedKey], io: &IoArgs) {
    if !io.quiet {
        let name = info.sender().find_in(trusted).and_then(|trusted| trusted.name.as_ref());
        let listed = name.map_or(String::new(), |name| format!(", listed as {name}"));
        terminal::say(explain::sender(info.sender(), expected) + &listed);
    }
}

//! The commands that write messages.

use saltpack::keys::KeyFileKind;
use saltpack::stream::SealMode;
use saltpack::{Encryptor, Sealing, Signcryptor, Signer, Version};

use crate::args::{ArmorArgs, Encrypt, JobArgs, Sign, Signcrypt};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Batch, Content, Files, Input, Output, message_path, signature_path};
use crate::keys::{Author, Passphrases, SecretKeyFile, public, shared_keys};

pub fn encrypt(args: &Encrypt) -> Outcome {
    let has_file = args.passphrases.passphrase_file.is_some();
    let to_passphrase = args.passphrase || has_file;
    if to_passphrase && let Some(cause) = lacked_by_signcryption(args, "a passphrase") {
        return Err(Failure::usage(cause).hint(
            "to unlock a key, use --key-passphrase-file; to sign a message that has a passphrase, use `saltpack signcrypt --passphrase`",
        ));
    }
    check_passphrase_is_meant(has_file && !args.recipients.is_empty(), args.passphrase)?;
    require_recipient(to_passphrase || !args.recipients.is_empty(), "--passphrase")?;
    let mut job = Job::start(Action::Encrypt, &args.job, &args.armor)?;
    let passphrases = Passphrases::read(&args.passphrases, &mut job.files)?;
    let recipients = public::recipients(&args.recipients, &mut job.files)?;
    if to_passphrase {
        return job
            .run(|| Ok(Signcryptor::new(recipients).passphrase(&passphrases.new_for_message()?)?));
    }
    if public::has_post_quantum(&recipients) {
        if let Some(cause) = lacked_by_signcryption(args, "a post-quantum key") {
            return Err(Failure::new(cause).hint("to sign it, use `saltpack signcrypt -k FILE`"));
        }
        return job.run(|| Ok(Signcryptor::new(recipients)));
    }
    // A key in the environment would name a sender who meant to stay anonymous.
    let sender =
        args.key.as_ref().map(|path| SecretKeyFile::read(path, &mut job.files)).transpose()?;
    job.run(|| {
        let mut builder = Encryptor::new(recipients).version(args.format_version);
        if let Some(sender) = sender {
            builder = builder.sender(Author::load_secret(&sender, &passphrases)?.deniable_sender?);
        }
        Ok(if args.show_recipients { builder.show_recipients() } else { builder })
    })
}

/// A message to such a `recipient` is signcrypted, which lacks some of what `encrypt` offers.
fn lacked_by_signcryption(args: &Encrypt, recipient: &str) -> Option<String> {
    let cause = if args.key.is_some() {
        "cannot have a deniable sender"
    } else if args.show_recipients || args.format_version == Version::V1 {
        "is signcrypted, so it has no version 1 and shows no recipients"
    } else {
        return None;
    };
    Some(format!("a message to {recipient} {cause}"))
}

/// Beside a key or a recipient, the file may be meant for a key, whose passphrase must not open the message.
fn check_passphrase_is_meant(is_file_beside_key: bool, has_flag: bool) -> Outcome {
    if is_file_beside_key && !has_flag {
        return Err(Failure::usage("--passphrase-file would let its passphrase open the message")
            .hint(
                "to unlock a key, use --key-passphrase-file; only if the passphrase is for the message, add --passphrase",
            ));
    }
    Ok(())
}

pub fn signcrypt(args: &Signcrypt) -> Outcome {
    let has_file = args.passphrases.passphrase_file.is_some();
    let to_passphrase = args.passphrase || has_file;
    let to_keys = !args.recipients.is_empty() || !args.shared_key.is_empty();
    check_passphrase_is_meant(has_file && (to_keys || !args.anonymous), args.passphrase)?;
    require_recipient(to_keys || to_passphrase, "--passphrase")?;
    let mut job = Job::start(Action::Encrypt, &args.job, &args.armor)?;
    let passphrases = Passphrases::read(&args.passphrases, &mut job.files)?;
    let mut builder = Signcryptor::new(public::recipients(&args.recipients, &mut job.files)?);
    for (identifier, key) in shared_keys(&args.shared_key, &mut job.files)? {
        builder = builder.shared_key(identifier, key);
    }
    let hint = "-k FILE or --anonymous";
    let signer = (!args.anonymous)
        .then(|| SecretKeyFile::required(args.key.as_deref(), hint, &mut job.files))
        .transpose()?;
    job.run(|| {
        if let Some(signer) = signer {
            builder = builder.sender(Author::load(&signer, &passphrases)?.signer?);
        }
        if to_passphrase {
            builder = builder.passphrase(&passphrases.new_for_message()?)?;
        }
        Ok(builder)
    })
}

pub fn sign(args: &Sign) -> Outcome {
    let action = if args.detached { Action::SignDetached } else { Action::Sign };
    let mut job = Job::start(action, &args.job, &args.armor)?;
    let passphrases = Passphrases::for_keys_only(&args.passphrases, &mut job.files)?;
    let signer = SecretKeyFile::required(args.key.as_deref(), "-k FILE", &mut job.files)?;
    job.run(|| {
        let builder =
            Signer::new(Author::load(&signer, &passphrases)?.signer?).version(args.format_version);
        Ok(if args.detached { builder.detached() } else { builder })
    })
}

/// `others` are the flags that name a recipient, besides `-r` and `-R`.
pub fn require_recipient(has_recipient: bool, others: &str) -> Outcome {
    if !has_recipient {
        return Err(Failure::usage("the message has no recipient")
            .hint(format!("add -r KEY, -R FILE or {others}")));
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Encrypt,
    Sign,
    SignDetached,
}

struct Job<'a> {
    action: Action,
    args: &'a JobArgs,
    armor: &'a ArmorArgs,
    /// `None` with `--each`.
    input: Option<Input>,
    files: Files,
}

impl<'a> Job<'a> {
    fn start(action: Action, args: &'a JobArgs, armor: &'a ArmorArgs) -> Outcome<Self> {
        let mut job = Self { action, args, armor, input: None, files: Files::default() };
        if !args.each {
            let mut input = Input::open_as(args.io.input.as_deref(), "the input", &mut job.files)?;
            if action != Action::SignDetached
                && let Some(kind) = input.named_key_file()?
            {
                return Err(key_file_as_input(kind, action).in_file(input.name.as_deref()));
            }
            input.start_progress();
            job.input = Some(input);
        }
        Ok(job)
    }

    /// `build` may prompt, so it runs once, after a single output has been checked and any pasted input has
    /// been read.
    fn run<'k, M: SealMode<'k> + Sync>(
        self,
        build: impl FnOnce() -> Outcome<Sealing<M>>,
    ) -> Outcome {
        let Self { action, args, armor, input, files } = self;
        let build = || build().map(|builder| armor.apply(builder).threads(args.threads.count()));
        let content = if armor.is_armored() { Content::Public } else { Content::Binary };
        if let Some(mut input) = input {
            let output = Output::open(args.io.destination(), content, &files)?;
            input.read_terminal()?;
            return write(&build()?, input, output);
        }
        let batch = args.batch()?;
        let builder = build()?;
        let target_of = if action == Action::SignDetached { signature_path } else { message_path };
        batch.run(|path| {
            let mut input = Batch::open(path)?;
            // A folder of secrets may well have keys, but a public one is a recipient without its -R.
            if action != Action::SignDetached
                && input.named_key_file()? == Some(KeyFileKind::Public)
            {
                return Err(key_file_as_input(KeyFileKind::Public, action));
            }
            write(&builder, input, batch.output(&target_of(path), content, &files)?)
        })
    }
}

fn key_file_as_input(kind: KeyFileKind, action: Action) -> Failure {
    let (adjective, flag) = match (kind, action) {
        (KeyFileKind::Public, Action::Encrypt) => ("public", "-R"),
        (KeyFileKind::Public, _) => ("public", "-k"),
        _ => ("secret", "-k"),
    };
    Failure::new(format!("this is a {adjective} key file, and it would be the text of the message"))
        .hint(format!(
            "{flag} may be missing before it; to send a key on purpose, give it on standard input"
        ))
}

fn write<'k, M: SealMode<'k>>(builder: &Sealing<M>, input: Input, mut output: Output) -> Outcome {
    builder.copy(input, &mut output)?;
    output.commit()
}

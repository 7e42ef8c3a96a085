//! The commands that write messages.

use saltpack::keys::KeyFileKind;
use saltpack::stream::SealMode;
use saltpack::{Encryptor, Sealing, Signcryptor, Signer};

use crate::args::{
    ArmorArgs, EachArgs, Encrypt, FormatVersion, IoArgs, Sign, Signcrypt, ThreadArgs,
};
use crate::batch::{Batch, Inputs};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::key_loader::{self, SecretKeyFile};
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::public_keys;

pub fn encrypt(args: &Encrypt) -> Outcome {
    let has_file = args.passphrases.passphrase_file.is_some();
    let to_passphrase = args.passphrase || has_file;
    if to_passphrase && args.key.is_some() {
        return Err(Failure::usage("a message to a passphrase cannot have a deniable sender").hint(
            "to sign it, use `saltpack signcrypt --passphrase`; to unlock the key, use --key-passphrase-file",
        ));
    }
    check_passphrase_is_meant(has_file && !args.recipients.is_empty(), args.passphrase)?;
    require_recipient(to_passphrase || !args.recipients.is_empty(), "--passphrase")?;
    if to_passphrase && (args.show_recipients || args.format_version == FormatVersion::V1) {
        return Err(Failure::usage(
            "a message to a passphrase is signcrypted, so it has no version 1 and shows no recipients",
        ));
    }
    let mut job = Job::start(Action::Encrypt, &args.io, &args.threads, &args.each, &args.armor)?;
    let passphrases = Passphrases::new(&args.passphrases, &mut job.files)?;
    let recipients = public_keys::recipients(&args.recipients, &mut job.files)?;
    if to_passphrase {
        return job
            .run(|| Ok(Signcryptor::new(recipients).passphrase(&passphrases.new_for_message()?)?));
    }
    if public_keys::has_post_quantum(&recipients) {
        check_post_quantum(args)?;
        return job.run(|| Ok(Signcryptor::new(recipients)));
    }
    // A key in the environment would name a sender who meant to stay anonymous.
    let sender =
        args.key.as_ref().map(|path| SecretKeyFile::read(path, &mut job.files)).transpose()?;
    job.run(|| {
        let mut builder =
            Encryptor::new(recipients).version(saltpack::Version::from(args.format_version));
        if let Some(sender) = sender {
            builder = builder.sender(sender.deniable_sender(&passphrases)?);
        }
        Ok(if args.show_recipients { builder.show_recipients() } else { builder })
    })
}

/// Beside a key or a recipient, the file may be meant for a key, whose passphrase must not open the message.
fn check_passphrase_is_meant(is_file_beside_key: bool, has_flag: bool) -> Outcome {
    if is_file_beside_key && !has_flag {
        return Err(Failure::usage("--passphrase-file would let its passphrase open the message")
            .hint(
                "if you mean that, add --passphrase; to unlock a key, use --key-passphrase-file",
            ));
    }
    Ok(())
}

/// Such a message is signcrypted, which lacks some of what `encrypt` offers.
fn check_post_quantum(args: &Encrypt) -> Outcome {
    if args.key.is_some() {
        return Err(Failure::new("a message to a post-quantum key cannot have a deniable sender")
            .hint("sign it with `saltpack signcrypt -k FILE`, or leave -k out to stay anonymous"));
    }
    if args.show_recipients || args.format_version == FormatVersion::V1 {
        return Err(Failure::new(
            "a message to a post-quantum key is signcrypted, so it has no version 1 and shows no recipients",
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
    let mut job = Job::start(Action::Encrypt, &args.io, &args.threads, &args.each, &args.armor)?;
    let passphrases = Passphrases::new(&args.passphrases, &mut job.files)?;
    let mut builder = Signcryptor::new(public_keys::recipients(&args.recipients, &mut job.files)?);
    for (identifier, key) in key_loader::shared_keys(&args.shared_key, &mut job.files)? {
        builder = builder.shared_key(identifier, key);
    }
    let hint = "-k FILE or --anonymous";
    let signer = (!args.anonymous)
        .then(|| SecretKeyFile::required(args.key.as_deref(), hint, &mut job.files))
        .transpose()?;
    job.run(|| {
        if let Some(signer) = signer {
            builder = builder.sender(signer.signer(&passphrases)?);
        }
        if to_passphrase {
            builder = builder.passphrase(&passphrases.new_for_message()?)?;
        }
        Ok(builder)
    })
}

pub fn sign(args: &Sign) -> Outcome {
    let action = if args.detached { Action::SignDetached } else { Action::Sign };
    let mut job = Job::start(action, &args.io, &args.threads, &args.each, &args.armor)?;
    let passphrases = Passphrases::for_keys_only(&args.passphrases, &mut job.files)?;
    let signer = SecretKeyFile::required(args.key.as_deref(), "-k FILE", &mut job.files)?;
    job.run(|| {
        let builder = Signer::new(signer.signer(&passphrases)?).version(args.format_version.into());
        Ok(if args.detached { builder.detached() } else { builder })
    })
}

pub fn with_armor<M>(mut builder: Sealing<M>, args: &ArmorArgs) -> Sealing<M> {
    if args.armor {
        builder = builder.armor(true);
    }
    if let Some(brand) = &args.style.brand {
        builder = builder.brand(brand);
    }
    if let Some(columns) = args.style.wrap {
        builder = builder.wrap(columns);
    }
    builder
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
    io: &'a IoArgs,
    threads: usize,
    armor: &'a ArmorArgs,
    inputs: Inputs<'a>,
    files: Files,
}

impl<'a> Job<'a> {
    fn start(
        action: Action,
        io: &'a IoArgs,
        threads: &ThreadArgs,
        each: &'a EachArgs,
        armor: &'a ArmorArgs,
    ) -> Outcome<Self> {
        let mut files = Files::default();
        let inputs = if each.each {
            Inputs::Each(Batch::new(io, &each.more)?)
        } else {
            let mut input = Input::open_unread(io, &mut files)?;
            if action != Action::SignDetached
                && let Some(kind) = input.named_key_file()?
            {
                return Err(key_file_as_input(kind, action).in_file(input.file_name().as_deref()));
            }
            Inputs::One(input)
        };
        Ok(Self { action, io, threads: threads.count(), armor, inputs, files })
    }

    /// `build` may prompt, so it runs once, after a single output has been checked and any pasted input has
    /// been read.
    fn run<'k, M: SealMode<'k>>(self, build: impl FnOnce() -> Outcome<Sealing<M>>) -> Outcome {
        let Self { action, io, threads, armor, inputs, files } = self;
        let content = if armor.is_armored() { Content::Public } else { Content::Binary };
        match inputs {
            Inputs::One(mut input) => {
                let output = Output::open(io.destination(), content, &files)?;
                input.read_terminal()?;
                write(&with_armor(build()?, armor).threads(threads), input, output)
            }
            Inputs::Each(batch) => {
                let builder = with_armor(build()?, armor).threads(threads);
                let extension = if action == Action::SignDetached { "sig" } else { "saltpack" };
                batch.run(|path| {
                    let mut input = batch.open(path)?;
                    // A folder of secrets may well have keys, but a public one is a recipient without its -R.
                    if action != Action::SignDetached
                        && input.named_key_file()? == Some(KeyFileKind::Public)
                    {
                        return Err(key_file_as_input(KeyFileKind::Public, action));
                    }
                    let target = path.with_added_extension(extension);
                    write(&builder, input, batch.output(&target, content, &files)?)
                })
            }
        }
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

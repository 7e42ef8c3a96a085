//! The commands that write messages.

use saltpack::stream::engine::SealMode;
use saltpack::{Encryptor, Sealing, Signcryptor, Signer};

use crate::args::{
    ArmorArgs, EachArgs, Encrypt, FormatVersion, IoArgs, PassphraseArgs, Recipients, Sign,
    Signcrypt,
};
use crate::batch::{Batch, Inputs};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::key_loader::{self, SecretKeyFile};
use crate::output::{Content, Destination, Output};
use crate::passphrases::Passphrases;
use crate::slips::{self, Action};
use crate::{public_keys, terminal};

pub fn encrypt(args: &Encrypt) -> Outcome {
    // With `-k`, a passphrase file may be for that key alone.
    let may_be_for_key = args.key.is_some() && args.passphrases.key_passphrase_file.is_none();
    let to_passphrase =
        args.passphrase || (args.passphrases.passphrase_file.is_some() && !may_be_for_key);
    require_recipient(&args.recipients, to_passphrase, "--passphrase")?;
    if to_passphrase && (args.show_recipients || args.format_version == FormatVersion::V1) {
        return Err(Failure::usage(
            "a message to a passphrase is signcrypted, so it has no version 1 and shows no recipients",
        ));
    }
    let mut job = Job::start(&args.io, &args.each, &args.armor, &args.passphrases)?;
    let recipients = public_keys::recipients(&args.recipients, &mut job.files)?;
    if public_keys::has_post_quantum(&recipients) && !to_passphrase {
        check_post_quantum(args)?;
        return job.run(Action::Encrypt, |_| {
            if public_keys::are_several(&recipients) {
                warn_of_no_signature("use `saltpack signcrypt -k FILE`", false);
            }
            Ok(Signcryptor::new(recipients))
        });
    }
    // A key in the environment would name a sender who meant to stay anonymous.
    let sender =
        args.key.as_ref().map(|path| SecretKeyFile::read(path, &mut job.files)).transpose()?;

    if to_passphrase {
        return job.run(Action::Encrypt, |passphrases| {
            let mut builder = Signcryptor::new(&recipients);
            if let Some(sender) = sender {
                builder = builder.sender(sender.signer(passphrases)?);
                note_signature("-k", args.io.quiet);
            } else if !recipients.is_empty() {
                warn_of_no_signature("add -k FILE", true);
            }
            Ok(builder.passphrase(&passphrases.new_for_message()?)?)
        });
    }
    job.run(Action::Encrypt, |passphrases| {
        let mut builder =
            Encryptor::new(recipients).version(saltpack::Version::from(args.format_version));
        if let Some(sender) = sender {
            builder = builder.sender(sender.one_key(passphrases)?);
        }
        if passphrases.is_general_file_unused() && !args.io.quiet {
            terminal::say(
                "the key needs no passphrase; to encrypt to the one in the file, add --passphrase",
            );
        }
        Ok(if args.show_recipients { builder.show_recipients() } else { builder })
    })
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
    require_recipient(&args.recipients, !args.shared_key.is_empty(), "--shared-key FILE")?;
    let mut job = Job::start(&args.io, &args.each, &args.armor, &args.passphrases)?;
    let recipients = public_keys::recipients(&args.recipients, &mut job.files)?;
    let has_several = public_keys::are_several(&recipients) || !args.shared_key.is_empty();
    if args.anonymous && has_several && public_keys::has_post_quantum(&recipients) {
        warn_of_no_signature("replace --anonymous with -k FILE", false);
    }
    let mut builder = Signcryptor::new(recipients);
    for (identifier, key) in key_loader::shared_keys(&args.shared_key, &mut job.files)? {
        builder = builder.shared_key(identifier, key);
    }
    let hint = "-k FILE or --anonymous";
    let signer = (!args.anonymous)
        .then(|| SecretKeyFile::required(args.key.as_deref(), hint, &mut job.files))
        .transpose()?;
    job.run(Action::Encrypt, |passphrases| match signer {
        Some(signer) => Ok(builder.sender(signer.signer(passphrases)?)),
        None => Ok(builder),
    })
}

pub fn sign(args: &Sign) -> Outcome {
    let mut job = Job::start(&args.io, &args.each, &args.armor, &args.passphrases)?;
    let signer = SecretKeyFile::required(args.key.as_deref(), "-k FILE", &mut job.files)?;
    let action = if args.detached { Action::SignDetached } else { Action::Sign };
    job.run(action, |passphrases| {
        let builder = Signer::new(signer.signer(passphrases)?).version(args.format_version.into());
        Ok(if args.detached { builder.detached() } else { builder })
    })
}

pub fn note_signature(flag: &str, is_quiet: bool) {
    if !is_quiet {
        terminal::say(format_args!(
            "with a passphrase, {flag} signs the message, so its sender cannot deny it"
        ));
    }
}

pub fn warn_of_no_signature(remedy: &str, has_passphrase: bool) {
    let holder = if has_passphrase { " and the passphrase's holder" } else { "" };
    terminal::warn(format_args!(
        "the message is not signed, so any recipient can replace the text that the others{holder} \
         will read; {remedy} to sign it"
    ));
}

pub fn with_armor<M>(mut builder: Sealing<M>, args: &ArmorArgs) -> Sealing<M> {
    if args.armor {
        builder = builder.armor(true);
    }
    if let Some(brand) = &args.brand {
        builder = builder.brand(brand);
    }
    if let Some(columns) = args.wrap {
        builder = builder.wrap(columns);
    }
    builder
}

pub fn require_recipient(recipients: &Recipients, has_other: bool, other: &str) -> Outcome {
    if recipients.recipient.is_empty() && recipients.recipients_file.is_empty() && !has_other {
        return Err(Failure::usage("the message has no recipient")
            .hint(format!("add -r KEY, -R FILE or {other}")));
    }
    Ok(())
}

struct Job<'a> {
    io: &'a IoArgs,
    armor: &'a ArmorArgs,
    inputs: Inputs<'a>,
    passphrases: Passphrases,
    files: Files,
}

impl<'a> Job<'a> {
    fn start(
        io: &'a IoArgs,
        each: &'a EachArgs,
        armor: &'a ArmorArgs,
        passphrases: &PassphraseArgs,
    ) -> Outcome<Self> {
        let mut files = Files::default();
        let inputs = if each.each {
            Inputs::Each(Batch::new(io, &each.more)?)
        } else {
            Inputs::One(Input::open_unread(io, &mut files)?)
        };
        let passphrases = Passphrases::new(passphrases, &mut files)?;
        Ok(Self { io, armor, inputs, passphrases, files })
    }

    /// `build` may prompt, so it runs once, after a single output has been checked and any pasted input has
    /// been read.
    fn run<'k, M: SealMode<'k>>(
        self,
        action: Action,
        build: impl FnOnce(&Passphrases) -> Outcome<Sealing<M>>,
    ) -> Outcome {
        let Self { io, armor, inputs, passphrases, files } = self;
        let content = if armor.is_armored() { Content::Public } else { Content::Binary };
        match inputs {
            Inputs::One(mut input) => {
                let output = Output::open(io.destination(), content, &files)?;
                input.read_terminal()?;
                let builder = with_armor(build(&passphrases)?, armor).threads(io.threads());
                write(&builder, input, output, action)
            }
            Inputs::Each(batch) => {
                let builder = with_armor(build(&passphrases)?, armor).threads(io.threads());
                let extension = if action == Action::SignDetached { "sig" } else { "saltpack" };
                batch.run(|path| {
                    let input = batch.open(path)?;
                    let target = path.with_added_extension(extension);
                    write(
                        &builder,
                        input,
                        Output::open(Destination::New(&target), content, &files)?,
                        action,
                    )
                })
            }
        }
    }
}

fn write<'k, M: SealMode<'k>>(
    builder: &Sealing<M>,
    mut input: Input,
    mut output: Output,
    action: Action,
) -> Outcome {
    input.keep_start();
    builder.copy(&mut input, &mut output)?;
    slips::check(&input, &output, action)?;
    output.commit()
}

//! The commands that write messages.

use saltpack::stream::engine::SealMode;
use saltpack::{Encryptor, Sealing, Signcryptor, Signer};

use crate::args::{Bulk, Encrypt, FormatVersion, Recipients, Sign, Signcrypt, Text, Unlock};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::output::{Content, Output};
use crate::prompt::Passphrases;
use crate::{key_loader, terminal};

pub fn encrypt(args: &Encrypt) -> Outcome {
    // With `-k`, a passphrase file may be for that key alone.
    let to_passphrase =
        args.passphrase || (args.unlock.passphrase_file.is_some() && args.key.is_none());
    require_recipient(&args.recipients, to_passphrase, "--passphrase")?;
    if to_passphrase && (args.show_recipients || args.format_version == FormatVersion::V1) {
        return Err(Failure::usage(
            "a message to a passphrase is signcrypted, so it has no version 1 and shows no recipients",
        ));
    }
    let (mut job, passphrases) = Job::start(&args.bulk, &args.text, &args.unlock)?;
    let recipients = key_loader::recipients(&args.recipients, &mut job.files)?;

    if to_passphrase {
        let mut builder = Signcryptor::new(recipients);
        if let Some(path) = &args.key {
            builder = builder.sender(key_loader::signing_key(path, &passphrases, &mut job.files)?);
            if !args.bulk.quiet {
                terminal::say(
                    "with a passphrase, -k signs the message, so its sender cannot deny it",
                );
            }
        }
        return job.run(|| Ok(builder.passphrase(&passphrases.choose("the message")?)?));
    }
    let mut builder =
        Encryptor::new(recipients).version(saltpack::Version::from(args.format_version));
    if let Some(path) = &args.key {
        let key = key_loader::one_secret_key(path, &passphrases, &mut job.files)?;
        builder = builder.sender(key.box_key().map_err(Failure::new)?.clone());
    }
    if passphrases.is_file_unused() && !args.bulk.quiet {
        terminal::say(
            "the key needs no passphrase; to encrypt to the one in the file, add --passphrase",
        );
    }
    job.run(|| Ok(if args.show_recipients { builder.show_recipients() } else { builder }))
}

pub fn signcrypt(args: &Signcrypt) -> Outcome {
    require_recipient(&args.recipients, !args.shared_key.is_empty(), "--shared-key FILE")?;
    let (mut job, passphrases) = Job::start(&args.bulk, &args.text, &args.unlock)?;
    let mut builder = Signcryptor::new(key_loader::recipients(&args.recipients, &mut job.files)?);
    for (identifier, key) in key_loader::shared_keys(&args.shared_key, &mut job.files)? {
        builder = builder.shared_key(identifier, key);
    }
    if let Some(path) = &args.key {
        builder = builder.sender(key_loader::signing_key(path, &passphrases, &mut job.files)?);
    }
    job.run(|| Ok(builder))
}

pub fn sign(args: &Sign) -> Outcome {
    let (mut job, passphrases) = Job::start(&args.bulk, &args.text, &args.unlock)?;
    let key = key_loader::signing_key(&args.key, &passphrases, &mut job.files)?;
    let builder = Signer::new(key).version(args.format_version.into());
    job.run(|| Ok(if args.detached { builder.detached() } else { builder }))
}

fn require_recipient(recipients: &Recipients, has_other: bool, other: &str) -> Outcome {
    if recipients.recipient.is_empty() && recipients.recipients_file.is_empty() && !has_other {
        return Err(Failure::usage("the message has no recipient")
            .hint(format!("add -r KEY, -R FILE or {other}")));
    }
    Ok(())
}

struct Job<'a> {
    bulk: &'a Bulk,
    text: &'a Text,
    input: Input,
    files: Files,
}

impl<'a> Job<'a> {
    fn start(bulk: &'a Bulk, text: &'a Text, unlock: &Unlock) -> Outcome<(Self, Passphrases)> {
        let mut files = Files::default();
        let input = Input::open(bulk, &mut files)?;
        let passphrases = Passphrases::new(unlock, &mut files)?;
        Ok((Self { bulk, text, input, files }, passphrases))
    }

    /// `build` may ask for a new passphrase, so it runs once the output is known to be fit.
    fn run<'k, M: SealMode<'k>>(self, build: impl FnOnce() -> Outcome<Sealing<M>>) -> Outcome {
        let Self { bulk, text, input, files } = self;
        let content = if text.is_armored() { Content::Public } else { Content::Binary };
        let mut output = Output::open(bulk.output.as_deref(), content, &files)?;
        let mut builder = build()?.armor(text.armor).threads(bulk.threads());
        builder = text.brand.iter().fold(builder, Sealing::brand);
        builder = text.wrap.into_iter().fold(builder, Sealing::wrap);
        builder.copy(input, &mut output)?;
        output.commit()
    }
}

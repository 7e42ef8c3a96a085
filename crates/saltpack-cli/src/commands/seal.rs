//! The commands that write messages.

use saltpack::stream::engine::SealMode;
use saltpack::{Encryptor, Sealing, Signcryptor, Signer};

use crate::args::{
    ArmorArgs, Encrypt, FormatVersion, IoArgs, PassphraseArgs, Recipients, Sign, Signcrypt,
};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::key_loader::{self, SecretKeyFile};
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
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
    let mut job = Job::start(&args.io, &args.armor, &args.passphrases)?;
    let recipients = public_keys::recipients(&args.recipients, &mut job.files)?;
    // A key in the environment would name a sender who meant to stay anonymous.
    let sender =
        args.key.as_ref().map(|path| SecretKeyFile::read(path, &mut job.files)).transpose()?;
    let note = |text| (!args.io.quiet).then(|| terminal::say(text));

    if to_passphrase {
        return job.run(|passphrases| {
            let mut builder = Signcryptor::new(&recipients);
            if let Some(sender) = sender {
                builder = builder.sender(sender.signer(passphrases)?);
                note("with a passphrase, -k signs the message, so its sender cannot deny it");
            } else if !recipients.is_empty() {
                terminal::warn(
                    "the message is not signed, so any recipient can replace the text that the others \
                     and the passphrase's holder will read; add -k FILE to sign it",
                );
            }
            Ok(builder.passphrase(&passphrases.new_for_message()?)?)
        });
    }
    job.run(|passphrases| {
        let mut builder =
            Encryptor::new(recipients).version(saltpack::Version::from(args.format_version));
        if let Some(sender) = sender {
            builder = builder.sender(sender.one_key(passphrases)?);
        }
        if passphrases.is_general_file_unused() {
            note(
                "the key needs no passphrase; to encrypt to the one in the file, add --passphrase",
            );
        }
        Ok(if args.show_recipients { builder.show_recipients() } else { builder })
    })
}

pub fn signcrypt(args: &Signcrypt) -> Outcome {
    require_recipient(&args.recipients, !args.shared_key.is_empty(), "--shared-key FILE")?;
    let mut job = Job::start(&args.io, &args.armor, &args.passphrases)?;
    let mut builder = Signcryptor::new(public_keys::recipients(&args.recipients, &mut job.files)?);
    for (identifier, key) in key_loader::shared_keys(&args.shared_key, &mut job.files)? {
        builder = builder.shared_key(identifier, key);
    }
    let hint = "-k FILE or --anonymous";
    let signer = (!args.anonymous)
        .then(|| SecretKeyFile::required(args.key.as_deref(), hint, &mut job.files))
        .transpose()?;
    job.run(|passphrases| match signer {
        Some(signer) => Ok(builder.sender(signer.signer(passphrases)?)),
        None => Ok(builder),
    })
}

pub fn sign(args: &Sign) -> Outcome {
    let mut job = Job::start(&args.io, &args.armor, &args.passphrases)?;
    let signer = SecretKeyFile::required(args.key.as_deref(), "-k FILE", &mut job.files)?;
    job.run(|passphrases| {
        let builder = Signer::new(signer.signer(passphrases)?).version(args.format_version.into());
        Ok(if args.detached { builder.detached() } else { builder })
    })
}

fn require_recipient(recipients: &Recipients, has_other: bool, other: &str) -> Outcome {
    if recipients.recipient.is_empty() && recipients.recipients_file.is_empty() && !has_other {
        return Err(Failure::usage("the message has no recipient")
            .hint(format!("add -r KEY, -R FILE or {other}")));
    }
    Ok(())
}

struct Job<'a> {
    io: &'a IoArgs,
    armor: &'a ArmorArgs,
    input: Input,
    passphrases: Passphrases,
    files: Files,
}

impl<'a> Job<'a> {
    fn start(io: &'a IoArgs, armor: &'a ArmorArgs, passphrases: &PassphraseArgs) -> Outcome<Self> {
        let mut files = Files::default();
        let input = Input::open_unread(io, &mut files)?;
        let passphrases = Passphrases::new(passphrases, &mut files)?;
        Ok(Self { io, armor, input, passphrases, files })
    }

    /// `build` may prompt, so it runs after the output has been checked and any pasted input has been
    /// read.
    fn run<'k, M: SealMode<'k>>(
        self,
        build: impl FnOnce(&Passphrases) -> Outcome<Sealing<M>>,
    ) -> Outcome {
        let Self { io, armor, mut input, passphrases, files } = self;
        let content = if armor.is_armored() { Content::Public } else { Content::Binary };
        let mut output = Output::open(io.output.as_deref(), content, &files)?;
        input.read_terminal()?;
        let mut builder = build(&passphrases)?.armor(armor.armor).threads(io.threads());
        builder = armor.brand.iter().fold(builder, Sealing::brand);
        builder = armor.wrap.into_iter().fold(builder, Sealing::wrap);
        builder.copy(input, &mut output)?;
        output.commit()
    }
}

//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};
use saltpack::Sealing;

use super::values::{brand, columns};
use crate::diagnostics::Outcome;
use crate::files::{Batch, Destination, Existing, Report};

#[derive(Debug, Args)]
pub struct IoArgs {
    /// The file to read [default: standard input]
    #[arg(index = 1)]
    pub input: Option<PathBuf>,
    /// The file to write, which appears only on success [default: standard output]
    #[arg(short, long, value_name = "FILE", display_order = 50)]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub overwrite: OverwriteArgs,
    /// Hide progress and notes
    #[arg(short, long, display_order = 61)]
    quiet: bool,
}

impl IoArgs {
    pub fn destination(&self) -> Destination<'_> {
        Destination::given(self.output.as_deref(), self.overwrite.existing())
    }

    /// The first input, which may be `-`, and `more`.
    pub fn inputs<'a>(&'a self, more: &'a [PathBuf]) -> Vec<&'a Path> {
        let first = self.input.as_deref().unwrap_or(Path::new("-"));
        [first].into_iter().chain(more.iter().map(PathBuf::as_path)).collect()
    }
}

#[derive(Debug, Args)]
pub struct OverwriteArgs {
    /// Replace a file that has content, unless it is an input or holds a secret key
    #[arg(long, overrides_with = "no_clobber", display_order = 51)]
    overwrite: bool,
    /// Replace no file that has content; the default, and the opposite of --overwrite
    #[arg(long, overrides_with = "overwrite", display_order = 51)]
    no_clobber: bool,
}

impl OverwriteArgs {
    pub fn existing(&self) -> Existing {
        if self.overwrite { Existing::Overwrite } else { Existing::Keep }
    }

    /// `None` without either flag.
    pub fn given(&self) -> Option<Existing> {
        (self.overwrite || self.no_clobber).then(|| self.existing())
    }
}

#[derive(Debug, Args)]
pub struct ThreadArgs {
    /// The number of worker threads [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), display_order = 60)]
    threads: Option<u16>,
}

impl ThreadArgs {
    /// As the library counts them, where 0 is its default.
    pub fn count(&self) -> usize {
        self.threads.unwrap_or(0).into()
    }
}

// For a command that takes one input, or several with `--each`.
#[derive(Debug, Args)]
pub struct JobArgs {
    #[command(flatten)]
    pub io: IoArgs,
    /// More files to read, with --each
    #[arg(index = 2, value_name = "MORE")]
    pub more: Vec<PathBuf>,
    /// Encrypt each input FILE to a new FILE.saltpack
    #[arg(long, requires = "input", conflicts_with = "output", display_order = 52)]
    pub each: bool,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

impl JobArgs {
    pub fn inputs(&self) -> Vec<&Path> {
        self.io.inputs(&self.more)
    }

    pub fn batch(&self) -> Outcome<Batch<'_>> {
        Batch::new(self.inputs(), self.io.overwrite.existing(), self.threads.count())
    }

    /// Opens the file of `--report`, which must not be one of `other_files`.
    pub fn report(
        &self,
        path: Option<&Path>,
        other_files: impl Iterator<Item = PathBuf>,
    ) -> Outcome<Report<'_>> {
        let Some(path) = path else { return Ok(Report::default()) };
        let existing = self.io.overwrite.given();
        Report::open(path, existing, self.inputs(), other_files, self.io.destination())
    }
}

#[derive(Debug, Args)]
pub struct ArmorArgs {
    /// Write text that can be pasted (armor) instead of binary
    #[arg(short, long, display_order = 40)]
    armor: bool,
    #[command(flatten)]
    style: ArmorStyle,
}

#[derive(Debug, Args)]
pub struct ArmorStyle {
    /// Put an application's name in the armor's header; implies --armor
    #[arg(long, value_name = "NAME", value_parser = brand, display_order = 41)]
    pub brand: Option<String>,
    /// Wrap the armor at this width, or 0 for a single line; implies --armor
    #[arg(long, value_name = "COLUMNS", value_parser = columns, display_order = 42)]
    pub wrap: Option<usize>,
}

impl ArmorArgs {
    pub fn is_armored(&self) -> bool {
        self.armor || self.style.brand.is_some() || self.style.wrap.is_some()
    }

    pub fn apply<M>(&self, mut builder: Sealing<M>) -> Sealing<M> {
        if self.armor {
            builder = builder.armor(true);
        }
        if let Some(brand) = &self.style.brand {
            builder = builder.brand(brand);
        }
        if let Some(columns) = self.style.wrap {
            builder = builder.wrap(columns);
        }
        builder
    }
}

// For a command that reads or writes an encrypted message.
#[derive(Debug, Args)]
pub struct PassphraseArgs {
    /// Read the message's passphrase from this file; beside a key or a recipient, add --passphrase
    #[arg(long, value_name = "FILE", display_order = 30)]
    pub passphrase_file: Option<PathBuf>,
    /// Read the passphrase of a key from this file instead of prompting
    #[arg(long, value_name = "FILE", display_order = 31)]
    pub key_passphrase_file: Option<PathBuf>,
}

// For a command whose only passphrase is a key's.
#[derive(Debug, Args)]
pub struct KeyPassphraseArgs {
    /// Read the passphrase of the key from this file instead of prompting
    #[arg(long, visible_alias = "passphrase-file", value_name = "FILE", display_order = 31)]
    pub key_passphrase_file: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct ChoiceArgs {
    /// Use message N of the input, as numbered by `inspect`, whatever else the input holds
    #[arg(long, value_name = "N", display_order = 35)]
    pub message: Option<NonZeroUsize>,
}

#[derive(Debug, Args)]
pub struct Recipients {
    /// Encrypt to this public key; can be repeated
    #[arg(short, long, value_name = "KEY")]
    pub recipient: Vec<String>,
    /// Encrypt to the public keys in this file; can be repeated
    #[arg(short = 'R', long, value_name = "FILE")]
    pub recipients_file: Vec<PathBuf>,
    /// Leave out the keys in such a file that saltpack cannot use, as in one person's list from GitHub
    #[arg(long)]
    pub skip_unusable: bool,
}

impl Recipients {
    pub fn is_empty(&self) -> bool {
        self.recipient.is_empty() && self.recipients_file.is_empty()
    }
}

// The keys that open a message, and whom it must be from.
#[derive(Debug, Args)]
#[command(mut_arg("passphrase_file", |flag| flag.help("Read the message's passphrase from this file; it is never tried on a key")))]
pub struct OpeningArgs {
    /// Try the secret keys in this file; can be repeated [default, if no other key or passphrase is named: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Vec<PathBuf>,
    /// Try the shared keys in this file, IDENTIFIER:KEY in hex; can be repeated
    #[arg(long, value_name = "FILE")]
    pub shared_key: Vec<PathBuf>,
    /// Ask for a Keybase paper key, and try it
    #[arg(long)]
    pub paper_key: bool,
    /// Try the X25519 keys of gpg-agent, on a card or on disk, or only this one; they come after any others
    #[arg(long, value_name = "KEYGRIP", require_equals = true)]
    pub gpg_agent: Option<Option<String>>,
    /// Accept only messages from this public key; can be repeated
    #[arg(long, value_name = "KEY")]
    pub sender: Vec<String>,
    /// Accept only messages from the public keys in this file; can be repeated
    #[arg(long, value_name = "FILE")]
    pub senders: Vec<PathBuf>,
    /// The message has a passphrase, so do not try the key in the environment
    #[arg(long)]
    pub passphrase: bool,
    /// Also decrypt the two obsolete drafts, January 2016 and Sillybox; Sillybox does not authenticate the sender
    #[arg(long)]
    pub drafts: bool,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
}

impl OpeningArgs {
    /// All the files that these flags name.
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let lists = [&self.key, &self.shared_key, &self.senders].into_iter().flatten();
        lists.chain(&self.passphrases.passphrase_file).chain(&self.passphrases.key_passphrase_file)
    }
}

// For `reencrypt` and `edit`.
#[derive(Debug, Args)]
#[command(group = ArgGroup::new("author").args(["from", "sign"]).multiple(true))]
pub struct RewriteArgs {
    #[command(flatten)]
    pub opening: OpeningArgs,
    #[command(flatten)]
    pub recipients: Recipients,
    /// Ask for a passphrase that opens the new message
    #[arg(long)]
    pub new_passphrase: bool,
    /// Read the passphrase of the new message from this file
    #[arg(long, value_name = "FILE")]
    pub new_passphrase_file: Option<PathBuf>,
    /// The new sender's key file; only its own messages are accepted, unless you name other senders [default: anonymous]
    #[arg(long, value_name = "KEY_FILE")]
    pub from: Option<PathBuf>,
    /// Sign the new message, with the key in --from or else the one in -k
    #[arg(long)]
    pub sign: bool,
    /// Let --from or --sign adopt a message from anyone, even a planted one
    #[arg(long, requires = "author", conflicts_with_all = ["sender", "senders"])]
    pub any_sender: bool,
    /// Replace a file even if that loses its sender's proof, its post-quantum secrecy or your access, or leaves a hard link with the old message
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

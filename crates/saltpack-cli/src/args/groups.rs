//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use crate::output::{Destination, Existing};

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
    pub quiet: bool,
}

#[derive(Debug, Args)]
pub struct OverwriteArgs {
    /// Replace a file that has content, unless it is an input or holds a secret key
    #[arg(long, overrides_with = "no_clobber", display_order = 51)]
    pub overwrite: bool,
    /// Replace no file that has content; the default, and the opposite of --overwrite
    #[arg(long, overrides_with = "overwrite", display_order = 51)]
    pub no_clobber: bool,
}

#[derive(Debug, Args)]
pub struct ArmorArgs {
    /// Write text that can be pasted (armor) instead of binary
    #[arg(short, long, display_order = 40)]
    pub armor: bool,
    #[command(flatten)]
    pub style: ArmorStyle,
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

// For a command that reads or writes an encrypted message. Each has its own help for the first flag.
#[derive(Debug, Args)]
pub struct PassphraseArgs {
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

#[derive(Debug, Args)]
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
}

#[derive(Debug, Args)]
pub struct EachArgs {
    /// More files to read, with --each
    #[arg(index = 2, value_name = "MORE")]
    pub more: Vec<PathBuf>,
    /// Take each input on its own, and write a new file beside it
    #[arg(long, requires = "input", conflicts_with = "output", display_order = 52)]
    pub each: bool,
}

fn any_armor() -> saltpack::armor::Armor {
    saltpack::armor::Armor::new(saltpack::armor::MessageType::Encrypted)
}

fn brand(text: &str) -> Result<String, Box<dyn std::error::Error + Send + Sync>> {
    if text.bytes().all(|byte| byte.is_ascii_hexdigit()) && matches!(text.len(), 64 | 128) {
        return Err("this looks like a key, and anyone can read a brand".into());
    }
    Ok(any_armor().brand(text).map(|_| text.to_owned())?)
}

fn columns(text: &str) -> Result<usize, Box<dyn std::error::Error + Send + Sync>> {
    let columns = text.parse()?;
    Ok(any_armor().wrap(columns).map(|_| columns)?)
}

impl IoArgs {
    pub fn destination(&self) -> Destination<'_> {
        Destination::given(self.output.as_deref(), self.overwrite.existing())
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

impl OverwriteArgs {
    pub fn existing(&self) -> Existing {
        if self.overwrite { Existing::Overwrite } else { Existing::Keep }
    }
}

impl Recipients {
    pub fn is_empty(&self) -> bool {
        self.recipient.is_empty() && self.recipients_file.is_empty()
    }
}

impl ArmorArgs {
    pub fn is_armored(&self) -> bool {
        self.armor || self.style.brand.is_some() || self.style.wrap.is_some()
    }
}

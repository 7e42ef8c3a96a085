//! The command line. Its comments are the help, the man pages and the completions.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} ({})", env!("CARGO_PKG_VERSION"), saltpack::crypto::BACKEND));

const EXAMPLES: &str = "\
Examples:
  saltpack keygen -o me.key
  saltpack encrypt -r kex1... -k me.key -a -o letter.txt letter
  saltpack decrypt -k me.key letter.txt

Exit status: 0 on complete success, 2 for wrong usage, 1 otherwise.";

const SPELLINGS: &str = "\
kex1... is an Ed25519 key. Share this one: people can encrypt to it and verify with it.
kbx1... is an X25519 key, which cannot verify signatures. The sender of an encrypted
message is shown in this form, and `--as kbx` converts their kex1... or SSH key to it.";

/// Encrypt, decrypt, sign and verify saltpack messages, the format that Keybase uses
#[derive(Debug, Parser)]
#[command(name = "saltpack", bin_name = "saltpack", version = VERSION.as_str(), after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Make a new key, which both signs and decrypts
    Keygen(Keygen),
    /// Print the public key of a key file, or convert a public key
    Pubkey(Pubkey),
    /// Add, change or remove the passphrase of a key file
    Passwd(Passwd),
    /// Encrypt, anonymously or as a deniable sender
    Encrypt(Encrypt),
    /// Encrypt and sign, as Keybase does
    Signcrypt(Signcrypt),
    /// Decrypt an encrypted or signcrypted message
    Decrypt(Decrypt),
    /// Write a signed message or a detached signature
    Sign(Sign),
    /// Verify a signed message or a detached signature
    Verify(Verify),
    /// Convert a binary message to text (armor)
    Armor(Armor),
    /// Convert armor to binary, without checking the message
    Dearmor(IoArgs),
    /// Show what a message claims to be, without a key or any verification
    Inspect(Inspect),
    /// Print the completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages
    Manpages {
        /// The folder to write them to
        folder: PathBuf,
    },
}

#[derive(Debug, Args)]
pub struct IoArgs {
    /// The file to read [default: standard input]
    pub input: Option<PathBuf>,
    /// The file to write, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "FILE", display_order = 50)]
    pub output: Option<PathBuf>,
    /// The number of worker threads [default: one for each core, up to 8]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), display_order = 60)]
    pub threads: Option<u16>,
    /// Hide progress and notes; warnings and errors are still shown
    #[arg(short, long, display_order = 61)]
    pub quiet: bool,
}

#[derive(Debug, Args)]
pub struct ArmorArgs {
    /// Write text that can be pasted (armor) instead of binary
    #[arg(short, long, display_order = 40)]
    pub armor: bool,
    /// Put an application's name in the armor's header; implies --armor
    #[arg(long, value_name = "NAME", value_parser = brand, display_order = 41)]
    pub brand: Option<String>,
    /// Wrap the armor at this width, or 0 for a single line; implies --armor
    #[arg(long, value_name = "COLUMNS", value_parser = columns, display_order = 42)]
    pub wrap: Option<usize>,
}

#[derive(Debug, Args)]
pub struct PassphraseArgs {
    /// Read a passphrase from this file instead of prompting; encrypt and decrypt also use it for the message
    #[arg(long, value_name = "FILE", display_order = 30)]
    pub passphrase_file: Option<PathBuf>,
    /// Read the passphrase of a key from this file, and never try it on a message; best for scripts
    #[arg(long, value_name = "FILE", display_order = 31)]
    pub key_passphrase_file: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct ChoiceArgs {
    /// Use message N of several in the input, as numbered by `inspect`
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
}

#[derive(Debug, Args)]
pub struct Keygen {
    /// The new key file, which must not exist [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Protect the key with a passphrase
    #[arg(long)]
    pub passphrase: bool,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
}

#[derive(Debug, Args)]
#[command(after_help = "--key-passphrase-file and --passphrase-file give the current passphrase.")]
pub struct Passwd {
    /// The key file, which is replaced only on success
    pub file: PathBuf,
    /// Remove the passphrase
    #[arg(long)]
    pub remove: bool,
    /// Read the new passphrase from this file instead of prompting
    #[arg(long, value_name = "FILE", conflicts_with = "remove")]
    pub new_passphrase_file: Option<PathBuf>,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
}

#[derive(Debug, Args)]
#[command(after_help = SPELLINGS)]
pub struct Pubkey {
    /// A file with a secret or public key [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// The key format to print [default: kex, or kbx for an X25519 key]
    #[arg(long = "as", value_name = "SPELLING")]
    pub spelling: Option<Spelling>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Spelling {
    Kex,
    Kbx,
    Hex,
    Keybase,
    Age,
    Ssh,
}

#[derive(Debug, Args)]
pub struct Encrypt {
    #[command(flatten)]
    pub recipients: Recipients,
    /// The sender's key file [default: an anonymous sender]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Let anyone see the recipients' public keys
    #[arg(long)]
    pub show_recipients: bool,
    /// Encrypt with a passphrase, as well as to any recipients; -k then signs the message
    #[arg(long)]
    pub passphrase: bool,
    /// The version of the format; 1 hides recipients less well
    #[arg(long, value_name = "VERSION", default_value = "2")]
    pub format_version: FormatVersion,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatVersion {
    #[value(name = "1")]
    V1,
    #[value(name = "2")]
    V2,
}

#[derive(Debug, Args)]
#[command(group = ArgGroup::new("from").args(["key", "anonymous"]))]
pub struct Signcrypt {
    #[command(flatten)]
    pub recipients: Recipients,
    /// Encrypt to the shared keys in this file, IDENTIFIER:KEY in hex; can be repeated
    #[arg(long, value_name = "FILE")]
    pub shared_key: Vec<PathBuf>,
    /// The signer's key file, or a public key that ssh-agent holds [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Do not sign; any recipient can then change the plaintext for the others
    #[arg(long)]
    pub anonymous: bool,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Args)]
pub struct Decrypt {
    /// Try the secret keys in this file; can be repeated [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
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
    /// It mirrors `encrypt`. A passphrase is asked for whenever one is needed, with it or without.
    #[arg(long, hide = true)]
    pub passphrase: bool,
    /// Also decrypt the two obsolete drafts, January 2016 and Sillybox; Sillybox does not authenticate the sender
    #[arg(long)]
    pub drafts: bool,
    /// Refuse an input that holds anything but one message and white space; best for scripts
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Args)]
pub struct Sign {
    /// The signer's key file, or a public key that ssh-agent holds [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Write only the signature, without the data
    #[arg(long)]
    pub detached: bool,
    /// The version of the format
    #[arg(long, value_name = "VERSION", default_value = "2")]
    pub format_version: FormatVersion,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Args)]
pub struct Verify {
    /// Accept signatures by this public key; can be repeated
    #[arg(long, value_name = "KEY")]
    pub signer: Vec<String>,
    /// Accept the signers in this file: public keys, authorized_keys or allowed_signers; can be repeated
    #[arg(long, value_name = "FILE")]
    pub signers: Vec<PathBuf>,
    /// Accept any signer, and print their key; anyone can make a valid signature
    #[arg(long, conflicts_with_all = ["signer", "signers"])]
    pub any_signer: bool,
    /// Verify the input against the detached signatures in this file
    #[arg(long, value_name = "FILE", conflicts_with = "output")]
    pub signature: Option<PathBuf>,
    /// Refuse anything but white space around the message, or around the signatures; best for scripts
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("armor", |flag| flag.hide(true)))]
pub struct Armor {
    /// Armor any bytes, even if they are not a message, as this type [default: the type of the message]
    #[arg(long = "type", value_name = "TYPE")]
    pub message_type: Option<MessageType>,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum MessageType {
    Encrypted,
    Signed,
    Detached,
}

#[derive(Debug, Args)]
#[command(mut_arg("threads", |flag| flag.hide(true)))]
pub struct Inspect {
    /// Write one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub io: IoArgs,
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
    /// As the library counts them, where 0 is its default.
    pub fn threads(&self) -> usize {
        self.threads.unwrap_or(0).into()
    }
}

impl ArmorArgs {
    pub fn is_armored(&self) -> bool {
        self.armor || self.brand.is_some() || self.wrap.is_some()
    }
}

impl From<FormatVersion> for saltpack::Version {
    fn from(version: FormatVersion) -> Self {
        match version {
            FormatVersion::V1 => Self::V1,
            FormatVersion::V2 => Self::V2,
        }
    }
}

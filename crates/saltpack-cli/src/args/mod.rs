//! The command line. Its comments are the help, the man pages and the completions.

mod groups;

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{ArgGroup, Args, CommandFactory, Parser, Subcommand, ValueEnum};
pub use groups::{
    ArmorArgs, ArmorStyle, ChoiceArgs, EachArgs, IoArgs, KeyPassphraseArgs, OpeningArgs,
    OverwriteArgs, PassphraseArgs, Recipients, ThreadArgs,
};
use saltpack::crypto::{BACKEND, HAS_FAST_SECRETBOX};

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let cipher = if HAS_FAST_SECRETBOX { ", with fast-secretbox from dryoc" } else { "" };
    format!("{} ({BACKEND}{cipher})", env!("CARGO_PKG_VERSION"))
});

const EXAMPLES: &str = "\
Examples:
  saltpack keygen -o me.key
  saltpack encrypt -r kex1... -k me.key -a -o letter.txt letter
  saltpack decrypt -k me.key letter.txt

Exit status: 0 on complete success, 2 for wrong usage, 1 otherwise.";

const SPELLINGS: &str = "\
kex1... is an Ed25519 key. Share this one: people can encrypt to it and verify with it.
kbx1... is an X25519 key, which cannot verify signatures. The sender of an encrypted
message is shown in this form, and `--as kbx` converts their kex1... or SSH key to it.
age1pq1... is a post-quantum key, which can only be a recipient, and has no other form.";

const EACH_ENCRYPTED: &str = "Encrypt each input FILE to a new FILE.saltpack";

const PASSPHRASE_OF_NEW_KEY: &str =
    "Protect the key with the passphrase in this file; implies --passphrase";
const PASSPHRASE_TO_WRITE: &str =
    "Read the message's passphrase from this file; beside a key or a recipient, add --passphrase";
const PASSPHRASE_TO_OPEN: &str =
    "Read the message's passphrase from this file; it is never tried on a key";

const REENCRYPTING: &str = "\
-k, --shared-key, --paper-key and --passphrase-file open the old message. The new one is
only for those that -r, -R and --new-passphrase name. It keeps the old armor and brand.
The old sender's proof cannot be carried over, so in place it needs --from or --force.";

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
    /// Give messages new recipients, replacing each file only on success
    Reencrypt(Reencrypt),
    /// Write a signed message or a detached signature
    Sign(Sign),
    /// Verify a signed message or a detached signature
    Verify(Verify),
    /// Convert a binary message to text (armor)
    Armor(Armor),
    /// Convert armor to binary, without checking the message
    Dearmor(Dearmor),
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
#[command(mut_arg("key_passphrase_file", |flag| flag.help(PASSPHRASE_OF_NEW_KEY)))]
pub struct Keygen {
    /// The new key file, which replaces no other [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Make a post-quantum key, as `age-keygen -pq` does; it only decrypts, and Keybase cannot use it
    #[arg(long)]
    pub post_quantum: bool,
    /// Protect the key with a passphrase
    #[arg(long)]
    pub passphrase: bool,
    #[command(flatten)]
    pub passphrases: KeyPassphraseArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("key_passphrase_file", |flag| flag.help("Read the current passphrase from this file instead of prompting")))]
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
    pub passphrases: KeyPassphraseArgs,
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
    /// Leave out the public keys that saltpack cannot use
    #[arg(long)]
    pub skip_unusable: bool,
    #[command(flatten)]
    pub overwrite: OverwriteArgs,
    #[command(flatten)]
    pub passphrases: KeyPassphraseArgs,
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
#[command(mut_arg("each", |flag| flag.help(EACH_ENCRYPTED)))]
#[command(mut_arg("passphrase_file", |flag| flag.help(PASSPHRASE_TO_WRITE)))]
pub struct Encrypt {
    #[command(flatten)]
    pub recipients: Recipients,
    /// The sender's key file [default: an anonymous sender]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Let anyone see the recipients' public keys
    #[arg(long)]
    pub show_recipients: bool,
    /// Encrypt with a passphrase, as well as to any recipients; the sender is then anonymous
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
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub each: EachArgs,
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
#[command(mut_arg("passphrase_file", |flag| flag.help(PASSPHRASE_TO_WRITE)))]
#[command(mut_arg("each", |flag| flag.help(EACH_ENCRYPTED)))]
pub struct Signcrypt {
    #[command(flatten)]
    pub recipients: Recipients,
    /// Encrypt to the shared keys in this file, IDENTIFIER:KEY in hex; can be repeated
    #[arg(long, value_name = "FILE")]
    pub shared_key: Vec<PathBuf>,
    /// The signer's key file, or a public key that ssh-agent holds [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Do not sign
    #[arg(long)]
    pub anonymous: bool,
    /// Encrypt with a passphrase, as well as to any recipients
    #[arg(long)]
    pub passphrase: bool,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub each: EachArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("each", |flag| flag.help("Decrypt each input FILE.saltpack to a new FILE")))]
#[command(mut_arg("passphrase_file", |flag| flag.help(PASSPHRASE_TO_OPEN)))]
pub struct Decrypt {
    #[command(flatten)]
    pub opening: OpeningArgs,
    /// Refuse an input that holds anything but one message, white space and >
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub each: EachArgs,
    /// Write one line of JSON for each input to this file, with the result and the sender
    #[arg(long, value_name = "FILE", display_order = 53)]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(after_help = REENCRYPTING)]
#[command(mut_arg("input", |file| file.required_unless_present("output").help("The file to replace")))]
#[command(mut_arg("output", |flag| flag.help("Write the new message here, and leave the one input as it is")))]
#[command(mut_arg("no_clobber", |flag| flag.requires("output")))]
#[command(mut_arg("overwrite", |flag| flag.requires("output")))]
#[command(mut_arg("passphrase_file", |flag| flag.help(PASSPHRASE_TO_OPEN)))]
pub struct Reencrypt {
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
    /// Sign the new message with the key in --from, even if the old one was not signed
    #[arg(long, requires = "from")]
    pub sign: bool,
    /// Let --from adopt a message from anyone, even a planted one
    #[arg(long, requires = "from", conflicts_with_all = ["sender", "senders"])]
    pub any_sender: bool,
    /// Replace a file even if that loses its sender's proof, its post-quantum secrecy or your access, or leaves a hard link with the old message
    #[arg(long)]
    pub force: bool,
    /// With -o, refuse an input that holds anything but one message; without it, this always applies
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    /// More files to replace
    // Clap waives the `-o` that those two flags require once something conflicts with it.
    #[arg(index = 2, value_name = "MORE", conflicts_with_all = ["output", "no_clobber", "overwrite"])]
    pub more: Vec<PathBuf>,
}

#[derive(Debug, Args)]
#[command(mut_arg("each", |flag| flag.requires("detached").help("With --detached, sign each input FILE to a new FILE.sig")))]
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
    pub passphrases: KeyPassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub each: EachArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("each", |flag| flag.conflicts_with("signature").help("Verify each input FILE against FILE.sig")))]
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
    /// Refuse a file of signatures that holds anything else; a signed message must always stand alone
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
    #[command(flatten)]
    pub each: EachArgs,
    /// Write one line of JSON for each input to this file, with the result and the sender
    #[arg(long, value_name = "FILE", display_order = 53)]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(mut_arg("brand", |flag| flag.help("Put an application's name in the armor's header")))]
#[command(mut_arg("wrap", |flag| flag.help("Wrap the armor at this width, or 0 for a single line")))]
pub struct Armor {
    /// Armor any bytes, even if they are not a message, as this type [default: the type of the message]
    #[arg(long = "type", value_name = "TYPE")]
    pub message_type: Option<MessageType>,
    #[command(flatten)]
    pub style: ArmorStyle,
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

#[derive(Debug, Args)]
pub struct Dearmor {
    #[command(flatten)]
    pub io: IoArgs,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum MessageType {
    Encrypted,
    Signed,
    Detached,
}

#[derive(Debug, Args)]
pub struct Inspect {
    /// Write one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub io: IoArgs,
}

impl Cli {
    /// Parses the arguments. Without `--each`, a second input is as unexpected as any other stray word.
    pub fn from_arguments() -> Result<Self, clap::Error> {
        let cli = Self::try_parse()?;
        let (name, each) = match &cli.command {
            Command::Encrypt(args) => ("encrypt", &args.each),
            Command::Signcrypt(args) => ("signcrypt", &args.each),
            Command::Decrypt(args) => ("decrypt", &args.each),
            Command::Sign(args) => ("sign", &args.each),
            Command::Verify(args) => ("verify", &args.each),
            _ => return Ok(cli),
        };
        let Some(second) = each.more.first().filter(|_| !each.each) else { return Ok(cli) };
        let mut root = Self::command();
        root.build();
        let command = root.find_subcommand_mut(name).expect("it was just parsed");
        let mut error = clap::Error::new(ErrorKind::UnknownArgument).with_cmd(command);
        error.insert(ContextKind::InvalidArg, ContextValue::String(second.display().to_string()));
        error.insert(ContextKind::Usage, ContextValue::StyledStr(command.render_usage()));
        Err(error)
    }
}

impl Command {
    pub fn io(&self) -> Option<&IoArgs> {
        match self {
            Self::Encrypt(Encrypt { io, .. })
            | Self::Signcrypt(Signcrypt { io, .. })
            | Self::Decrypt(Decrypt { io, .. })
            | Self::Reencrypt(Reencrypt { io, .. })
            | Self::Sign(Sign { io, .. })
            | Self::Verify(Verify { io, .. })
            | Self::Armor(Armor { io, .. })
            | Self::Dearmor(Dearmor { io, .. })
            | Self::Inspect(Inspect { io, .. }) => Some(io),
            Self::Keygen(_)
            | Self::Pubkey(_)
            | Self::Passwd(_)
            | Self::Completions { .. }
            | Self::Manpages { .. } => None,
        }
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

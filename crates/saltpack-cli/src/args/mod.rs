//! The command line. Its comments are the help, the man pages and the completions.

mod errors;
mod groups;
mod values;

use std::path::PathBuf;
use std::sync::LazyLock;

use clap::{ArgGroup, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
pub use errors::report;
pub use groups::*;
use saltpack::Version;
use saltpack::armor::MessageType;
use saltpack::crypto::{BACKEND, HAS_FAST_SECRETBOX};
use saltpack::keys::Spelling;
use values::{MESSAGE_TYPES, SPELLINGS, VERSIONS, one_of};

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

const KINDS_OF_KEY: &str = "\
kex1... is an Ed25519 key. Share this one: people can encrypt to it and verify with it.
kbx1... is an X25519 key, which cannot verify signatures. The sender of an encrypted
message is shown in this form, and `--as kbx` converts their kex1... or SSH key to it.
age1pq1... is a post-quantum key, which can only be a recipient, and has no other form.";

const REWRITING: &str = "\
-k, --gpg-agent, --shared-key, --paper-key and --passphrase-file open the old message. The new
one is only for those that -r, -R and --new-passphrase name. It keeps the old armor and brand.
The old sender's proof cannot be carried over, so in place it needs --sign, --from or --force.";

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
    /// Change the text of an encrypted file in $VISUAL or $EDITOR
    Edit(Edit),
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
#[command(mut_arg("key_passphrase_file", |flag| flag.help("Protect the key with the passphrase in this file; implies --passphrase")))]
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
#[command(after_help = KINDS_OF_KEY)]
pub struct Pubkey {
    /// A file with a secret or public key [default: $SALTPACK_KEY or $SALTPACK_KEY_FILE]
    #[arg(short, long, value_name = "FILE")]
    pub key: Option<PathBuf>,
    /// Print the X25519 keys of gpg-agent, or only this one, each with its keygrip as a comment
    #[arg(long, value_name = "KEYGRIP", require_equals = true, conflicts_with = "key")]
    pub gpg_agent: Option<Option<String>>,
    /// The key format to print [default: kex, or kbx for an X25519 key]
    #[arg(long = "as", value_name = "SPELLING", value_parser = one_of(SPELLINGS))]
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
    /// Encrypt with a passphrase, as well as to any recipients; the sender is then anonymous
    #[arg(long)]
    pub passphrase: bool,
    /// The version of the format; 1 hides recipients less well
    #[arg(long, value_name = "VERSION", default_value = "2", value_parser = one_of(VERSIONS))]
    pub format_version: Version,
    #[command(flatten)]
    pub passphrases: PassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub job: JobArgs,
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
    pub job: JobArgs,
}

#[derive(Debug, Args)]
#[command(mut_arg("each", |flag| flag.help("Decrypt each input FILE.saltpack to a new FILE")))]
#[command(mut_arg("more", |files| files.help("More files to read, with --each or --check")))]
pub struct Decrypt {
    #[command(flatten)]
    pub opening: OpeningArgs,
    /// Authenticate each input and check its sender, but write no plaintext; implies --strict, unless you give --message
    #[arg(long, conflicts_with_all = ["output", "each"], display_order = 52)]
    pub check: bool,
    /// Refuse an input that holds anything but one message, white space and >
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub job: JobArgs,
    /// Write one line of JSON for each input to this file, with the result and the sender
    #[arg(long, value_name = "FILE", display_order = 53)]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(after_help = REWRITING)]
#[command(mut_arg("force", |flag| flag.help("Replace the file even if it then has fewer recipients, and in the cases of `reencrypt --force`")))]
pub struct Edit {
    /// The encrypted file, which is replaced only if the editor succeeds and changes its text
    pub file: PathBuf,
    #[command(flatten)]
    pub rewrite: RewriteArgs,
    /// Hide notes
    #[arg(short, long, display_order = 61)]
    quiet: bool,
}

#[derive(Debug, Args)]
#[command(after_help = REWRITING)]
#[command(mut_arg("input", |file| file.required_unless_present("output").help("The file to replace")))]
#[command(mut_arg("output", |flag| flag.help("Write the new message here, and leave the one input as it is")))]
#[command(mut_arg("no_clobber", |flag| flag.requires("output")))]
#[command(mut_arg("overwrite", |flag| flag.requires("output")))]
pub struct Reencrypt {
    #[command(flatten)]
    pub rewrite: RewriteArgs,
    /// With -o, refuse an input that holds anything but one message; without it, this always applies
    #[arg(long, display_order = 36)]
    pub strict: bool,
    #[command(flatten)]
    pub choice: ChoiceArgs,
    #[command(flatten)]
    pub io: IoArgs,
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
    #[arg(long, value_name = "VERSION", default_value = "2", value_parser = one_of(VERSIONS))]
    pub format_version: Version,
    #[command(flatten)]
    pub passphrases: KeyPassphraseArgs,
    #[command(flatten)]
    pub armor: ArmorArgs,
    #[command(flatten)]
    pub job: JobArgs,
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
    pub job: JobArgs,
    /// Write one line of JSON for each input to this file, with the result and the sender
    #[arg(long, value_name = "FILE", display_order = 53)]
    pub report: Option<PathBuf>,
}

#[derive(Debug, Args)]
#[command(mut_arg("brand", |flag| flag.help("Put an application's name in the armor's header")))]
#[command(mut_arg("wrap", |flag| flag.help("Wrap the armor at this width, or 0 for a single line")))]
pub struct Armor {
    /// Armor any bytes, even if they are not a message, as this type [default: the type of the message]
    #[arg(long = "type", value_name = "TYPE", value_parser = one_of(MESSAGE_TYPES))]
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

/// Parses the arguments, and applies `--quiet`.
pub fn parse() -> Result<Command, clap::Error> {
    let mut root = Cli::command();
    let matches = root.try_get_matches_from_mut(std::env::args_os())?;
    let (name, given) = matches.subcommand().expect("one is required");
    let is_set = |flag| given.try_get_one(flag).ok().flatten().copied();
    if is_set("quiet") == Some(true) {
        crate::terminal::hide_notes();
    }
    // Where several inputs need a flag, a second one is otherwise as unexpected as any stray word.
    if is_set("each") == Some(false)
        && is_set("check") != Some(true)
        && let Some(second) = given.get_one::<PathBuf>("more")
    {
        let command = root.find_subcommand_mut(name).expect("it was just parsed");
        return Err(errors::unexpected(second, command));
    }
    Ok(Cli::from_arg_matches(&matches)?.command)
}

//! Keeps an argument out of everything that the command prints, if it could be a secret and names no file.

use std::path::Path;
use std::sync::LazyLock;

use saltpack::keys::looks_secret;

use crate::files::links;
use crate::keys;

/// A word after one of these may be the secret itself, where a file or nothing was expected.
const SECRET_FLAGS: [&str; 6] = [
    "--passphrase",
    "--passphrase-file",
    "--key-passphrase-file",
    "--new-passphrase",
    "--new-passphrase-file",
    "--paper-key",
];
/// These take no value, so a word after them still follows the flag before.
const SWITCHES: [&str; 4] = ["-a", "--armor", "-q", "--quiet"];
/// An unquoted paper key arrives as at least this many arguments.
const MIN_LOOSE_WORDS: usize = 6;

static SUSPECTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let arguments = std::env::args_os().skip(1).chain(keys::file_in_environment().map(Into::into));
    suspects(&arguments.map(|argument| argument.to_string_lossy().into_owned()).collect::<Vec<_>>())
});

/// Whether `text`, which is an argument or a part of one, must not be repeated.
pub fn is_sensitive(text: &str) -> bool {
    !text.is_empty() && !exists(text) && SUSPECTS.iter().any(|suspect| suspect.contains(text))
}

/// The name of `path`, for errors, notes and reports. One that is not UTF-8 is quoted and escaped.
pub fn path(path: &Path) -> String {
    let name = path.to_string_lossy();
    if !exists(path) && name.contains(" SALTPACK ") {
        "the file whose name is a message (give that on standard input)".into()
    } else if !exists(path) && is_sensitive(&name) {
        "the file whose name may be a secret".into()
    } else {
        path.to_str().map_or_else(|| format!("{path:?}"), str::to_owned)
    }
}

fn suspects(arguments: &[String]) -> Vec<String> {
    let mut runs = arguments.get(1..).unwrap_or_default().split(|argument| !is_word(argument));
    // The shell may have split a key into many arguments, each of which looks harmless.
    let is_split = runs.any(|run| run.len() >= MIN_LOOSE_WORDS && looks_secret(&run.join(" ")));

    // Any argument of `passwd` may be the new passphrase.
    let is_passwd = arguments.first().is_some_and(|subcommand| subcommand == "passwd");

    let mut suspects = Vec::new();
    let mut follows_secret_flag = false;
    let mut takes_file = false;
    for argument in arguments {
        let (flag, value) = split_flag(argument);
        if let Some(flag) = flag.filter(|flag| !SWITCHES.contains(flag)) {
            follows_secret_flag = SECRET_FLAGS.contains(&flag);
            takes_file = flag.ends_with("-file");
        }
        if exists(value) {
            follows_secret_flag &= !takes_file;
        } else if follows_secret_flag || is_passwd || is_split || looks_secret(value) {
            suspects.push(value.to_owned());
        }
    }
    suspects
}

fn exists(path: impl AsRef<Path>) -> bool {
    links::look_at(path.as_ref()).is_some()
}

fn is_word(argument: &str) -> bool {
    argument.chars().all(|c| c.is_alphanumeric() || ".,".contains(c)) && !exists(argument)
}

/// Splits `--key=FILE` or `-kFILE` into the flag and the value.
fn split_flag(argument: &str) -> (Option<&str>, &str) {
    let (name, value) = argument.split_once('=').unwrap_or((argument, ""));
    match argument.as_bytes() {
        [b'-', b'-', b'a'..=b'z', ..] if !looks_secret(name) => (Some(name), value),
        [b'-', b'A'..=b'Z' | b'a'..=b'z', ..] => (Some(&argument[..2]), &argument[2..]),
        _ => (None, argument),
    }
}

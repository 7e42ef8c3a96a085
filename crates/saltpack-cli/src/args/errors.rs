//! Words what is wrong with the arguments.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};

use crate::diagnostics::redact;
use crate::terminal;

/// Prints the help, the version, or what is wrong with the arguments.
pub fn report(mut error: clap::Error) -> ExitCode {
    // Elsewhere, the "invalid argument" is the name of one of our flags.
    let typed = match error.kind() {
        ErrorKind::UnknownArgument => ContextKind::InvalidArg,
        ErrorKind::InvalidSubcommand => ContextKind::InvalidSubcommand,
        _ => ContextKind::InvalidValue,
    };
    let hint = hint_for_habit(&error);
    if hint.is_some() {
        // The parser's own tip would make a file name of the flag.
        error.remove(ContextKind::Suggested);
    }
    if let Some(ContextValue::String(text)) = error.get(typed)
        && redact::is_sensitive(text)
    {
        error.insert(typed, ContextValue::String("<not shown: it may be a secret>".into()));
        // A tip would repeat it.
        error.remove(ContextKind::Suggested);
    }
    let text = error.to_string();
    let safe = terminal::escape(&text);
    let printed =
        if safe == text { error.print() } else { io::stderr().write_all(safe.as_bytes()) };
    if let Some(hint) = hint {
        terminal::say(format_args!("hint: {hint}"));
    }
    ExitCode::from(if error.use_stderr() { 2 } else { u8::from(printed.is_err()) })
}

pub fn unexpected(argument: &Path, command: &mut clap::Command) -> clap::Error {
    let mut error = clap::Error::new(ErrorKind::UnknownArgument).with_cmd(command);
    error.insert(ContextKind::InvalidArg, ContextValue::String(argument.display().to_string()));
    error.insert(ContextKind::Usage, ContextValue::StyledStr(command.render_usage()));
    error
}

/// For the arguments that people bring from age, Keybase and other programs.
fn hint_for_habit(error: &clap::Error) -> Option<&'static str> {
    let Some(ContextValue::String(argument)) = error.get(ContextKind::InvalidArg) else {
        return None;
    };
    if error.kind() == ErrorKind::ValueValidation && argument.starts_with("--message") {
        return Some(
            "--message takes a number; give the text on standard input: `echo TEXT | saltpack …`",
        );
    }
    if error.kind() != ErrorKind::UnknownArgument {
        return None;
    }
    let subcommand = std::env::args_os().nth(1).unwrap_or_default();
    Some(match (subcommand.to_str()?, argument.as_str()) {
        ("sign", "-d") => {
            "for a detached signature, run `saltpack sign --detached -k KEY_FILE FILE`"
        }
        ("reencrypt", "--each") => "reencrypt takes several files without it",
        ("verify", "-d" | "--detached") => {
            "for a detached signature, run `saltpack verify --signer KEY --signature SIGNATURE FILE`"
        }
        (_, "-d" | "--decrypt") => "run `saltpack decrypt -k KEY_FILE FILE`",
        (_, "-e" | "--encrypt") => "run `saltpack encrypt -r KEY FILE`",
        ("decrypt", "-p") => {
            "run `saltpack decrypt FILE`, which asks for a passphrase when it needs one"
        }
        ("keygen", "-p") => "run `saltpack keygen --passphrase -o FILE`",
        (_, "-p") => "run `saltpack encrypt --passphrase FILE`",
        ("encrypt", "-i" | "--identity" | "--infile") => {
            "the input is the last argument, and -k names the sender's key: `saltpack encrypt -r KEY -k KEY_FILE FILE`"
        }
        ("verify" | "inspect" | "armor" | "dearmor", "-i" | "--infile") => {
            "the input is the last argument, as in `saltpack verify --signer KEY FILE`"
        }
        (_, "-i" | "--identity" | "--infile") => {
            "-k names a key file, and the input is the last argument, as in `saltpack decrypt -k KEY_FILE FILE`"
        }
        (_, "-m" | "--message") => {
            "give the text on standard input, as in `echo TEXT | saltpack encrypt -a -r KEY`"
        }
        (_, flag) if flag.starts_with('-') => return None,
        ("pubkey", _) => "run `saltpack pubkey -k FILE`",
        ("verify", _) => {
            "for a detached signature, add --signature SIGNATURE FILE; to check each FILE against FILE.sig, add --each"
        }
        ("encrypt" | "signcrypt", _) => {
            "to encrypt several files, add --each; each file of recipients needs its own -R"
        }
        ("decrypt", _) => {
            "to decrypt several files, add --each; each key file needs its own -k, and a keygrip follows --gpg-agent="
        }
        ("sign", _) => "to sign several files, add --detached --each",
        _ => return None,
    })
}

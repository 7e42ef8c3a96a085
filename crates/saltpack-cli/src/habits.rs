//! Hints for arguments that people bring from age, Keybase and other programs.

use clap::error::{ContextKind, ContextValue, ErrorKind};

pub fn hint(error: &clap::Error) -> Option<&'static str> {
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
        ("verify", "-d" | "--detached") => VERIFY_DETACHED,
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
        ("decrypt", _) => "to decrypt several files, add --each; each key file needs its own -k",
        ("sign", _) => "to sign several files, add --detached --each",
        _ => return None,
    })
}

const VERIFY_DETACHED: &str =
    "for a detached signature, run `saltpack verify --signer KEY --signature SIGNATURE FILE`";

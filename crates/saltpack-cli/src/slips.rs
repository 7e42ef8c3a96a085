//! Inputs that were probably not meant to become a message. A script may mean them, so most only warn.

use saltpack::format::is_binary;
use saltpack::keys::{ErrorKind, KeyFile, holds_secret_key};
use saltpack::{Inspector, Mode};

use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::output::Output;
use crate::terminal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Encrypt,
    Sign,
    SignDetached,
}

/// Call this once `input` has been read, and before `output` is committed.
pub fn check(input: &Input, output: &Output, action: Action) -> Outcome {
    let name = input.file_name().unwrap_or("the input".into());
    let start = input.start();
    // The prompt asks for Enter before Ctrl-D.
    if start.is_empty() || (input.is_typed() && start.trim_ascii().is_empty()) {
        return check_empty(input, output);
    }
    if input.is_start_whole() && is_secret_key_file(start) {
        let effect = match action {
            Action::Encrypt => "each recipient can read it",
            Action::Sign => "anyone can read it in the signed message",
            Action::SignDetached => "it was signed",
        };
        terminal::warn(format_args!(
            "{name} is a secret key file, and {effect}: -k may be missing before it"
        ));
    } else if input.is_start_whole() && is_public_key_file(start) {
        let flag = if action == Action::Encrypt { "-R" } else { "-k" };
        terminal::warn(format_args!(
            "{name} is a public key file, and was taken as the data: {flag} may be missing before it"
        ));
    } else if action == Action::Encrypt && is_encrypted(start) {
        terminal::warn(format_args!(
            "{name} is already an encrypted message, and is now encrypted twice: \
             to change its recipients, use `saltpack reencrypt`"
        ));
    }
    Ok(())
}

fn check_empty(input: &Input, output: &Output) -> Outcome {
    if !output.replaces_content() {
        return Ok(());
    }
    let name = output.name();
    if input.is_typed() {
        return Err(Failure::new(format!("nothing was typed, so {name} is not replaced"))
            .hint("-o names the output: give the file to read as the last argument"));
    }
    terminal::warn(format_args!("the input was empty, so {name} is replaced by an empty message"));
    Ok(())
}

/// An archive or a document that only has a key in it does not count.
fn is_secret_key_file(text: &[u8]) -> bool {
    let is_archive = text.windows(4).any(|bytes| bytes == [0; 4]);
    if is_archive || holds_secret_key(text) != Ok(true) {
        return false;
    }
    let Ok(file) = KeyFile::read(text) else { return false };
    match file.keyring() {
        // A public key may stand beside the secret one.
        Err(error) => error.kind() == ErrorKind::WrongUse,
        Ok(_) => true,
    }
}

fn is_public_key_file(text: &[u8]) -> bool {
    KeyFile::read(text).is_ok_and(|file| file.public_keys().is_ok())
}

fn is_encrypted(start: &[u8]) -> bool {
    // The search for armor does not wipe its copies, so it must not see plaintext.
    if !starts_like_message(start) {
        return false;
    }
    let header = Inspector::new().classify(start);
    header.is_ok_and(|header| matches!(header.mode(), Mode::Encryption | Mode::Signcryption))
}

fn starts_like_message(start: &[u8]) -> bool {
    if is_binary(start) == Some(true) {
        return true;
    }
    let mut words = start.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    // A brand may stand between the two.
    words.next() == Some(b"BEGIN") && words.take(2).any(|word| word == b"SALTPACK")
}

#[cfg(test)]
mod tests {
    use super::starts_like_message;

    #[test]
    fn only_what_starts_like_a_message_is_parsed_as_one() {
        for (start, expected) in [
            (&b"BEGIN SALTPACK ENCRYPTED MESSAGE. k"[..], true),
            (b"\r\nBEGIN KEYBASE\r\nSALTPACK ENCRYPTED MESSAGE. k", true),
            (b"\xc4\xb8\x96\xa8saltpack", true),
            (b"password: hunter2", false),
            (b"BEGIN TRANSACTION; SELECT SALTPACK", false),
            (b"hunter2 opens BEGIN SALTPACK ENCRYPTED MESSAGE. k", false),
        ] {
            assert_eq!(starts_like_message(start), expected, "{}", start.escape_ascii());
        }
    }
}

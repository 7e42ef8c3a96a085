//! Inputs that were probably not meant to become a message. A script may mean them, so most only warn.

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
    let header = Inspector::new().classify(start);
    header.is_ok_and(|header| matches!(header.mode(), Mode::Encryption | Mode::Signcryption))
}

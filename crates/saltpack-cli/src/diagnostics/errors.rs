//! Words the library's errors about a message, and adds hints.

use saltpack::document::{DocumentError, Mismatch};
use saltpack::{Error, ErrorKind, Mode};

use super::Failure;
use super::listing::list;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if let Some(error) = error.io_error() {
            return error.into();
        }
        let failure = Self::new(&error);
        match error.found_mode() {
            Some(mode) if error.line_and_column().is_some() => failure.hint(format!(
                "to pass over the armor's words, run `saltpack dearmor FILE | {}`",
                command_for(mode)
            )),
            Some(mode) => failure.hint(format!("run `{}`", command_for(mode))),
            None => failure,
        }
    }
}

fn command_for(mode: Mode) -> &'static str {
    match mode {
        Mode::AttachedSignature => "saltpack verify --signer KEY",
        Mode::DetachedSignature => "saltpack verify --signer KEY --signature SIGNATURE DATA",
        Mode::Draft2016 | Mode::Sillybox => "saltpack decrypt --drafts -k KEY_FILE",
        _ => "saltpack decrypt -k KEY_FILE",
    }
}

/// Words an error about the input with this `name`.
pub fn document(error: DocumentError, name: Option<&str>) -> Failure {
    let kind = error.kind();
    let failure = Failure::new(&error);
    let failure = match error {
        // It names its own file, which may be the output.
        DocumentError::Failed(error) if error.kind() == ErrorKind::Io => return error.into(),
        DocumentError::Failed(error) if is_second_message(&error) => {
            failure.hint("pick one with --message N")
        }
        DocumentError::Failed(error) => error.into(),
        DocumentError::NoSuchMessage { .. } => failure.hint("`saltpack inspect` lists them"),
        DocumentError::NoCandidate(entries) => failure.with_list(list(entries.iter())),
        DocumentError::Several(entries) => {
            let candidates = entries.iter().filter(|entry| entry.skipped().is_none());
            failure.with_list(list(candidates)).hint("pick one with --message N")
        }
        DocumentError::TrailingData { message_len, .. } => failure.hint(how_to_cut(message_len, name)),
        DocumentError::KeyFile => failure.hint(
            "give it to -k, with a message as the input; to get the plain key, run `saltpack decrypt -o NEW_FILE < FILE`",
        ),
        DocumentError::Swapped => failure.hint("the order is --signature SIGNATURE DATA"),
        DocumentError::Mismatch { cause: Mismatch::NoData, .. } => {
            failure.hint("name the signed file after the signature: --signature SIGNATURE DATA")
        }
        DocumentError::Mismatch { cause: Mismatch::LineEnds, .. } => failure.hint(
            "git, an editor or a transfer in text mode may have changed them: get the file again as it was",
        ),
        _ => failure,
    };
    failure.of_kind(kind).in_file(name)
}

pub fn how_to_cut(message_len: u64, name: Option<&str>) -> String {
    let name = for_hint(name, "FILE");
    format!(
        "to get the plaintext, cut the rest off with `head -c {message_len} {name} > NEW_FILE`, and give that file"
    )
}

/// Long armor is streamed, so another message after it is found only at its end.
fn is_second_message(error: &Error) -> bool {
    error.kind() == ErrorKind::TrailingData && error.line_and_column().is_some()
}

/// The `name` of a file if a shell would take it as it is, and otherwise a `placeholder`.
pub fn for_hint<'a>(name: Option<&'a str>, placeholder: &'a str) -> &'a str {
    let is_plain = |character: char| character.is_alphanumeric() || "./_-+".contains(character);
    name.filter(|name| !name.starts_with('-') && name.chars().all(is_plain)).unwrap_or(placeholder)
}

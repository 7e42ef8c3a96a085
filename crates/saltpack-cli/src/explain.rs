//! Turns the library's results into the command's messages and hints.

use saltpack::document::{DocumentError, Entry, Mismatch};
use saltpack::keys::{KeychainError, Passphrase, Spelling};
use saltpack::{Error, ErrorKind, Inspection, Mode, PublicKey, Sender};

use crate::failure::Failure;

const MAX_LISTED: usize = 20;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if let Some(error) = error.io_error() {
            return error.into();
        }
        let failure = Self::new(&error);
        match (error.found_mode(), error.claimed_sender()) {
            (Some(mode), _) if error.line_and_column().is_some() => failure.hint(format!(
                "to pass over the armor's words, run `saltpack dearmor FILE | {}`",
                command_for(mode)
            )),
            (Some(mode), _) => failure.hint(format!("run `{}`", command_for(mode))),
            (_, Some(key)) => Self::new(format!(
                "the message claims to be from {}, which is not an expected sender",
                spell(key)
            )),
            _ => failure,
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

/// A key in Bech32, and as the ID that Keybase shows. Bare hex would not say its type, so a reply
/// encrypted to it could be unreadable.
pub fn spell(key: impl Into<PublicKey>) -> String {
    let key = key.into();
    format!("{key} (ID {})", Spelling::Keybase.spell(&key).unwrap_or_default())
}

pub fn takes_passphrase(message: &Inspection) -> bool {
    message.identifiers().any(Passphrase::is_identifier)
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

/// The `name` of a file if it can be pasted into a command, and otherwise a `placeholder`.
pub fn for_hint<'a>(name: Option<&'a str>, placeholder: &'a str) -> &'a str {
    name.filter(|name| needs_no_quotes(name)).unwrap_or(placeholder)
}

/// Whether a shell would take `name` as it is, so that a hint can be pasted.
pub fn needs_no_quotes(name: &str) -> bool {
    !name.starts_with('-') && name.chars().all(|c| c.is_alphanumeric() || "./_-+".contains(c))
}

/// A line for each of the first few messages, with any reason why it was skipped.
pub fn list<'a>(mut entries: impl Iterator<Item = &'a Entry>) -> Vec<String> {
    let mut lines = Vec::new();
    for entry in entries.by_ref().take(MAX_LISTED) {
        lines.push(match entry.skipped().or(entry.fault()) {
            Some(error) => format!("{}: {}", message(entry), reason(entry, error)),
            None => message(entry),
        });
    }
    let more = entries.count();
    if more > 0 {
        lines.push(format!("{more} more, which `saltpack inspect` lists"));
    }
    lines
}

fn reason(entry: &Entry, error: &Error) -> String {
    let has_passphrase = entry.inspection().is_some_and(takes_passphrase);
    match (error.kind(), KeychainError::of(error)) {
        // The key is only claimed, and must not look verified.
        (ErrorKind::WrongSender, _) => "it is not by an accepted signer".into(),
        (_, Some(locked @ (KeychainError::Key { .. } | KeychainError::Prompt { .. }))) => {
            format!("no key fits; {locked}")
        }
        (ErrorKind::NoKey, _) if has_passphrase => {
            "no key fits, and no passphrase was given".into()
        }
        (ErrorKind::NoKey, _) => "no key fits".into(),
        _ => error.to_string(),
    }
}

/// A message of a document by its number, place, mode and brand.
pub fn message(entry: &Entry) -> String {
    let header = entry.inspection();
    let mut facts = vec![entry.place().to_owned()];
    facts.push(header.map_or("damaged".into(), |header| header.mode().to_string()));
    facts.extend(entry.brand().map(|brand| format!("brand {brand}")));
    if header.is_some_and(takes_passphrase) {
        facts.push("to a passphrase".into());
    }
    format!("message {} ({})", entry.number(), facts.join("; "))
}

/// Who a message is from. `expected` is their key as the user gave it, and so knows it by sight.
pub fn sender(sender: &Sender, expected: Option<&PublicKey>) -> String {
    match sender {
        Sender::Signed(key) => format!("signed by {}", spell(key)),
        Sender::Deniable(key) => {
            format!("deniably from {}", spell(expected.unwrap_or(&key.into())))
        }
        Sender::Unproved(key) => format!(
            "sender not proved: it names {}, but another recipient could have written it",
            spell(key)
        ),
        _ => "from an anonymous sender".into(),
    }
}

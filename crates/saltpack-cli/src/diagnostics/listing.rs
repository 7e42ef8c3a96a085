//! Describes the messages of a document, for an error or a note.

use saltpack::document::Entry;
use saltpack::keys::{KeychainError, Passphrase};
use saltpack::{Error, ErrorKind, Inspection};

const MAX_LISTED: usize = 20;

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

pub fn takes_passphrase(message: &Inspection) -> bool {
    message.identifiers().any(Passphrase::is_identifier)
}

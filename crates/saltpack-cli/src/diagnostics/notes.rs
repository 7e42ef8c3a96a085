//! What the command says after a message has opened.

use std::fmt::Display;

use saltpack::PublicKey;
use saltpack::document::{Entry, Report};
use saltpack::keys::Spelling;

use super::listing;
use crate::terminal;

/// Among several inputs, a note has a `subject`.
pub fn say_of(subject: Option<&str>, note: impl Display) {
    match subject {
        Some(name) => terminal::note(format_args!("{name}: {note}")),
        None => terminal::note(note),
    }
}

/// A key in Bech32, and as the ID that Keybase shows.
pub fn with_keybase_id(key: impl Into<PublicKey>) -> String {
    let key = key.into();
    format!("{key} (ID {})", Spelling::Keybase.spell(&key).unwrap_or_default())
}

/// Names the message that was chosen among several, and those that were not.
pub fn name_choice(report: &Report, subject: Option<&str>) {
    let entries = report.among();
    if entries.iter().any(is_skipped) {
        let chosen = listing::message(&entries[report.number() - 1]);
        let input = subject.unwrap_or("the input");
        terminal::note(format_args!("{input} has {} messages; this is {chosen}", entries.len()));
        name_skipped(entries);
    }
}

/// Names what a file of signatures holds besides those that were verified.
pub fn name_unchecked(report: &Report, subject: Option<&str>) {
    if report.surroundings().has_other_content() {
        say_of(subject, "the signature file also has other text or data, which is not checked");
    }
    if report.among().iter().any(is_skipped) {
        say_of(subject, "the signature file also has messages that are not checked:");
        name_skipped(report.among());
    }
}

fn is_skipped(entry: &Entry) -> bool {
    entry.skipped().is_some()
}

fn name_skipped(entries: &[Entry]) {
    for line in listing::list(entries.iter().filter(|entry| is_skipped(entry))) {
        terminal::note(format_args!("  passed over {line}"));
    }
}

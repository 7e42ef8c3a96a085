//! What the command says after a message has opened.

use saltpack::document::{DetachedReport, Entry, Report};
use saltpack::keys::TrustedKey;
use saltpack::{MessageInfo, PublicKey};

use crate::{explain, terminal};

/// Names the message that was chosen among several, and those that were not.
pub fn name_choice(report: &Report) {
    let entries = report.among();
    let skipped: Vec<&Entry> = entries.iter().filter(|entry| entry.skipped().is_some()).collect();
    if !skipped.is_empty() {
        let chosen = explain::message(&entries[report.number() - 1]);
        terminal::warn(format_args!("the input has {} messages; this is {chosen}", entries.len()));
        name_skipped(skipped.into_iter());
    }
}

/// Names what a file of signatures holds besides those that were verified.
pub fn name_unchecked(report: &DetachedReport) {
    if report.surroundings().has_other_content() {
        terminal::say("the signature file also has other text, which is not checked");
    }
    if report.skipped().next().is_some() {
        terminal::say("the signature file also has messages that are not checked:");
        name_skipped(report.skipped());
    }
}

fn name_skipped<'a>(entries: impl Iterator<Item = &'a Entry>) {
    for line in explain::list(entries) {
        terminal::say(format_args!("  passed over {line}"));
    }
}

/// Keeps success from being taken to cover the whole input. `proof` is what the text alone is.
pub fn warn_of_other_content(report: &Report, name: Option<&str>, proof: &str) {
    if report.surroundings().has_other_content() {
        let input = name.unwrap_or("the input");
        terminal::warn(format_args!(
            "{input} has other content besides the message: only the printed text is {proof}"
        ));
    }
}

pub fn warn_of_key_file(report: &Report, name: Option<&str>) {
    if report.is_key_file() {
        let input = name.unwrap_or("the input");
        terminal::warn(format_args!(
            "{input} is a key file, so the output is its secret key, with no passphrase"
        ));
    }
}

/// `expected` are the keys that the user gave, and `trusted` those of them that a list names.
pub fn name_sender(info: &MessageInfo, expected: &[PublicKey], trusted: &[TrustedKey]) {
    let name = info.sender().find_in(trusted).and_then(|trusted| trusted.name.as_ref());
    let listed = name.map_or(String::new(), |name| format!(", listed as {name}"));
    terminal::say(explain::sender(info.sender(), expected) + &listed);
}

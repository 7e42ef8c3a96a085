//! What the command says after a message has opened.

use std::fmt::Display;

use saltpack::MessageInfo;
use saltpack::document::{Entry, Report};

use crate::senders::Senders;
use crate::{explain, terminal};

/// Among several inputs, a note has a `subject`.
pub fn say_of(subject: Option<&str>, note: impl Display) {
    match subject {
        Some(name) => terminal::note(format_args!("{name}: {note}")),
        None => terminal::note(note),
    }
}

/// Names the message that was chosen among several, and those that were not.
pub fn name_choice(report: &Report, subject: Option<&str>) {
    let entries = report.among();
    let skipped: Vec<&Entry> = entries.iter().filter(|entry| entry.skipped().is_some()).collect();
    if !skipped.is_empty() {
        let chosen = explain::message(&entries[report.number() - 1]);
        let input = subject.unwrap_or("the input");
        terminal::note(format_args!("{input} has {} messages; this is {chosen}", entries.len()));
        name_skipped(skipped.into_iter());
    }
}

/// Names what a file of signatures holds besides those that were verified.
pub fn name_unchecked(report: &Report, subject: Option<&str>) {
    if report.surroundings().has_other_content() {
        say_of(subject, "the signature file also has other text or data, which is not checked");
    }
    let skipped = report.among().iter().filter(|entry| entry.skipped().is_some());
    if skipped.clone().next().is_some() {
        say_of(subject, "the signature file also has messages that are not checked:");
        name_skipped(skipped);
    }
}

fn name_skipped<'a>(entries: impl Iterator<Item = &'a Entry>) {
    for line in explain::list(entries) {
        terminal::note(format_args!("  passed over {line}"));
    }
}

pub fn name_sender(info: &MessageInfo, senders: &Senders, subject: Option<&str>) {
    say_of(subject, senders.describe(info.sender()));
}

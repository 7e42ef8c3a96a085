//! What opening a document has authenticated, and what it has not.

use saltpack_extract::Surroundings;

use super::entry::Entry;
use crate::MessageInfo;

/// The result of opening a document. Only the plaintext and its [`info`](Self::info) are authenticated.
#[derive(Debug, Clone)]
#[must_use = "the input may hold more than what was authenticated: see `surroundings`"]
pub struct Report {
    pub(super) info: MessageInfo,
    pub(super) surroundings: Surroundings,
    pub(super) number: usize,
    pub(super) entries: Vec<Entry>,
}

impl Report {
    pub(super) fn new(
        info: MessageInfo,
        surroundings: Surroundings,
        index: usize,
        entries: Vec<Entry>,
    ) -> Self {
        let surroundings =
            if info.has_other_content() { Surroundings::OtherContent } else { surroundings };
        Self { info, surroundings, number: index + 1, entries }
    }

    /// The sender and the mode of the message that was opened.
    pub fn info(&self) -> &MessageInfo {
        &self.info
    }

    /// Whether the input holds anything that [`Document::strict`](super::Document::strict) would refuse.
    /// None of that is authenticated.
    pub fn surroundings(&self) -> Surroundings {
        self.surroundings
    }

    /// The number of that message, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// All the messages if the document has several, and otherwise none.
    pub fn among(&self) -> &[Entry] {
        if self.entries.len() > 1 { &self.entries } else { &[] }
    }
}

/// The result of checking data against detached signatures.
#[derive(Debug, Clone)]
pub struct DetachedReport {
    pub(super) signatures: Vec<MessageInfo>,
    pub(super) entries: Vec<Entry>,
    pub(super) surroundings: Surroundings,
}

impl DetachedReport {
    /// Whether the document holds anything besides readable detached signatures. That does not affect the
    /// data.
    pub fn surroundings(&self) -> Surroundings {
        self.surroundings
    }

    /// The signatures that were verified, one for each signer. There is at least one.
    pub fn verified(&self) -> &[MessageInfo] {
        &self.signatures
    }

    /// The messages that were not checked, since they are not detached signatures by accepted signers.
    pub fn skipped(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| entry.skipped.is_some())
    }
}

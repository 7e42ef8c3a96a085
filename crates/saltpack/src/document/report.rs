//! What opening a document has authenticated, and what it has not.

use saltpack_extract::Surroundings;

use super::entry::Entry;
use crate::MessageInfo;

/// The result of opening a document. Only the plaintext and its [`info`](Self::info) are authenticated.
#[derive(Debug, Clone)]
#[must_use = "the input may hold more than what was authenticated: see `surroundings`"]
pub struct Report {
    /// There is at least one.
    pub(super) verified: Vec<MessageInfo>,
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
        Self { verified: vec![info], surroundings, number: index + 1, entries }
    }

    /// The sender and the mode of the message that was opened, or of the first signature that was verified.
    pub fn info(&self) -> &MessageInfo {
        &self.verified[0]
    }

    /// The same for all that was authenticated: the one message, or a detached signature for each signer.
    pub fn verified(&self) -> &[MessageInfo] {
        &self.verified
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

    /// All the messages if the document has several, and otherwise none. Each that was no candidate says
    /// why it was [skipped](Entry::skipped).
    pub fn among(&self) -> &[Entry] {
        if self.entries.len() > 1 { &self.entries } else { &[] }
    }
}

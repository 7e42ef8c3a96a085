//! Chooses the message to open, among those that the search has found.

use saltpack_format::{HeaderPacket, HeaderParser};
use saltpack_stream::{Decryption, Opened};

use super::error::DocumentError;
use super::listing::Listing;
use crate::{Error, ErrorKind, Limits};

/// What the caller has said about the choice.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rules {
    pub number: Option<usize>,
    pub is_strict: bool,
    pub refuses_key_file: bool,
}

impl Rules {
    /// The index of the message that was picked, if one was, among `count`.
    pub fn picked(self, count: usize) -> Result<Option<usize>, DocumentError> {
        match self.number {
            None => Ok(None),
            Some(number) if (1..=count).contains(&number) => Ok(Some(number - 1)),
            Some(number) => Err(DocumentError::NoSuchMessage { number, count }),
        }
    }
}

pub(super) struct Chosen {
    pub index: usize,
    /// What came of opening its header, if the choice needed that. Otherwise it is still closed.
    pub header: Option<Result<Opened, Error>>,
}

/// Chooses the message that was picked, or the only one, or else the only one that could be for `keys`.
/// It records in the entries of `listing` why the others are skipped.
pub(super) fn choose(
    listing: &mut Listing,
    rules: Rules,
    keys: Option<&Decryption<'_>>,
) -> Result<Chosen, DocumentError> {
    let picked = rules.picked(listing.entries.len())?;
    let is_only = listing.entries.len() == 1;
    // Damage is the better cause to name, since damaged armor counts as other content too.
    if is_only && listing.entries[0].fault.is_some() {
        return Err(listing.damage(0));
    }
    if rules.is_strict && listing.contents.surroundings().has_other_content() {
        return Err(DocumentError::NotAlone(listing.entries.clone()));
    }
    let chosen = match picked.or(is_only.then_some(0)) {
        Some(index) => Chosen { index, header: None },
        None => only_candidate(listing, keys.expect("a signed message is picked or stands alone"))?,
    };
    if listing.entries[chosen.index].fault.is_some() {
        return Err(listing.damage(chosen.index));
    }
    Ok(chosen)
}

/// A message is a candidate, even a damaged one, unless its header shows that it is not for `keys`.
fn only_candidate(listing: &mut Listing, keys: &Decryption<'_>) -> Result<Chosen, DocumentError> {
    let mut candidates = Vec::new();
    let mut indices = Vec::new();
    let mut headers = Vec::new();
    for (index, message) in listing.contents.iter().enumerate() {
        // The inspection has applied the caller's limits.
        let is_readable = listing.entries[index].inspection.is_ok();
        match parse_header(message.bytes()).filter(|_| is_readable) {
            Some(header) => {
                indices.push(index);
                headers.push(header);
            }
            None => candidates.push(Chosen { index, header: None }),
        }
    }
    // All at once, so that no key is unlocked for one message while a plain key fits another.
    for (index, outcome) in indices.into_iter().zip(keys.try_headers(&headers)) {
        match outcome {
            Err(error) if matches!(error.kind(), ErrorKind::NoKey | ErrorKind::WrongMode) => {
                listing.entries[index].skipped = Some(error);
            }
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error.into()),
            // With any other error, such as a wrong sender, the message may still be the one meant.
            outcome => candidates.push(Chosen { index, header: outcome.transpose() }),
        }
    }
    match candidates.len() {
        0 => Err(DocumentError::NoCandidate(listing.entries.clone())),
        1 => Ok(candidates.remove(0)),
        _ => Err(DocumentError::Several(listing.entries.clone())),
    }
}

pub(super) fn parse_header(message: &[u8]) -> Option<HeaderPacket<'_>> {
    let limits = Limits::default()
        .with_header(usize::MAX)
        .with_recipients(usize::MAX)
        .with_extra_depth(usize::MAX);
    HeaderParser::new(limits).parse(message).ok()?
}

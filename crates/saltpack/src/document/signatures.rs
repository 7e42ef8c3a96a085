//! Checks data against the detached signatures of a document.

use std::io::{self, Write};
use std::ops::Range;

use saltpack_armor::Utf16;
use saltpack_extract::{self as extract, Surroundings};
use saltpack_stream::relay;

use super::choice::Rules;
use super::entry::Entry;
use super::error::{DocumentError, Mismatch};
use super::input::Input;
use super::line_ends;
use super::listing::Listing;
use super::report::Report;
use crate::{DetachedVerifier, Error, ErrorKind, Inspection, MessageInfo, Mode, Sender, Verifier};

/// The most signatures by accepted signers in one document. Each hashes all of the data.
const MAX_SIGNATURES: usize = 32;
/// Data that is longer is not taken for a file of signatures.
const MAX_SWAPPED_LEN: usize = 64 << 10;

/// A signature by an accepted signer, which has not seen the data yet.
#[derive(Clone)]
struct Pending {
    index: usize,
    verifier: DetachedVerifier,
}

pub(super) fn verify(
    document: Input<'_>,
    rules: Rules,
    verifier: &Verifier,
    mut data: Input<'_>,
) -> Result<Report, DocumentError> {
    let text = document.into_text()?;
    let (listing, signatures) = match read_signatures(&text, rules, verifier) {
        Ok(found) => found,
        Err(error) if lacks_signature(&error) && is_signature(&mut data, verifier) => {
            return Err(DocumentError::Swapped);
        }
        Err(error) => return Err(error),
    };
    let number = signatures[0].index + 1;
    let mut hashing = Broadcast(signatures.clone());
    let data_len = relay(&mut data, &mut hashing, &verifier.options)?;

    let mut verified: Vec<MessageInfo> = Vec::new();
    for (hashed, unused) in hashing.0.into_iter().zip(signatures) {
        let Ok(info) = hashed.verifier.finish() else {
            let cause = explain_mismatch(&unused.verifier, &mut data, data_len);
            let entry = &listing.entries[hashed.index];
            let signature = (listing.entries.len() > 1).then(|| Box::new(entry.clone()));
            return Err(DocumentError::Mismatch { cause, signature });
        };
        let is_new_signer = match info.sender() {
            Sender::Signed(signer) => !verified.iter().any(|earlier| earlier.sender().is(signer)),
            _ => true,
        };
        if is_new_signer {
            verified.push(listing.entries[hashed.index].add_armor_to(info));
        }
    }
    let surroundings = surroundings_of_signatures(&listing);
    Ok(Report { verified, surroundings, number, entries: listing.entries })
}

/// Finds the signatures to check. There is at least one.
fn read_signatures(
    text: &[u8],
    rules: Rules,
    verifier: &Verifier,
) -> Result<(Listing, Vec<Pending>), DocumentError> {
    let mut listing = Listing::search(text, &verifier.inspector())?;
    let picked = rules.picked(listing.entries.len())?;
    let indices = picked.map_or(0..listing.entries.len(), |index| index..index + 1);
    let mut signatures = Vec::new();
    for index in indices.clone() {
        let outcome = match &listing.entries[index].fault {
            Some(fault) => Err(fault.clone()),
            None => verifier.detached(listing.contents[index].bytes()),
        };
        match outcome {
            Ok(verifier) => signatures.push(Pending { index, verifier }),
            Err(error) => listing.entries[index].skipped = Some(error),
        }
    }
    if signatures.is_empty() {
        return Err(explain_absence(listing, indices));
    }
    // Success could be taken to cover a file whose other bytes nobody sees.
    let is_binary = Utf16::detect(text).is_none() && text.contains(&0);
    let takes_only_signatures = rules.is_strict || (is_binary && picked.is_none());
    if takes_only_signatures && surroundings_of_signatures(&listing).has_other_content() {
        return Err(DocumentError::NotOnlySignatures);
    }
    if signatures.len() > MAX_SIGNATURES {
        let cause =
            format!("there are more signatures to check than the limit of {MAX_SIGNATURES}");
        return Err(Error::new(ErrorKind::Limit, cause).into());
    }
    Ok((listing, signatures))
}

fn surroundings_of_signatures(listing: &Listing) -> Surroundings {
    if listing.contents.has_only_messages() && listing.entries.iter().all(is_whole_signature) {
        Surroundings::Nothing
    } else {
        Surroundings::OtherContent
    }
}

fn is_whole_signature(entry: &Entry) -> bool {
    let mode = entry.inspection().map(Inspection::mode);
    entry.fault.is_none() && mode == Some(Mode::DetachedSignature)
}

/// The error if all the messages at `indices` were skipped.
fn explain_absence(listing: Listing, indices: Range<usize>) -> DocumentError {
    let is_only = indices.len() == 1;
    match &listing.entries[indices.start].fault {
        Some(fault) if fault.kind() == ErrorKind::TrailingData => {
            return DocumentError::NotOnlySignatures;
        }
        Some(_) if is_only => return listing.damage(indices.start),
        _ => {}
    }
    let mut reasons = listing.entries.iter().filter_map(Entry::skipped);
    match reasons.find(|reason| is_only || reason.kind() == ErrorKind::WrongSender) {
        Some(reason) => reason.clone().into(),
        None => DocumentError::NoCandidate(listing.entries),
    }
}

/// Whether `error` may mean that the document was never meant as a signature.
fn lacks_signature(error: &DocumentError) -> bool {
    match error {
        DocumentError::NoMessage(_)
        | DocumentError::TooLarge(_)
        | DocumentError::NoCandidate(_) => true,
        DocumentError::Failed(error) => {
            !matches!(error.kind(), ErrorKind::WrongSender | ErrorKind::Io)
        }
        _ => false,
    }
}

fn is_signature(data: &mut Input<'_>, verifier: &Verifier) -> bool {
    let text = data.peek(MAX_SWAPPED_LEN).unwrap_or_default();
    if text.len() == MAX_SWAPPED_LEN {
        return false;
    }
    let Ok(messages) = extract::find(text) else { return false };
    let header = messages.first().map(|message| verifier.inspector().inspect(message.bytes()));
    matches!(header, Some(Ok(header)) if header.mode() == Mode::DetachedSignature)
}

fn explain_mismatch(unused: &DetachedVerifier, data: &mut Input<'_>, data_len: u64) -> Mismatch {
    if data_len == 0 {
        return Mismatch::NoData;
    }
    // This only words the error, so a failure to read again is not reported.
    if data.rewind().is_ok() && line_ends::matches_with_others(unused, data).unwrap_or(false) {
        return Mismatch::LineEnds;
    }
    Mismatch::Other
}

/// Writes the same data to each verifier.
struct Broadcast(Vec<Pending>);

impl Write for Broadcast {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        for pending in &mut self.0 {
            pending.verifier.write_all(data)?;
        }
        Ok(data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

//! Checks data against the detached signatures of a document.

use std::io::{self, Read, Write};

use saltpack_extract::{self as extract, Surroundings};
use saltpack_stream::relay;

use super::choice::{Choice, Rules, Wanted, choose};
use super::error::{DocumentError, Mismatch};
use super::input::Input;
use super::line_ends;
use super::listing::Listing;
use super::opening::is_armor_limit;
use super::plan::read_whole;
use super::report::DetachedReport;
use crate::{DetachedVerifier, Error, ErrorKind, MessageInfo, Mode, Sender, Verifier};

/// The most signatures by accepted signers in one document. Each hashes all of the data.
pub const MAX_SIGNATURES: usize = 32;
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
) -> Result<DetachedReport, DocumentError> {
    let text = read_whole(document)?;
    let (listing, signatures) = match read_signatures(&text, rules, verifier) {
        Ok(found) => found,
        Err(error) if lacks_signature(&error) && is_signature(&mut data, verifier) => {
            return Err(DocumentError::Swapped);
        }
        Err(error) => return Err(error),
    };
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
    Ok(DetachedReport { signatures: verified, entries: listing.entries, surroundings })
}

/// Finds the signatures to check. There is at least one.
fn read_signatures(
    text: &[u8],
    rules: Rules,
    verifier: &Verifier,
) -> Result<(Listing, Vec<Pending>), DocumentError> {
    let inspector = verifier.inspector();
    let mut listing = Listing::search(text, &inspector)?;
    listing.check_has_message(text, &inspector)?;
    let wanted = Wanted::Signed(Mode::DetachedSignature);
    let candidates = match choose(&mut listing, wanted, rules, None)? {
        Choice::None => return Err(DocumentError::NoCandidate(listing.entries)),
        Choice::One(candidate) => vec![candidate],
        Choice::Several(candidates) => candidates,
    };

    let mut signatures = Vec::new();
    let mut first_stranger = None;
    for index in candidates.into_iter().map(|candidate| candidate.index) {
        // Who signed a damaged signature is not known, so it is never skipped.
        if listing.entries[index].fault.is_some() {
            return Err(explain_damage(text, &listing, index, verifier));
        }
        match verifier.detached(listing.message(index).bytes()) {
            Ok(verifier) => signatures.push(Pending { index, verifier }),
            Err(error) if error.kind() == ErrorKind::WrongSender => {
                first_stranger.get_or_insert(error.clone());
                listing.entries[index].skipped = Some(error);
            }
            Err(error) => return Err(error.into()),
        }
    }
    rules.check(surroundings_of_signatures(&listing))?;
    if let (Some(error), []) = (first_stranger, &signatures[..]) {
        return Err(error.into());
    }
    if signatures.len() > MAX_SIGNATURES {
        let cause =
            format!("there are more signatures to check than the limit of {MAX_SIGNATURES}");
        return Err(Error::new(ErrorKind::Limit, cause).into());
    }
    Ok((listing, signatures))
}

/// Further signatures are no other content here, but any other message is.
fn surroundings_of_signatures(listing: &Listing) -> Surroundings {
    let mut headers = listing.entries.iter().map(|entry| entry.classification());
    if headers.all(|header| header.is_some_and(|header| header.mode() == Mode::DetachedSignature)) {
        listing.contents.surroundings_of_all()
    } else {
        listing.contents.surroundings()
    }
}

fn explain_damage(
    text: &[u8],
    listing: &Listing,
    index: usize,
    verifier: &Verifier,
) -> DocumentError {
    let damaged = DocumentError::Damaged(Box::new(listing.entries[index].clone()));
    if !listing.is_plain(index) {
        return damaged;
    }
    // The streaming reader gives the exact place.
    let mut unread = text;
    let Some(error) = verifier.detached(&mut unread).err().filter(|error| !is_armor_limit(error))
    else {
        return damaged;
    };
    let Some(taken) = error.trailing_len() else { return error.into() };
    let trailing_len = taken as usize + unread.len();
    let (signature, trailing) = text.split_at(text.len().saturating_sub(trailing_len));
    // To cut off anything but padding could lose another signature.
    let is_padding = trailing.iter().all(|byte| *byte == 0 || byte.is_ascii_whitespace());
    if listing.message(index).frame().is_some() || !is_padding {
        return error.into();
    }
    DocumentError::TrailingData {
        message_len: signature.len() as u64,
        trailing_len: Some(trailing_len as u64),
        is_authenticated: false,
    }
}

/// Whether `error` may mean that the document was never meant as a signature.
fn lacks_signature(error: &DocumentError) -> bool {
    match error {
        DocumentError::NoMessage(_)
        | DocumentError::TooLarge { .. }
        | DocumentError::InsideBinaryData
        | DocumentError::NoCandidate(_) => true,
        DocumentError::Failed(error) => {
            !matches!(error.kind(), ErrorKind::WrongSender | ErrorKind::Io)
        }
        _ => false,
    }
}

fn is_signature(data: &mut Input<'_>, verifier: &Verifier) -> bool {
    let mut text = Vec::new();
    let len = data.take(MAX_SWAPPED_LEN as u64).read_to_end(&mut text);
    if !len.is_ok_and(|len| len < MAX_SWAPPED_LEN) {
        return false;
    }
    let messages = extract::find(&text).unwrap_or_default();
    let header = messages.first().map(|message| verifier.inspector().classify(message.bytes()));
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

//! Chooses the message to open. Every text comes through [`choose`]: before anything is opened, or,
//! if its first message was streamed, afterwards to confirm that one.

use saltpack_extract::{Message, Surroundings};
use saltpack_format::{HeaderPacket, HeaderParser};
use saltpack_stream::Decryption;
use saltpack_stream::engine::Opened;

use super::error::DocumentError;
use super::listing::Listing;
use crate::envelope::message_type;
use crate::{Classification, Error, ErrorKind, Limits, Mode};

/// What the caller has said about the choice.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rules {
    pub number: Option<usize>,
    pub is_strict: bool,
    pub refuses_binary_data: bool,
    pub refuses_key_file: bool,
}

impl Rules {
    /// Success would be taken to cover a file whose other bytes nobody sees.
    pub fn for_signatures(self) -> Self {
        Self { refuses_binary_data: self.number.is_none(), ..self }
    }

    pub fn check(self, surroundings: Surroundings) -> Result<(), DocumentError> {
        if self.refuses_binary_data && surroundings == Surroundings::BinaryData {
            return Err(DocumentError::InsideBinaryData);
        }
        if self.is_strict && surroundings != Surroundings::Nothing {
            return Err(DocumentError::NotAlone(surroundings));
        }
        Ok(())
    }

    /// The index of the message that was picked, if one was, among `count`.
    pub fn picked(self, count: usize) -> Result<Option<usize>, DocumentError> {
        match self.number {
            None => Ok(None),
            Some(number) if (1..=count).contains(&number) => Ok(Some(number - 1)),
            Some(number) => Err(DocumentError::NoSuchMessage { number, count }),
        }
    }
}

/// The kind of message that makes a candidate.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a, 'k> {
    /// A complete one, which one of these keys fits.
    Encrypted(&'a Decryption<'k>),
    /// Any that claims this mode.
    Signed(Mode),
}

pub(super) enum Choice {
    None,
    One(Candidate),
    Several(Vec<Candidate>),
}

pub(super) struct Candidate {
    pub index: usize,
    /// What came of opening its header, if the choice needed that. Otherwise it is still closed.
    pub header: Option<Result<Opened, Error>>,
}

/// Finds the candidates in `listing`, and records in its entries why the others are skipped. The
/// message at the index `streamed` has been opened already, so it is a candidate.
pub(super) fn choose(
    listing: &mut Listing,
    wanted: Wanted<'_, '_>,
    rules: Rules,
    streamed: Option<usize>,
) -> Result<Choice, DocumentError> {
    if let Some(index) = rules.picked(listing.entries.len())? {
        return Ok(Choice::One(Candidate { index, header: None }));
    }
    // Opening the only message gives a better error than any reason to skip it.
    if listing.entries.len() == 1 {
        return Ok(Choice::One(Candidate { index: 0, header: None }));
    }
    let others: Vec<_> =
        (0..listing.entries.len()).filter(|index| Some(*index) != streamed).collect();
    let verdicts = match wanted {
        Wanted::Encrypted(keys) => try_keys(listing, &others, keys, streamed.is_some()),
        Wanted::Signed(mode) => find_signatures(listing, &others, mode),
    };
    let mut candidates = Vec::from_iter(streamed.map(|index| Candidate { index, header: None }));
    for (index, verdict) in verdicts {
        match verdict {
            Verdict::Candidate(header) => candidates.push(Candidate { index, header }),
            Verdict::Skip(reason) => listing.entries[index].skipped = Some(reason),
        }
    }
    Ok(match candidates.len() {
        0 => Choice::None,
        1 => Choice::One(candidates.remove(0)),
        _ => Choice::Several(candidates),
    })
}

enum Verdict {
    Candidate(Option<Result<Opened, Error>>),
    Skip(Error),
}

/// Tries the keys on all the complete messages at once, so that no key is unlocked for one message
/// while a plain key fits another.
fn try_keys(
    listing: &Listing,
    indices: &[usize],
    keys: &Decryption<'_>,
    another_fits: bool,
) -> Vec<(usize, Verdict)> {
    let mut verdicts = Vec::new();
    let mut complete = Vec::new();
    let mut headers = Vec::new();
    for &index in indices {
        match &listing.entries[index].fault {
            Some(fault) => verdicts.push((index, Verdict::Skip(fault.clone()))),
            None => {
                complete.push(index);
                headers.push(parse_header(listing.message(index)));
            }
        }
    }
    for (index, outcome) in complete.into_iter().zip(keys.try_headers(&headers, another_fits)) {
        let verdict = match outcome {
            Err(error) if matches!(error.kind(), ErrorKind::NoKey | ErrorKind::WrongMode) => {
                Verdict::Skip(error)
            }
            // With any other error, such as a wrong sender, the message may still be the one meant.
            outcome => Verdict::Candidate(outcome.transpose()),
        };
        verdicts.push((index, verdict));
    }
    verdicts
}

fn find_signatures(listing: &Listing, indices: &[usize], mode: Mode) -> Vec<(usize, Verdict)> {
    let mut verdicts = Vec::new();
    for &index in indices {
        let inspection = listing.entries[index].inspection.as_ref();
        let header = inspection.map(|inspection| inspection.classification());
        let verdict = match may_be_signature(listing.message(index), header, mode) {
            Ok(()) => Verdict::Candidate(None),
            Err(reason) => Verdict::Skip(reason),
        };
        verdicts.push((index, verdict));
    }
    verdicts
}

/// Succeeds unless `message`, with this `header`, is evidently no signature of `mode`.
pub(crate) fn may_be_signature(
    message: &Message,
    header: Result<&Classification, &Error>,
    mode: Mode,
) -> Result<(), Error> {
    let frame = message.frame().filter(|frame| frame.has_type());
    if frame.is_some_and(|frame| frame.message_type() == message_type(mode)) {
        return Ok(());
    }
    match header.map(Classification::mode) {
        Ok(found) if found != mode => Err(Error::wrong_mode(found, format!("this is {found}"))),
        Err(error) if frame.is_some() => Err(error.clone()),
        _ => Ok(()),
    }
}

/// The header of a message that has no fault.
pub(super) fn parse_header(message: &Message) -> HeaderPacket<'_> {
    // The inspection has applied the caller's limits, which may be above the defaults.
    let limits = Limits::default()
        .with_header(usize::MAX)
        .with_recipients(usize::MAX)
        .with_extra_depth(usize::MAX);
    let header = HeaderParser::new(limits).parse(message.bytes());
    header.ok().flatten().expect("the inspection has read this header from the same bytes")
}

//! Opens the chosen message of a document, from a stream or from memory.

use std::io::{self, Read, Write};

use saltpack_armor::Diagnosis;
use saltpack_extract::{FirstMessage, MAX_DOCUMENT_LEN, Message, Surroundings};
use saltpack_format::is_binary;
use saltpack_stream::engine::OpenMode;
use saltpack_stream::{Decode, Opener};

use super::choice::{Candidate, Choice, Rules, Wanted, choose, parse_header};
use super::entry::Entry;
use super::error::DocumentError;
use super::input::Input;
use super::key_file::{KeyFileGuard, is_key_file, may_be_key_file};
use super::listing::Listing;
use super::plan::{Plan, Urgency, plan, read_whole};
use super::report::{Report, surroundings_inside};
use crate::{Error, ErrorKind, MessageInfo, Opening};

type Sink<'a> = &'a mut (dyn Write + Send);

pub(super) type Hook<'a> = dyn Fn(&MessageInfo) -> Result<(), Error> + 'a;

pub(super) struct Job<'a, 'k, M> {
    pub reader: &'a Opening<M>,
    pub wanted: Wanted<'a, 'k>,
    pub rules: Rules,
    pub before_release: &'a Hook<'a>,
}

impl<M: OpenMode + Clone> Job<'_, '_, M> {
    pub fn run(&self, input: Input<'_>, sink: Sink) -> Result<Report, DocumentError> {
        if self.rules.number.is_some() {
            return self.open_whole(&read_whole(input)?, None, sink);
        }
        match plan(input, self.rules, Urgency::Prompt)? {
            Plan::Binary { start, rest } => self.open_binary(&start, rest, sink),
            Plan::Stream { first, container } => self.open_stream(*first, container, sink),
            Plan::Whole(text) => self.open_whole(&text, None, sink),
        }
    }

    fn opener(&self) -> Opener<'_> {
        Opener::new(self.reader.mode.clone(), &self.reader.options)
    }

    /// All plaintext goes out through here. `entry` knows the armor of a message that the search decoded.
    fn release(
        &self,
        mut opener: Opener<'_>,
        mut source: impl Read,
        entry: Option<&Entry>,
        sink: Sink,
    ) -> Result<MessageInfo, DocumentError> {
        opener.authenticate_first_chunk(&mut source)?;
        let info = opener.info().expect("a chunk has been authenticated").clone();
        self.rules.check(surroundings_inside(&info))?;
        (self.before_release)(&with_armor_of(entry, info)).map_err(from_hook)?;

        let info = opener.copy(source, sink)?;
        self.rules.check(surroundings_inside(&info))?;
        Ok(with_armor_of(entry, info))
    }

    fn open_binary(
        &self,
        start: &[u8],
        mut rest: Input<'_>,
        sink: Sink,
    ) -> Result<Report, DocumentError> {
        let mut unread_start = start;
        let error =
            match self.release(self.opener(), (&mut unread_start).chain(&mut rest), None, sink) {
                Ok(info) => return Ok(Report::new(info, Surroundings::Nothing, 0, Vec::new())),
                Err(DocumentError::Failed(error)) => error,
                Err(refusal) => return Err(refusal),
            };
        // This error comes only after every packet has been authenticated.
        let Some(taken) = error.trailing_len() else { return Err(error.into()) };
        let message_len = rest.position() - unread_start.len() as u64 - taken;
        Err(trailing_data(message_len, rest))
    }

    /// `streamed_error` is what came of streaming the first message, if that was tried.
    fn open_whole(
        &self,
        text: &[u8],
        streamed_error: Option<&Error>,
        sink: Sink,
    ) -> Result<Report, DocumentError> {
        let inspector = self.reader.inspector();
        let mut listing = Listing::search(text, &inspector)?;
        // A number past the first is wrong even for an input with no message, and that is said first.
        if self.rules.number != Some(1) {
            self.rules.picked(listing.entries.len())?;
        }
        listing.check_has_message(text, &inspector)?;
        if self.rules.refuses_key_file && is_key_file(text) {
            return Err(DocumentError::KeyFile);
        }
        let surroundings = listing.contents.surroundings();
        if let Err(refusal) = self.rules.check(surroundings) {
            // Damaged armor has no known end, so it counts as other content itself.
            return match &listing.entries[..] {
                [only] if only.fault.is_some() && surroundings != Surroundings::BinaryData => {
                    Err(DocumentError::Damaged(Box::new(only.clone())))
                }
                _ => Err(refusal),
            };
        }
        let candidate = match choose(&mut listing, self.wanted, self.rules, None)? {
            Choice::One(candidate) => candidate,
            Choice::None => return Err(DocumentError::NoCandidate(listing.entries)),
            Choice::Several(_) => return Err(several(listing, streamed_error)),
        };
        let entry = &listing.entries[candidate.index];
        let mut guard = KeyFileGuard::new(sink, text, entry, self.rules.refuses_key_file);
        let outcome = self.open_chosen(text, listing, candidate, &mut guard);
        if guard.has_found {
            return Err(DocumentError::KeyFile);
        }
        outcome
    }

    fn open_chosen(
        &self,
        text: &[u8],
        listing: Listing,
        candidate: Candidate,
        sink: Sink,
    ) -> Result<Report, DocumentError> {
        let index = candidate.index;
        if listing.entries[index].fault.is_some() {
            return Err(self.stream_up_to_damage(text, listing, index, sink));
        }
        let info = self.open_candidate(&listing, candidate, sink)?;
        Ok(Report::new(info, listing.contents.surroundings(), index, listing.entries))
    }

    fn open_candidate(
        &self,
        listing: &Listing,
        candidate: Candidate,
        sink: Sink,
    ) -> Result<MessageInfo, DocumentError> {
        let message = listing.message(candidate.index);
        let header = parse_header(message);
        let opened = match candidate.header {
            Some(outcome) => outcome?,
            None => self.reader.mode.open_header(&header)?,
        };
        let packets = &message.bytes()[header.end()..];
        let opener = Opener::after_header(&header, opened, &self.reader.options);
        self.release(opener, packets, Some(&listing.entries[candidate.index]), sink)
    }

    /// A plain message is streamed as far as it goes, as it would be from a slow source. That gives its
    /// authentic chunks, and the exact place of the damage.
    fn stream_up_to_damage(
        &self,
        text: &[u8],
        mut listing: Listing,
        index: usize,
        sink: Sink,
    ) -> DocumentError {
        if listing.is_plain(index) && is_binary(text) == Some(true) {
            if let Err(error) = self.open_binary(&[], Input::bytes(text), sink) {
                return error;
            }
        } else if listing.is_plain(index)
            && let Err(DocumentError::Failed(error)) = self.release(self.opener(), text, None, sink)
            && !is_armor_limit(&error)
        {
            return error.into();
        }
        DocumentError::Damaged(Box::new(listing.entries.swap_remove(index)))
    }

    fn open_stream(
        &self,
        mut first: FirstMessage<Input<'_>>,
        container: Option<Diagnosis>,
        sink: Sink,
    ) -> Result<Report, DocumentError> {
        // Until plaintext is released, the text can still be read whole, with a file's result.
        first.keep_body(true);
        let mut opener = self.opener();
        if let Err(error) = opener.authenticate_first_chunk(&mut first) {
            let text = recover_text(first, container, &error)?;
            return self.open_whole(&text, Some(&error), sink);
        }
        // A key file that arrives slowly gets the same care as one in a file.
        if self.rules.refuses_key_file && may_be_key_file(&opener) && !first.is_cut() {
            let (text, _) = first.finish()?;
            return self.open_whole(&text, None, sink);
        }
        self.rules.check(first.surroundings_before())?;
        first.keep_body(false);
        let info = self.release(opener, &mut first, None, sink)?;
        self.confirm_streamed(first, info)
    }

    /// Checks that the message that was streamed is the one that the whole document would have given.
    fn confirm_streamed(
        &self,
        first: FirstMessage<Input<'_>>,
        info: MessageInfo,
    ) -> Result<Report, DocumentError> {
        let searched = first.search()?;
        let Some(index) = searched.streamed else {
            let cause = "the message that was opened cannot be told from the text around it";
            return Err(Error::new(ErrorKind::Malformed, cause).into());
        };
        if searched.is_later_copy {
            self.check_copy(&searched.contents.messages()[index])?;
        }
        let surroundings = searched.surroundings;
        self.rules.check(surroundings)?;
        let mut listing = Listing::new(searched.contents, &self.reader.inspector());
        // It was whole, although only its start may have been kept.
        listing.entries[index].fault = None;
        match choose(&mut listing, self.wanted, self.rules, Some(index))? {
            Choice::One(_) => Ok(Report::new(info, surroundings, index, listing.entries)),
            Choice::None | Choice::Several(_) => Err(DocumentError::Several(listing.entries)),
        }
    }

    /// The streamed message was not kept to compare with, so only opening `copy` shows that it is one.
    fn check_copy(&self, copy: &Message) -> Result<(), Error> {
        match self.reader.copy(copy.bytes(), io::sink()) {
            Ok(_) => Ok(()),
            Err(error) if error.kind() == ErrorKind::Truncated && copy.fault().is_some() => Ok(()),
            Err(error) => {
                let cause =
                    format!("{}: a second copy of the message differs: {error}", copy.place());
                Err(Error::new(error.kind(), cause))
            }
        }
    }
}

fn with_armor_of(entry: Option<&Entry>, info: MessageInfo) -> MessageInfo {
    match entry {
        Some(entry) => entry.add_armor_to(info),
        None => info,
    }
}

/// A hook may fail with the error of another reader, which says nothing about the end of this message.
fn from_hook(error: Error) -> Error {
    let tells_of_end = error.trailing_len().is_some() || error.is_between_messages();
    if tells_of_end { Error::new(error.kind(), error) } else { error }
}

/// Reads the rest of a text whose first message has failed with `error`, to search all of it.
pub(super) fn recover_text(
    first: FirstMessage<Input<'_>>,
    container: Option<Diagnosis>,
    error: &Error,
) -> Result<Vec<u8>, DocumentError> {
    if error.kind() == ErrorKind::Io || first.is_cut() {
        return Err(error.clone().into());
    }
    let limit = match first.finish().map_err(DocumentError::from) {
        Ok((text, _)) => return Ok(text),
        Err(DocumentError::TooLarge { limit, .. }) => limit,
        Err(failure) => return Err(failure),
    };
    if error.line_and_column().is_none() {
        // The armor was in order, so the length is not what is wrong.
        return Err(error.clone().into());
    }
    if let Some(container) = container {
        return Err(DocumentError::NoMessage(container));
    }
    let as_armor = (!is_armor_limit(error)).then(|| error.clone());
    Err(DocumentError::TooLarge { limit, as_armor })
}

/// The streaming reader allows less text around armor than the search does.
pub(super) fn is_armor_limit(error: &Error) -> bool {
    error.kind() == ErrorKind::Limit && error.line_and_column().is_some()
}

fn several(mut listing: Listing, streamed_error: Option<&Error>) -> DocumentError {
    // A forgery that streaming has found is worth knowing, for whoever must now pick a message.
    if let Some(forgery) = streamed_error.filter(|error| error.kind() == ErrorKind::Forged)
        && listing.message(0).is_verbatim()
    {
        listing.entries[0].fault.get_or_insert(forgery.clone());
    }
    DocumentError::Several(listing.entries)
}

/// Counts what follows an intact binary message, of which `rest` has given some already.
fn trailing_data(message_len: u64, mut rest: Input<'_>) -> DocumentError {
    let limit = MAX_DOCUMENT_LEN as u64;
    // A file that has grown, or a special one, may have given more than its stated length.
    let mut total_len = rest.len().filter(|len| *len >= rest.position());
    if total_len.is_none() {
        let count = io::copy(&mut rest.by_ref().take(limit), &mut io::sink());
        total_len = count.is_ok_and(|count| count < limit).then_some(rest.position());
    }
    let trailing_len = total_len.map(|len| len - message_len);
    DocumentError::TrailingData { message_len, trailing_len, is_authenticated: true }
}

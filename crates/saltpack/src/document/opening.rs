//! Opens the message of a document, from a stream or from memory.

use std::io::{self, Read, Write};

use saltpack_extract::{MAX_DOCUMENT_LEN, Surroundings};
use saltpack_format::is_binary;
use saltpack_stream::{Decode, Decryption, OpenMode, Opener};

use super::choice::{Rules, choose, parse_header};
use super::entry::Entry;
use super::error::DocumentError;
use super::input::Input;
use super::key_file::{is_in_key_file, is_key_file};
use super::listing::Listing;
use super::report::Report;
use super::way::Way;
use crate::{Error, MessageInfo, Opening};

type Sink<'a> = &'a mut (dyn Write + Send);

pub(super) type Hook<'a> = dyn Fn(&MessageInfo) -> Result<(), Error> + 'a;

pub(super) struct Job<'a, 'k, M> {
    pub reader: &'a Opening<M>,
    /// The reader's keys, if it decrypts.
    pub keys: Option<&'a Decryption<'k>>,
    pub rules: Rules,
    pub before_release: &'a Hook<'a>,
}

impl<M: OpenMode + Clone> Job<'_, '_, M> {
    pub fn run(&self, mut input: Input<'_>, sink: Sink) -> Result<Report, DocumentError> {
        match Way::of(&mut input, self.rules)? {
            Way::Stream => self.stream(input, sink),
            Way::Search => self.search(&input.into_text()?, sink),
        }
    }

    fn stream(&self, mut input: Input<'_>, sink: Sink) -> Result<Report, DocumentError> {
        self.rules.picked(1)?;
        let is_binary = is_binary(input.peek(0)?) == Some(true);
        let mut opener = Opener::new(self.reader.mode.clone(), &self.reader.options);
        opener.authenticate_first_chunk(&mut input)?;
        match self.release(opener, &mut input, None, sink) {
            Ok(info) => Ok(Report::new(info, Surroundings::Nothing, 0, Vec::new())),
            // This error comes only after every packet has been authenticated.
            Err(error) => match error.trailing_len() {
                Some(taken) if is_binary => Err(trailing_data(input, taken)),
                _ => Err(error.into()),
            },
        }
    }

    fn search(&self, text: &[u8], sink: Sink) -> Result<Report, DocumentError> {
        let mut listing = Listing::search(text, &self.reader.inspector())?;
        if self.rules.refuses_key_file && is_key_file(text) {
            return Err(DocumentError::KeyFile);
        }
        let chosen = choose(&mut listing, self.rules, self.keys)?;
        let message = listing.contents[chosen.index].bytes();
        let header = parse_header(message).expect("the message has no fault");
        let opened = match chosen.header {
            Some(outcome) => outcome?,
            None => self.reader.mode.open_header(&header)?,
        };
        let mut packets = &message[header.end()..];
        let mut opener = Opener::after_header(&header, opened, &self.reader.options);
        opener.authenticate_first_chunk(&mut packets)?;
        let entry = &listing.entries[chosen.index];
        // Nothing else gives away a key file that has lost its comment.
        if self.rules.refuses_key_file && is_in_key_file(opener.output(), entry) {
            return Err(DocumentError::KeyFile);
        }
        let info = self.release(opener, packets, Some(entry), sink)?;
        Ok(Report::new(info, listing.contents.surroundings(), chosen.index, listing.entries))
    }

    /// All plaintext goes out through here. `entry` knows the armor of a message that the search decoded.
    fn release(
        &self,
        opener: Opener<'_>,
        source: impl Read,
        entry: Option<&Entry>,
        sink: Sink,
    ) -> Result<MessageInfo, Error> {
        let info = opener.info().expect("a chunk has been authenticated").clone();
        (self.before_release)(&with_armor_of(entry, info)).map_err(from_hook)?;
        Ok(with_armor_of(entry, opener.copy(source, sink)?))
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

/// Counts what follows an intact binary message, of which the reader has `taken` some already.
fn trailing_data(input: Input<'_>, taken: u64) -> DocumentError {
    let message_len = input.position() - taken;
    let limit = MAX_DOCUMENT_LEN as u64;
    let rest_len = io::copy(&mut input.take(limit), &mut io::sink()).ok();
    let trailing_len = rest_len.map(|len| taken + len).filter(|len| *len <= limit);
    DocumentError::TrailingData { message_len, trailing_len }
}

//! Decodes the layers of a document one by one, and collects the messages.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use saltpack_armor::{Frame, Utf16};
use saltpack_format::is_binary;

use crate::armored::{Armored, Headless};
use crate::doubtful::Doubtful;
use crate::html::RawText;
use crate::limits::{
    Error, MAX_DEPTH, MAX_DOCUMENT_LEN, MAX_MESSAGES, MAX_NESTED_PAGES, MIN_MESSAGE_LEN,
    max_decoded_len,
};
use crate::mail::{self, Body};
use crate::place::{self, Step};
use crate::signatures::{self, Piece};
use crate::text::{Lines, to_utf8, without_byte_order_mark};
use crate::{Contents, Message, Surroundings, armored, encoded, html, json, surroundings};

/// Finds the distinct messages in `document`, in order.
///
/// # Errors
/// If the document exceeds a limit.
pub fn find(document: &[u8]) -> Result<Vec<Message>, Error> {
    Ok(search(document)?.messages)
}

/// Like [`find`], and also says what else the document holds.
///
/// # Errors
/// If the document exceeds a limit.
pub fn search(document: &[u8]) -> Result<Contents, Error> {
    if document.len() > MAX_DOCUMENT_LEN {
        return Err(Error::TooLong);
    }
    let budget = max_decoded_len(document.len());
    let mut search = Search { budget, ..Search::default() };
    let layer = search.input(document)?;

    // In this order, a message comes directly before any that it is a prefix of.
    let mut found = search.found.into_iter().peekable();
    let mut messages = Vec::new();
    while let Some((bytes, message)) = found.next() {
        let is_prefix = found.peek().is_some_and(|(next, _)| next.starts_with(&bytes));
        let is_shortened_copy = is_prefix && message.fault.is_some() && !message.is_unidentified;
        if !is_shortened_copy {
            messages.push(Message { bytes, ..message });
        }
    }
    // The first check bounds the work of the next line.
    check_messages(messages.len())?;
    messages.extend(search.doubtful.first_damaged(&messages));
    check_messages(messages.len())?;
    messages.sort_by(|a, b| a.order.cmp(&b.order));
    let around_all = layer.surroundings;
    let has_copies = layer.messages > messages.len();
    let around_each = if messages.len() <= 1 && !has_copies {
        around_all
    } else if is_binary_data(document) {
        Surroundings::BinaryData
    } else {
        around_all.max(Surroundings::OtherContent)
    };
    Ok(Contents { messages, around_all, around_each })
}

/// Whether a document with this `start` looks like mail, HTML or JSON, which should be read whole.
pub fn has_markup(start: &[u8]) -> bool {
    let start = to_utf8(&start[..start.len().min(64 << 10)], Utf16::detect(start));
    let text = without_byte_order_mark(&start);
    is_mail_or_mailbox(text) || text.trim_ascii_start().starts_with(b"<") || json::starts(text)
}

/// Whether `document`, which is not itself a message, has NUL bytes and is neither UTF-16 nor mail.
pub(crate) fn is_binary_data(document: &[u8]) -> bool {
    memchr::memchr(0, document).is_some()
        && Utf16::detect(document).is_none()
        && !is_mail_or_mailbox(without_byte_order_mark(document))
}

fn is_mail_or_mailbox(text: &[u8]) -> bool {
    mail::is_mailbox(text.trim_ascii_start()) || mail::is_mail(text)
}

/// What one layer of a document holds directly, leaving aside what is encoded inside it.
#[derive(Default)]
struct Layer {
    /// Copies count too.
    messages: usize,
    surroundings: Surroundings,
}

impl Layer {
    const ONE_MESSAGE: Self = Self { messages: 1, surroundings: Surroundings::Nothing };
    /// Mail and JSON always have more than a message.
    const MARKUP: Self = Self { messages: 0, surroundings: Surroundings::OtherContent };
}

/// A message before it has a place.
#[derive(Clone, Default)]
struct Found {
    bytes: Vec<u8>,
    frame: Option<Frame>,
    fault: Option<saltpack_armor::Error>,
    is_unidentified: bool,
}

impl Found {
    fn binary(bytes: &[u8]) -> Self {
        Self { bytes: bytes.to_vec(), ..Self::default() }
    }
}

#[derive(Default)]
struct Search {
    /// By their bytes, which are left out of the values.
    found: BTreeMap<Vec<u8>, Message>,
    doubtful: Doubtful,
    path: Vec<Step>,
    budget: usize,
}

impl Search {
    fn input(&mut self, input: &[u8]) -> Result<Layer, Error> {
        if let Some(pieces) = several_signatures(input) {
            return self.signatures(&pieces);
        }
        // Deeper down this would be too lax, but an input that starts so is meant as a message.
        if is_binary(input) == Some(true) {
            self.add(Found::binary(input))?;
            return Ok(Layer::ONE_MESSAGE);
        }
        let mut layer = self.document(input)?;
        if self.found.is_empty() && is_mail_or_mailbox(input) {
            // Its headers may name an encoding that it does not have.
            self.armor(input)?;
        }
        if is_binary_data(input) {
            layer.surroundings = Surroundings::BinaryData;
        }
        Ok(layer)
    }

    fn signatures(&mut self, pieces: &[Piece<'_>]) -> Result<Layer, Error> {
        let mut all = Layer::default();
        for (number, piece) in (1..).zip(pieces) {
            let layer = self.inside(Step::Part(number), |search| match piece {
                Piece::Signature(bytes) => {
                    search.add(Found::binary(bytes))?;
                    Ok(Layer::ONE_MESSAGE)
                }
                Piece::Text(text) => search.text(text),
            })?;
            all.messages += layer.messages;
            all.surroundings = all.surroundings.max(layer.surroundings);
        }
        Ok(all)
    }

    fn document(&mut self, bytes: &[u8]) -> Result<Layer, Error> {
        if let Some(pieces) = several_signatures(bytes) {
            return self.signatures(&pieces);
        }
        if encoded::is_message(bytes) {
            self.add(Found::binary(bytes))?;
            return Ok(Layer::ONE_MESSAGE);
        }
        if bytes.len() < MIN_MESSAGE_LEN {
            return Ok(Layer { messages: 0, surroundings: surroundings::outside(bytes) });
        }
        let transcoded = to_utf8(bytes, Utf16::detect(bytes));
        if let Cow::Owned(copy) = &transcoded {
            self.spend(copy.len())?;
        }
        let text = without_byte_order_mark(&transcoded);
        if mail::is_mailbox(text.trim_ascii_start()) {
            self.mailbox(text.trim_ascii_start())?;
        } else if mail::is_mail(text) {
            self.entity(text)?;
        } else if json::is_json(text) {
            self.strings(text, |_| true)?;
        } else if let Some((name, decoded)) = encoded::whole(text) {
            let mut layer = self.decoded(Step::View(name), &decoded)?;
            layer.surroundings = layer.surroundings.max(Surroundings::Quoting);
            return Ok(layer);
        } else {
            return self.text(text);
        }
        Ok(Layer::MARKUP)
    }

    fn mailbox(&mut self, text: &[u8]) -> Result<(), Error> {
        for (number, (from_line, mail)) in (1..).zip(mail::split_mailbox(text)) {
            let unescaped = mail::unescape(mail);
            self.spend(unescaped.as_ref().map_or(0, Vec::len))?;
            self.inside(Step::Mail(number), |search| {
                search.inside(Step::Headers, |search| search.armor(from_line))?;
                search.entity(unescaped.as_deref().unwrap_or(mail))
            })?;
        }
        Ok(())
    }

    /// A mail, or a part of one.
    fn entity(&mut self, entity: &[u8]) -> Result<(), Error> {
        let (headers, body) = mail::parse(entity);
        self.inside(Step::Headers, |search| search.armor(headers))?;
        match body {
            Body::Parts(parts) => {
                for (number, part) in (1..).zip(parts) {
                    self.inside(Step::Part(number), |search| search.entity(part))?;
                }
            }
            Body::Plain(body) => {
                self.inside(Step::View("body"), |search| search.document(body))?;
            }
            Body::Decoded { body, trailer } => {
                self.decoded(Step::View("body"), &body)?;
                self.inside(Step::Trailer, |search| search.document(trailer))?;
            }
        }
        Ok(())
    }

    /// Escapes can hide even a header, and nothing says whether a text has any. So it is searched
    /// both as it is and decoded.
    fn text(&mut self, text: &[u8]) -> Result<Layer, Error> {
        let spans = self.armor(text)?;
        let mut lines = Lines::default();
        for (offset, name, bytes) in encoded::runs(text) {
            self.decoded(Step::At(lines.at(text, offset), offset, name), &bytes)?;
        }
        self.strings(text, |string| string.contains(&b'\\') || string.contains(&b'&'))?;
        if encoded::is_quoted_printable(text) {
            self.decoded(Step::View("quoted-printable"), &encoded::quoted_printable(text, true))?;
        } else if let Some(page) = html::parse(text, self.raw_text()) {
            self.decoded(Step::View("HTML"), &page.text)?;
            for hidden in &page.hidden {
                self.decoded(Step::At(hidden.line, hidden.offset, hidden.name), &hidden.text)?;
            }
        }
        Ok(Layer { messages: spans.len(), surroundings: surroundings::around(text, &spans) })
    }

    /// Text that has come out of a page time after time is the rest of one page, in unclosed elements.
    fn raw_text(&self) -> RawText {
        let pages = self.path.iter().rev().take_while(|step| {
            matches!(step, Step::View("HTML") | Step::At(_, _, "script" | "style"))
        });
        if pages.count() < MAX_NESTED_PAGES { RawText::Keep } else { RawText::Parse }
    }

    fn strings(&mut self, text: &[u8], is_wanted: fn(&[u8]) -> bool) -> Result<(), Error> {
        let mut lines = Lines::default();
        for (offset, string) in json::strings(text) {
            if string.len() >= MIN_MESSAGE_LEN && is_wanted(string) {
                let step = Step::At(lines.at(text, offset), offset, "JSON string");
                self.decoded(step, &json::unescape(string))?;
            }
        }
        Ok(())
    }

    /// Returns the span of each armored message that is whole.
    fn armor(&mut self, text: &[u8]) -> Result<Vec<Range<usize>>, Error> {
        let mut all = Vec::new();
        let mut whole = Vec::new();
        let mut lines = Lines::default();
        for armored in armored::all(text) {
            let Armored { armor, range, is_message, is_unidentified, is_doubtful } = armored;
            let step = Step::Armor(lines.at(text, range.start), range.start);
            let frame = Some(armor.frame);
            let found = Found { bytes: armor.bytes, frame, fault: armor.fault, is_unidentified };
            if is_doubtful {
                self.inside(step, |search| search.doubt(&text[range.clone()], found.clone()))?;
            }
            if is_message {
                if found.fault.is_none() {
                    whole.push(range.clone());
                }
                all.push(range);
                self.inside(step, |search| search.add(found))?;
            }
        }
        self.headless_signatures(text, &all)?;
        Ok(whole)
    }

    fn headless_signatures(&mut self, text: &[u8], messages: &[Range<usize>]) -> Result<(), Error> {
        let mut lines = Lines::default();
        for Headless { range, fault, is_doubtful } in armored::headless_signatures(text, messages) {
            let step = Step::Armor(lines.at(text, range.start), range.start);
            let found = Found { fault: Some(fault), is_unidentified: true, ..Found::default() };
            if !is_doubtful {
                // No bytes tell one from another, so the first stands for all.
                return self.inside(step, |search| search.add(found));
            }
            self.inside(step, |search| search.doubt(&text[range], found))?;
        }
        Ok(())
    }

    /// Gives `found` the present place.
    fn message(&self, found: Found) -> Message {
        let Found { bytes, frame, fault, is_unidentified } = found;
        Message {
            bytes,
            frame,
            fault,
            place: place::name(&self.path),
            order: place::order(&self.path),
            is_verbatim: matches!(self.path[..], [] | [Step::Armor(..)]),
            is_unidentified,
        }
    }

    fn doubt(&mut self, text: &[u8], found: Found) -> Result<(), Error> {
        self.doubtful.add(text, self.message(found));
        check_copies(self.doubtful.count())
    }

    fn add(&mut self, found: Found) -> Result<(), Error> {
        let mut message = self.message(found);
        let bytes = std::mem::take(&mut message.bytes);
        match self.found.entry(bytes) {
            Entry::Vacant(entry) => _ = entry.insert(message),
            Entry::Occupied(mut entry) => {
                let is_unidentified = message.is_unidentified || entry.get().is_unidentified;
                if rank(&message) < rank(entry.get()) {
                    entry.insert(message);
                }
                entry.get_mut().is_unidentified = is_unidentified;
            }
        }
        check_copies(self.found.len())
    }

    fn decoded(&mut self, step: Step, bytes: &[u8]) -> Result<Layer, Error> {
        self.spend(bytes.len())?;
        self.inside(step, |search| search.document(bytes))
    }

    fn inside<T>(
        &mut self,
        step: Step,
        search: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.path.len() == MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        self.path.push(step);
        let found = search(self)?;
        self.path.pop();
        Ok(found)
    }

    fn spend(&mut self, len: usize) -> Result<(), Error> {
        self.budget = self.budget.checked_sub(len).ok_or(Error::TooDeep)?;
        Ok(())
    }
}

fn check_messages(count: usize) -> Result<(), Error> {
    if count > MAX_MESSAGES { Err(Error::TooManyMessages) } else { Ok(()) }
}

/// A message may also be there as truncated copies from other layers.
fn check_copies(count: usize) -> Result<(), Error> {
    if count > 4 * MAX_MESSAGES { Err(Error::TooManyMessages) } else { Ok(()) }
}

/// The pieces of an input that joins a binary detached signature to at least one more signature.
fn several_signatures(input: &[u8]) -> Option<Vec<Piece<'_>>> {
    let pieces = signatures::split(input)?;

    let are_several = pieces.iter().filter(|piece| may_be_signature(piece)).count() > 1;
    (are_several && !is_mail_or_mailbox(input)).then_some(pieces)
}

fn may_be_signature(piece: &Piece<'_>) -> bool {
    match piece {
        Piece::Signature(_) => true,
        Piece::Text(text) => armored::has_format_name(text),
    }
}

/// The lower is kept: a whole copy before a damaged one, and then the earlier of the two.
fn rank(copy: &Message) -> impl Ord + use<> {
    (copy.fault.is_some(), copy.order.first().copied())
}

//! Decodes the layers of a document one by one, and collects the messages.

use std::borrow::Cow;
use std::ops::Range;

use saltpack_armor::Occurrence;
use saltpack_format::is_binary;

use crate::armored::Armored;
use crate::distinct::{Distinct, check_count, first_digits};
use crate::html::RawText;
use crate::limits::{
    Error, MAX_DEPTH, MAX_DOCUMENT_LEN, MAX_NESTED_PAGES, MIN_MESSAGE_LEN, max_decoded_len,
};
use crate::mail::Body;
use crate::place::{self, Step};
use crate::text::{Lines, to_utf8, without_byte_order_mark};
use crate::{Contents, Message, armored, encoded, html, joined, json, mail};

/// Finds the distinct messages in `document`, and says whether it holds anything else.
///
/// # Errors
/// If the document exceeds a limit.
pub fn find(document: &[u8]) -> Result<Contents, Error> {
    if document.len() > MAX_DOCUMENT_LEN {
        return Err(Error::TooLong);
    }
    let mut search = Search { budget: max_decoded_len(document.len()), ..Search::default() };
    let text = to_utf8(document);
    let joined = if let Some(joined) = joined::split(&text) {
        search.pieces(&joined.pieces)?;
        Some(joined.message_count)
    } else if is_binary(document) == Some(true) {
        // Deeper down this would be too lax, but an input that starts so is meant as a message.
        search.binary(document)?;
        Some(1)
    } else {
        search.text(&text)?;
        None
    };
    Ok(Contents { messages: search.messages.into_messages()?, joined })
}

#[derive(Default)]
struct Search {
    messages: Distinct,
    /// The copies of armor in all layers so far.
    armor_count: usize,
    path: Vec<Step>,
    budget: usize,
}

/// Armor without a readable start of a message.
struct Remains {
    offset: usize,
    digits: Vec<u8>,
    message: Message,
}

impl Search {
    fn pieces(&mut self, pieces: &[&[u8]]) -> Result<(), Error> {
        if let [only] = pieces {
            return self.piece(only);
        }
        for (number, piece) in (1..).zip(pieces) {
            self.inside(Step::Part(number), |search| search.piece(piece))?;
        }
        Ok(())
    }

    fn piece(&mut self, piece: &[u8]) -> Result<(), Error> {
        if is_binary(piece) == Some(true) {
            self.binary(piece)
        } else {
            self.armor(piece).map(drop)
        }
    }

    /// What a layer has decoded to.
    fn content(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if encoded::is_message(bytes) {
            return match joined::split(bytes) {
                Some(joined) => self.pieces(&joined.pieces),
                None => self.binary(bytes),
            };
        }
        let text = to_utf8(bytes);
        if let Cow::Owned(copy) = &text {
            self.spend(copy.len())?;
        }
        self.text(&text)
    }

    fn text(&mut self, text: &[u8]) -> Result<(), Error> {
        let text = without_byte_order_mark(text);
        let trimmed = text.trim_ascii_start();
        if mail::is_mailbox(trimmed) {
            for (number, mail) in (1..).zip(mail::mails(trimmed)) {
                self.decoded(Step::Mail(number), &mail)?;
            }
            self.source(text)
        } else if mail::is_mail(trimmed) {
            self.entity(trimmed)?;
            self.source(text)
        } else if json::is_json(text) {
            self.strings(text, |_| true).map(drop)
        } else if let Some((name, decoded)) = encoded::whole(text) {
            self.decoded(Step::View(name), &decoded)
        } else {
            self.prose(text)
        }
    }

    /// A mail, or a part of one.
    fn entity(&mut self, entity: &[u8]) -> Result<(), Error> {
        match mail::body(entity) {
            Body::Multipart { body, boundary } => {
                for (number, part) in (1..).zip(mail::parts(body, &boundary)) {
                    self.inside(Step::Part(number), |search| search.entity(&part))?;
                }
                Ok(())
            }
            Body::Content { body, trailer } => {
                self.spend(if let Cow::Owned(copy) = &body { copy.len() } else { 0 })?;
                self.inside(Step::View("body"), |search| search.content(&body))?;
                self.inside(Step::Last("after the body"), |search| search.text(trailer))
            }
        }
    }

    /// Armor may also stand in the headers of a mail, or wherever else no body reaches.
    fn source(&mut self, mail: &[u8]) -> Result<(), Error> {
        self.inside(Step::Last("source"), |search| search.armor(mail).map(drop))
    }

    /// Escapes can hide even a header, and nothing says whether a text has any. So it is searched
    /// both as it is and decoded.
    fn prose(&mut self, text: &[u8]) -> Result<(), Error> {
        let mut remains = self.armor(text)?;
        let mut lines = Lines::default();
        for (offset, name, bytes) in encoded::runs(text) {
            self.decoded(Step::At(lines.at(text, offset), offset, name), &bytes)?;
        }
        // Escapes make whole armor look like remains, so the last layer that has the armor decides.
        let strings =
            self.strings(text, |string| string.contains(&b'\\') || string.contains(&b'&'))?;
        remains.retain(|remains| {
            let next = strings.partition_point(|string| string.end <= remains.offset);
            !strings.get(next).is_some_and(|string| string.contains(&remains.offset))
        });
        let count_before = self.armor_count;
        self.unescaped(text)?;
        if self.armor_count == count_before {
            for Remains { digits, message, .. } in remains {
                self.messages.add(digits, message)?;
            }
        }
        Ok(())
    }

    fn unescaped(&mut self, text: &[u8]) -> Result<(), Error> {
        if let Some(decoded) = encoded::without_quoted_printable(text) {
            self.decoded(Step::View("quoted-printable"), &decoded)?;
        } else if let Some(page) = html::parse(text, self.raw_text()) {
            self.decoded(Step::View("HTML"), &page.text)?;
            for hidden in &page.hidden {
                self.decoded(Step::At(hidden.line, hidden.offset, hidden.name), &hidden.text)?;
            }
        }
        Ok(())
    }

    /// Text that has come out of a page time after time is the rest of one page, in unclosed elements.
    fn raw_text(&self) -> RawText {
        let pages = self.path.iter().rev().take_while(|step| {
            matches!(step, Step::View("HTML") | Step::At(_, _, "script" | "style"))
        });
        if pages.count() < MAX_NESTED_PAGES { RawText::Keep } else { RawText::Parse }
    }

    /// Returns the range of each string that it has searched.
    fn strings(
        &mut self,
        text: &[u8],
        is_wanted: fn(&[u8]) -> bool,
    ) -> Result<Vec<Range<usize>>, Error> {
        let mut searched = Vec::new();
        let mut lines = Lines::default();
        for (offset, string) in json::strings(text) {
            if string.len() >= MIN_MESSAGE_LEN
                && is_wanted(string)
                && let Some(bytes) = json::unescape(string)
            {
                self.decoded(Step::At(lines.at(text, offset), offset, "JSON string"), &bytes)?;
                searched.push(offset..offset + string.len());
            }
        }
        Ok(searched)
    }

    /// Adds the messages that have a readable start, and returns the others.
    fn armor(&mut self, text: &[u8]) -> Result<Vec<Remains>, Error> {
        let mut remains = Vec::new();
        let mut lines = Lines::default();
        for Armored { armor, is_readable, digits } in armored::all(text) {
            let Occurrence { bytes, frame, fault, offset, .. } = armor;
            let step = Step::Armor(lines.at(text, offset), offset);
            let message = self.inside(step, |search| Ok(search.message(bytes)))?;
            let message = Message { frame, fault, ..message };
            self.armor_count += 1;
            if is_readable {
                self.messages.add(digits, message)?;
            } else {
                remains.push(Remains { offset, digits, message });
                check_count(remains.len())?;
            }
        }
        Ok(remains)
    }

    fn binary(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.messages.add(first_digits(bytes), self.message(bytes.to_vec()))
    }

    /// A message at the present place.
    fn message(&self, bytes: Vec<u8>) -> Message {
        Message {
            bytes,
            frame: None,
            fault: None,
            place: place::name(&self.path),
            order: place::order(&self.path),
            is_verbatim: matches!(self.path[..], [] | [Step::Armor(..)]),
        }
    }

    fn decoded(&mut self, step: Step, bytes: &[u8]) -> Result<(), Error> {
        self.spend(bytes.len())?;
        self.inside(step, |search| search.content(bytes))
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

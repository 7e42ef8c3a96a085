//! Decodes the layers of a document one by one, and collects the messages.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use saltpack_armor::{Occurrence, Utf16, find_all};
use saltpack_format::is_binary;

use crate::limits::{Error, MAX_DEPTH, MAX_DOCUMENT_LEN, MAX_MESSAGES, max_decoded_len};
use crate::mail::{self, Body};
use crate::{Message, encoded, html, json};

/// A detached signature, the shortest message, is longer.
const MIN_LEN: usize = 128;

/// Finds the distinct messages in `document`, in order.
///
/// # Errors
/// If the document exceeds a limit.
pub fn find(document: &[u8]) -> Result<Vec<Message>, Error> {
    if document.len() > MAX_DOCUMENT_LEN {
        return Err(Error::TooLong);
    }
    let budget = max_decoded_len(document.len());
    let mut search = Search { found: BTreeMap::new(), path: Vec::new(), budget };
    search.document(document)?;

    // In this order, a message comes directly before any that it is a prefix of.
    let (mut found, mut messages) = (search.found.into_iter().peekable(), Vec::new());
    while let Some((bytes, message)) = found.next() {
        let is_shortened_copy = found.peek().is_some_and(|(next, _)| next.starts_with(&bytes));
        if message.fault.is_none() || !is_shortened_copy {
            messages.push(Message { bytes, ..message });
        }
    }
    if messages.len() > MAX_MESSAGES {
        return Err(Error::TooManyMessages);
    }
    messages.sort_by(|a, b| a.order.cmp(&b.order));
    Ok(messages)
}

/// Whether a document with this `start` looks like mail, HTML or JSON, which should be read whole.
pub fn has_markup(start: &[u8]) -> bool {
    let transcoded = decode_utf16(&start[..start.len().min(64 << 10)]);
    let text = without_mark(transcoded.as_ref().map_or(start, String::as_bytes));
    mail::is_mailbox(text)
        || mail::is_mail(text)
        || text.trim_ascii_start().starts_with(b"<")
        || json::starts(text)
}

fn decode_utf16(file: &[u8]) -> Option<String> {
    Some(Utf16::detect(file)?.decode(file).collect())
}

fn without_mark(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

/// One step into a document.
#[derive(Clone, Copy)]
enum Step {
    Mail(usize),
    Part(usize),
    /// Its lines are those of the text that it was decoded from.
    View(&'static str),
    /// A line and an offset, and what is there.
    At(usize, usize, &'static str),
}

struct Search {
    /// By their bytes, which are left out of the values.
    found: BTreeMap<Vec<u8>, Message>,
    path: Vec<Step>,
    budget: usize,
}

impl Search {
    fn document(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if is_binary(bytes) == Some(true) && (self.path.is_empty() || encoded::is_message(bytes)) {
            return self.add(bytes.to_vec(), None);
        }
        if bytes.len() < MIN_LEN {
            return Ok(());
        }
        let transcoded = decode_utf16(bytes);
        self.spend(transcoded.as_ref().map_or(0, String::len))?;
        let text = without_mark(transcoded.as_ref().map_or(bytes, String::as_bytes));
        if mail::is_mailbox(text) {
            for (number, (from_line, mail)) in (1..).zip(mail::split_mailbox(text)) {
                let unescaped = mail::unescape(mail);
                self.spend(unescaped.as_ref().map_or(0, Vec::len))?;
                self.inside(Step::Mail(number), |search| {
                    search.inside(Step::Part(0), |search| search.armor(from_line))?;
                    search.entity(unescaped.as_deref().unwrap_or(mail))
                })?;
            }
            Ok(())
        } else if mail::is_mail(text) {
            self.entity(text)
        } else if json::is_json(text) {
            self.strings(text, |_| true)
        } else if let Some((name, decoded)) = encoded::whole(text) {
            self.decoded(Step::View(name), &decoded)
        } else {
            self.text(text)
        }
    }

    /// A mail, or a part of one.
    fn entity(&mut self, entity: &[u8]) -> Result<(), Error> {
        let (headers, body) = mail::parse(entity);
        self.inside(Step::Part(0), |search| search.armor(headers))?;
        match body {
            Body::Parts(parts) => (1..).zip(parts).try_for_each(|(number, part)| {
                self.inside(Step::Part(number), |search| search.entity(part))
            }),
            Body::Plain(body) => self.inside(Step::View("body"), |search| search.document(body)),
            Body::Decoded(body) => self.decoded(Step::View("body"), &body),
        }
    }

    /// Escapes can hide even a header, and nothing says whether a text has any. So it is searched
    /// both as it is and decoded.
    fn text(&mut self, text: &[u8]) -> Result<(), Error> {
        self.armor(text)?;
        let mut lines = Lines::default();
        for (offset, name, bytes) in encoded::runs(text) {
            self.decoded(Step::At(lines.at(text, offset), offset, name), &bytes)?;
        }
        self.strings(text, |string| string.contains(&b'\\') || string.contains(&b'&'))?;
        let unescaped = match encoded::is_quoted_printable(text) {
            true => Some(("quoted-printable", encoded::quoted_printable(text, true))),
            false => html::to_text(text).map(|text| ("HTML", text)),
        };
        unescaped.map_or(Ok(()), |(name, text)| self.decoded(Step::View(name), &text))
    }

    fn strings(&mut self, text: &[u8], is_wanted: fn(&[u8]) -> bool) -> Result<(), Error> {
        let mut lines = Lines::default();
        for (offset, string) in json::strings(text) {
            if string.len() >= MIN_LEN && is_wanted(string) {
                let step = Step::At(lines.at(text, offset), offset, "JSON string");
                self.decoded(step, &json::unescape(string))?;
            }
        }
        Ok(())
    }

    fn armor(&mut self, text: &[u8]) -> Result<(), Error> {
        if !may_have_armor(text) {
            return Ok(());
        }
        let mut lines = Lines::default();
        for mut armor in find_all(text) {
            let is_long_and_whole = armor.fault.is_none() && armor.bytes.len() >= MIN_LEN;
            if is_long_and_whole || is_binary(&armor.bytes) == Some(true) {
                let step = Step::At(lines.at(text, armor.offset), armor.offset, "");
                self.inside(step, |search| {
                    search.add(std::mem::take(&mut armor.bytes), Some(armor))
                })?;
            }
        }
        Ok(())
    }

    fn add(&mut self, bytes: Vec<u8>, armor: Option<Occurrence>) -> Result<(), Error> {
        let (mut names, mut order) = (Vec::new(), Vec::new());
        for step in &self.path {
            match *step {
                Step::Mail(number) => names.push(format!("mail {number}")),
                Step::Part(0) => names.push("headers".into()),
                Step::Part(number) => names.push(format!("part {number}")),
                Step::View(name) => names.push(name.into()),
                Step::At(line, _, name) => {
                    names.push(format!("line {line} {name}").trim_end().into())
                }
            }
            match *step {
                Step::Mail(number) | Step::Part(number) => order.push(number),
                Step::At(line, offset, _) => order.extend([line, offset]),
                Step::View(_) => {}
            }
        }
        let is_verbatim = matches!(self.path[..], [] | [Step::At(_, _, "")]);
        let place = if names.is_empty() { "the whole input".into() } else { names.join(", ") };
        let (frame, fault) = armor.map_or((None, None), |armor| (Some(armor.frame), armor.fault));
        let message = Message { bytes: Vec::new(), frame, fault, place, order, is_verbatim };
        match self.found.entry(bytes) {
            Entry::Vacant(entry) => _ = entry.insert(message),
            Entry::Occupied(mut entry) => {
                let old = entry.get();
                if (message.fault.is_some(), message.order.first())
                    < (old.fault.is_some(), old.order.first())
                {
                    entry.insert(message);
                }
            }
        }
        // A message may also be here as truncated copies from other layers.
        if self.found.len() > 4 * MAX_MESSAGES { Err(Error::TooManyMessages) } else { Ok(()) }
    }

    fn decoded(&mut self, step: Step, bytes: &[u8]) -> Result<(), Error> {
        self.spend(bytes.len())?;
        self.inside(step, |search| search.document(bytes))
    }

    fn inside(
        &mut self,
        step: Step,
        search: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.path.len() == MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        self.path.push(step);
        search(self)?;
        self.path.pop();
        Ok(())
    }

    fn spend(&mut self, len: usize) -> Result<(), Error> {
        self.budget = self.budget.checked_sub(len).ok_or(Error::TooDeep)?;
        Ok(())
    }
}

/// A quick test for the format name, whose letters anything but other letters may separate.
fn may_have_armor(text: &[u8]) -> bool {
    let mut recent = 0u64;
    text.iter().filter(|byte| byte.is_ascii_alphanumeric()).any(|byte| {
        recent = recent << 8 | u64::from(byte | 0x20);
        recent == u64::from_be_bytes(*b"saltpack")
    })
}

/// Finds the line numbers of increasing offsets.
#[derive(Default)]
struct Lines {
    offset: usize,
    breaks: usize,
}

impl Lines {
    fn at(&mut self, text: &[u8], offset: usize) -> usize {
        self.breaks += memchr::memchr_iter(b'\n', &text[self.offset..offset]).count();
        self.offset = offset;
        self.breaks + 1
    }
}

//! The messages of a document, each inspected once.

use saltpack_armor::{Dearmor, Diagnosis};
use saltpack_extract::{self as extract, Contents, Message};

use super::entry::Entry;
use super::error::DocumentError;
use crate::envelope::convert;
use crate::{ErrorKind, Inspector};

pub(super) struct Listing {
    pub contents: Contents,
    /// One for each of the messages.
    pub entries: Vec<Entry>,
}

impl Listing {
    pub fn new(contents: Contents, inspector: &Inspector) -> Self {
        let mut entries = Vec::new();
        for (number, message) in (1..).zip(contents.messages()) {
            entries.push(Entry::new(number, message, inspector.inspect(message.bytes())));
        }
        Self { contents, entries }
    }

    pub fn search(text: &[u8], inspector: &Inspector) -> Result<Self, DocumentError> {
        match extract::search(text) {
            Ok(contents) => Ok(Self::new(contents, inspector)),
            Err(limit) => Err(match Diagnosis::of_container(text) {
                Some(container) => DocumentError::NoMessage(container),
                None => DocumentError::TooLarge { limit, as_armor: None },
            }),
        }
    }

    pub fn message(&self, index: usize) -> &Message {
        &self.contents.messages()[index]
    }

    /// Whether the message at `index` is the only one, and stands in the text as it is. The streaming
    /// reader can then read it too, and names the line and column of an error.
    pub fn is_plain(&self, index: usize) -> bool {
        self.entries.len() == 1 && self.message(index).is_verbatim()
    }

    /// Says what `text` is, if it has no message.
    pub fn check_has_message(
        &self,
        text: &[u8],
        inspector: &Inspector,
    ) -> Result<(), DocumentError> {
        // The markup of such a file damages any armor in it, which is then not the thing to mend.
        if let Some(container) = Diagnosis::of_container(text)
            && self.entries.iter().all(|entry| entry.fault.is_some())
        {
            return Err(DocumentError::NoMessage(container));
        }
        if self.entries.is_empty() {
            return Err(diagnose(text, inspector));
        }
        Ok(())
    }
}

/// Explains a `text` in which the search found nothing.
fn diagnose(text: &[u8], inspector: &Inspector) -> DocumentError {
    let armor_error = Dearmor::forgiving().decode(text).err();
    if let Some(error) = armor_error {
        match error.diagnosis() {
            // The search has looked inside the markup, and past the armor reader's limit.
            Some(Diagnosis::Html) => return DocumentError::NoMessage(Diagnosis::PlainText),
            Some(diagnosis) => return DocumentError::NoMessage(diagnosis),
            None if convert(error).kind() == ErrorKind::Limit => {
                return DocumentError::NoMessage(Diagnosis::PlainText);
            }
            None => {}
        }
    }
    // There is armor, but too little of it, or not around a message.
    match inspector.inspect(text) {
        Err(error) => error.into(),
        Ok(inspection) => match inspection.fault() {
            Some(fault) => fault.clone().into(),
            None => DocumentError::NoMessage(Diagnosis::PlainText),
        },
    }
}

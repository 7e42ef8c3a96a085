//! The messages of a document, each inspected once.

use saltpack_armor::{self as armor, Dearmor, Diagnosis};
use saltpack_extract::{self as extract, Contents};

use super::entry::Entry;
use super::error::DocumentError;
use crate::{Error, ErrorKind, Inspector};

pub(super) struct Listing {
    pub contents: Contents,
    /// One for each of the messages. There is at least one.
    pub entries: Vec<Entry>,
}

impl Listing {
    pub fn search(text: &[u8], inspector: &Inspector) -> Result<Self, DocumentError> {
        let inspector = &inspector.clone().dearmor(Dearmor::forgiving());
        let container = Diagnosis::of_container(text).map(DocumentError::NoMessage);
        let contents = match extract::find(text) {
            Ok(contents) => contents,
            Err(limit) => return Err(container.unwrap_or(DocumentError::TooLarge(limit))),
        };
        let mut entries = Vec::new();
        for (number, message) in (1..).zip(contents.iter()) {
            entries.push(Entry::new(number, message, inspector.inspect(message.bytes())));
        }
        // The markup of such a file damages any armor in it, which is then not the thing to mend.
        if let Some(container) = container
            && entries.iter().all(|entry| entry.fault.is_some())
        {
            return Err(container);
        }
        if entries.is_empty() {
            return Err(diagnose(text, inspector));
        }
        let mut listing = Self { contents, entries };
        if listing.is_plain() && listing.entries[0].fault.is_some() {
            // This names the line and the column. It allows less text around the armor than the search.
            let exact = fault_in(text, inspector).filter(|fault| fault.kind() != ErrorKind::Limit);
            listing.entries[0].fault = exact.or(listing.entries[0].fault.take());
        }
        Ok(listing)
    }

    /// The error for the message at `index`, which has a fault.
    pub fn damage(&self, index: usize) -> DocumentError {
        let entry = &self.entries[index];
        match &entry.fault {
            Some(fault) if self.is_plain() => fault.clone().into(),
            _ => DocumentError::Damaged(Box::new(entry.clone())),
        }
    }

    /// Whether there is only one message, and it stands in the text as it is.
    fn is_plain(&self) -> bool {
        matches!(&*self.contents, [only] if only.is_verbatim())
    }
}

/// Explains a `text` in which the search found nothing.
fn diagnose(text: &[u8], inspector: &Inspector) -> DocumentError {
    let no_message = DocumentError::NoMessage(Diagnosis::PlainText);
    if let Err(error) = Dearmor::forgiving().decode(text) {
        match error.diagnosis() {
            // The search has looked inside the markup, and past the armor reader's limit.
            Some(Diagnosis::Html) => return no_message,
            Some(diagnosis) => return DocumentError::NoMessage(diagnosis),
            None if error.kind() == armor::ErrorKind::Limit => return no_message,
            None => {}
        }
    }
    // There is armor, but too little of it, or not around a message.
    fault_in(text, inspector).map_or(no_message, DocumentError::from)
}

fn fault_in(text: &[u8], inspector: &Inspector) -> Option<Error> {
    match inspector.inspect(text) {
        Ok(inspection) => inspection.fault().cloned(),
        Err(error) => Some(error),
    }
}

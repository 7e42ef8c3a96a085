//! Opens the one message that is meant in an input: a message alone, a mail, a web page or a thread.
//!
//! ```
//! # use saltpack::*;
//! # let (bob, carol) = (SigningSecretKey::generate(), SigningSecretKey::generate());
//! # let to = |key: &SigningSecretKey| Encryptor::new([key.public()]).to_armored("hello");
//! use saltpack::document::{Document, Input};
//!
//! let thread = format!("{}\nOn Monday, Bob wrote:\n> {}", to(&carol)?, to(&bob)?);
//!
//! let mut plaintext = Vec::new();
//! let document = Document::new(Input::bytes(thread.as_bytes()));
//! let report = document.decrypt(&Decryptor::new([&bob]), &mut plaintext)?;
//! assert_eq!((&plaintext[..], report.number()), (&b"hello"[..], 2));
//! // Only the plaintext is authenticated, and the rest of the thread is not.
//! assert!(report.surroundings().has_other_content());
//! # Ok::<(), saltpack::Error>(())
//! ```

mod choice;
mod entry;
mod error;
mod input;
mod inspecting;
mod key_file;
mod line_ends;
mod listing;
mod opening;
mod report;
mod signatures;
mod way;

use std::fmt;
use std::io::Write;

use choice::Rules;
pub use entry::Entry;
pub use error::{DocumentError, Mismatch};
pub use input::Input;
use opening::{Hook, Job};
pub use report::Report;
use saltpack_armor::Dearmor;
pub use saltpack_armor::Diagnosis;
use saltpack_extract::MAX_DOCUMENT_LEN;
pub use saltpack_extract::Surroundings;

use crate::{Decryptor, Error, Inspector, MessageInfo, Opening, Verifier};

/// An input, and how to choose its message.
///
/// A binary message is streamed, and so is armor that starts the input and has no footer within 4 MiB.
/// Other text is read whole and searched, up to [`MAX_DOCUMENT_LEN`]. The input is always read to its
/// end, whatever the reader's settings for armor and for the final packet.
#[must_use]
pub struct Document<'a> {
    input: Input<'a>,
    rules: Rules,
    before_release: Box<Hook<'a>>,
}

impl<'a> Document<'a> {
    /// Reads nothing yet.
    pub fn new(input: Input<'a>) -> Self {
        Self { input, rules: Rules::default(), before_release: Box::new(|_| Ok(())) }
    }

    /// Picks the message with this `number`, counted from 1 as [`inspect`](Self::inspect) lists them.
    pub fn message(mut self, number: usize) -> Self {
        self.rules.number = Some(number);
        self
    }

    /// Refuses an input that holds anything but one message, white space and `>`. For
    /// [`verify_detached`](Self::verify_detached), it may hold several signatures.
    pub fn strict(mut self) -> Self {
        self.rules.is_strict = true;
        self
    }

    /// Refuses a protected key file, which is also a valid message. Use this wherever the
    /// plaintext is shown. It takes the `keys` feature to recognise one. A key file is text: a binary
    /// message is not one, whatever its plaintext.
    pub fn refuse_key_file(mut self) -> Self {
        self.rules.refuses_key_file = true;
        self
    }

    /// Calls `hook` once, when the first chunk has proved the sender and before any plaintext is written.
    /// Its error ends the job. The rest of the message may still fail.
    /// [`verify_detached`](Self::verify_detached) calls it for each signer that it has verified.
    pub fn before_release(self, hook: impl Fn(&MessageInfo) -> Result<(), Error> + 'a) -> Self {
        Self { before_release: Box::new(hook), ..self }
    }

    /// Writes the plaintext to `sink`, if only one message could be for these keys. A damaged message
    /// could be, unless its header shows otherwise. A required sender does not narrow the choice.
    ///
    /// # Errors
    /// If there is not exactly one such message, or as for [`Decryptor::copy`]. Authenticated plaintext
    /// may have been written before the error.
    pub fn decrypt(
        self,
        decryptor: &Decryptor<'_>,
        mut sink: impl Write + Send,
    ) -> Result<Report, DocumentError> {
        let reader = &following(self.rules, decryptor);
        let before_release = &*self.before_release;
        let job = Job { reader, keys: Some(&reader.mode), rules: self.rules, before_release };
        job.run(self.input, &mut sink)
    }

    /// Writes the text of a signed message to `sink`. Only that text is signed, so the message must stand
    /// alone, as if the document were [strict](Self::strict), unless it was [picked](Self::message).
    ///
    /// # Errors
    /// If the input has other content, or as for [`Verifier::copy`].
    pub fn verify(
        self,
        verifier: &Verifier,
        mut sink: impl Write + Send,
    ) -> Result<Report, DocumentError> {
        let is_strict = self.rules.is_strict || self.rules.number.is_none();
        let rules = Rules { is_strict, ..self.rules };
        let reader = &following(rules, verifier);
        let job = Job { reader, keys: None, rules, before_release: &*self.before_release };
        match job.run(self.input, &mut sink) {
            Err(DocumentError::NotAlone(entries)) => Err(DocumentError::NotSigned(entries)),
            outcome => outcome,
        }
    }

    /// Checks `data` against the detached signatures in this document, in one pass. One by a signer that
    /// `verifier` accepts must match, and none by such a signer may mismatch. Anything else is skipped.
    ///
    /// # Errors
    /// If that is not so, or there are more than 32 to check. Also if the document is
    /// binary and holds anything but signatures, unless one was picked.
    pub fn verify_detached(
        self,
        verifier: &Verifier,
        data: Input<'_>,
    ) -> Result<Report, DocumentError> {
        let verifier = &following(self.rules, verifier);
        let report = signatures::verify(self.input, self.rules, verifier, data)?;
        for info in report.verified() {
            (self.before_release)(info)?;
        }
        Ok(report)
    }

    /// Lists the messages, or only the one that was picked. Nothing in the list is authenticated.
    ///
    /// # Errors
    /// If there is no message, or only one whose header cannot be read.
    pub fn inspect(self, inspector: &Inspector) -> Result<Vec<Entry>, DocumentError> {
        inspecting::list(self.input, self.rules, &following(self.rules, inspector))
    }
}

/// The caller's `reader`, set to follow the `rules` for what may surround a message.
fn following<M: Clone>(rules: Rules, reader: &Opening<M>) -> Opening<M> {
    let dearmor = if rules.is_strict { Dearmor::alone() } else { Dearmor::forgiving() };
    let mut reader = reader.clone().dearmor(dearmor.text_limit(MAX_DOCUMENT_LEN));
    // A result speaks of the whole input, so nothing after the message may go unseen.
    reader.options = reader.options.read_to_end();
    if rules.is_strict {
        reader.options = reader.options.refuse_unknown_fields();
    }
    reader
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("input", &self.input).finish_non_exhaustive()
    }
}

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
mod plan;
mod report;
mod signatures;

use std::fmt;
use std::io::Write;

pub(crate) use choice::may_be_signature;
use choice::{Rules, Wanted};
pub use entry::Entry;
pub(crate) use entry::find_fault;
pub use error::{DocumentError, Mismatch};
pub use input::Input;
use opening::{Hook, Job};
pub use report::{DetachedReport, Report};
pub use saltpack_armor::Diagnosis;
pub use saltpack_extract::Surroundings;
pub use signatures::MAX_SIGNATURES;

use crate::{Decryptor, Error, Inspector, MessageInfo, Mode, Opening, Verifier};

/// An input, and how to choose its message. Exactly one must be a candidate, or the choice is an error
/// that lists them.
///
/// A binary message and long plain armor are streamed. Other text is held in memory and searched, up to
/// [`MAX_DOCUMENT_LEN`](crate::extract::MAX_DOCUMENT_LEN). Armor is always searched for forgivingly,
/// and the input is always read to its end, even by a reader that would stop at the final packet.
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

    /// Refuses an input that holds anything but one message and white space. For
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

    /// Writes the plaintext of the one complete message that a key fits to `sink`. A required sender
    /// does not narrow the choice.
    ///
    /// # Errors
    /// If there is not exactly one such message, or as for [`Decryptor::copy`]. A
    /// [stream](Input::stream) may have given plaintext before the error.
    pub fn decrypt(
        self,
        decryptor: &Decryptor<'_>,
        mut sink: impl Write + Send,
    ) -> Result<Report, DocumentError> {
        let decryptor = &reading_to_end(decryptor);
        let wanted = Wanted::Encrypted(&decryptor.mode);
        Job { reader: decryptor, wanted, rules: self.rules, before_release: &*self.before_release }
            .run(self.input, &mut sink)
    }

    /// Writes the text of the one signed message to `sink`. Every signed message is a candidate, even a
    /// damaged one or another signer's, so that a forgery cannot hide beside a valid message.
    ///
    /// Only that text is signed. Check [`Report::surroundings`], or use [`strict`](Self::strict), before
    /// you trust the input itself.
    ///
    /// # Errors
    /// As for [`decrypt`](Self::decrypt), and if the message lies inside binary data but was not
    /// [picked](Self::message).
    pub fn verify(
        self,
        verifier: &Verifier,
        mut sink: impl Write + Send,
    ) -> Result<Report, DocumentError> {
        let verifier = &reading_to_end(verifier);
        let wanted = Wanted::Signed(Mode::AttachedSignature);
        Job {
            reader: verifier,
            wanted,
            rules: self.rules.for_signatures(),
            before_release: &*self.before_release,
        }
        .run(self.input, &mut sink)
    }

    /// Checks `data` against the detached signatures in this document, in one pass. Those of signers
    /// that `verifier` does not accept are skipped, and one of the others is enough.
    ///
    /// # Errors
    /// If a signature is damaged, one by an accepted signer does not match, or there is none of those or
    /// more than [`MAX_SIGNATURES`]. Also if they lie inside binary data, and none was picked.
    pub fn verify_detached(
        self,
        verifier: &Verifier,
        data: Input<'_>,
    ) -> Result<DetachedReport, DocumentError> {
        let rules = self.rules.for_signatures();
        let report = signatures::verify(self.input, rules, &reading_to_end(verifier), data)?;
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
        inspecting::list(self.input, self.rules, &reading_to_end(inspector))
    }
}

/// A result speaks of the whole input, so nothing after the message may go unseen.
fn reading_to_end<M: Clone>(reader: &Opening<M>) -> Opening<M> {
    Opening { options: reader.options.clone().read_to_end(), ..reader.clone() }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Document").field("input", &self.input).finish_non_exhaustive()
    }
}

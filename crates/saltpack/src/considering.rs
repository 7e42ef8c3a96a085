//! Checks of a single message from a document, for a program that makes its own choice.

use std::io::BufRead;

use crate::document::{find_fault, may_be_signature};
use crate::extract::Message;
use crate::{Classification, Decryptor, Error, ErrorKind, Inspector, Mode, Verifier};

impl Inspector {
    /// Checks the structure of a message from a document, and returns what it claims to be.
    ///
    /// # Errors
    /// If it is incomplete or malformed, or its armor names another type.
    pub fn check(&self, message: &Message) -> Result<Classification, Error> {
        let inspection = self.inspect(message.bytes());
        match find_fault(message, &inspection) {
            Some(fault) => Err(fault),
            None => Ok(inspection?.classification().clone()),
        }
    }
}

impl Decryptor<'_> {
    /// Succeeds if `message` is complete and one of the keys fits it. It does not check that the
    /// message is authentic. Resolvers are called each time, so use a decryptor without passphrases.
    ///
    /// # Errors
    /// The reason to skip the message.
    #[deprecated(note = "use `document::Document::decrypt`, which makes the whole choice")]
    pub fn considers(&self, message: &Message) -> Result<(), Error> {
        self.inspector().check(message)?;
        match self.reader(message.bytes()).fill_buf().map_err(Error::from) {
            Err(error) if matches!(error.kind(), ErrorKind::NoKey | ErrorKind::WrongMode) => {
                Err(error)
            }
            _ => Ok(()),
        }
    }
}

impl Verifier {
    /// Succeeds if `message` or its armor claims to have `mode`. A damaged or forged message, or
    /// another signer's, also succeeds, so that a forgery cannot hide beside a valid message.
    ///
    /// # Errors
    /// The reason to skip the message.
    #[deprecated(note = "use `document::Document::verify`, which makes the whole choice")]
    pub fn considers(&self, message: &Message, mode: Mode) -> Result<(), Error> {
        let header = self.inspector().classify(message.bytes());
        may_be_signature(message, header.as_ref(), mode)
    }
}

//! Chooses among the messages of a document. Open one only if no other is a candidate.

use std::io::BufRead;

use crate::envelope::{convert, message_type};
use crate::extract::Message;
use crate::{Classification, Decryptor, Error, ErrorKind, Inspector, Mode, Verifier};

impl Inspector {
    /// Checks the structure of a message from a document, and returns what it claims to be.
    ///
    /// # Errors
    /// If it is incomplete or malformed, or its armor names another type.
    pub fn check(&self, message: &Message) -> Result<Classification, Error> {
        if let Some(fault) = message.fault() {
            return Err(Error::new(convert(fault.clone()).kind(), fault.cause()));
        }
        let with_advice = |error: Error| {
            let is_garbled =
                message.frame().is_some() && !saltpack_format::is_well_formed(message.bytes());
            if is_garbled { error.with_remark(crate::envelope::COPY_AGAIN) } else { error }
        };
        let inspection = self.inspect(message.bytes()).map_err(with_advice)?;
        if let Some(fault) = inspection.fault() {
            return Err(with_advice(fault.clone()));
        }
        let mode = inspection.classification().mode();
        message.frame().map_or(Ok(()), |frame| crate::envelope::check_type(frame, mode))?;
        Ok(inspection.classification().clone())
    }
}

impl Decryptor<'_> {
    /// Succeeds if `message` is complete and one of the keys fits it. It does not check that the
    /// message is authentic. Resolvers are called each time, so use a decryptor without passphrases.
    ///
    /// ```
    /// # use saltpack::*;
    /// # let (bob, carol) = (SigningSecretKey::generate(), SigningSecretKey::generate());
    /// # let to = |key: &SigningSecretKey| Encryptor::new([key.public()]).to_armored("hello");
    /// let thread = format!("{}\nOn Monday, Bob wrote:\n> {}", to(&bob)?, to(&carol)?);
    ///
    /// let decryptor = Decryptor::new([&bob]);
    /// let mut messages = extract::find(thread.as_bytes())?;
    /// messages.retain(|message| decryptor.considers(message).is_ok());
    /// let [message] = &messages[..] else { return Err("there is none, or a choice".into()) };
    /// assert_eq!(decryptor.to_vec(message.bytes())?.0, b"hello");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The reason to skip the message.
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
    pub fn considers(&self, message: &Message, mode: Mode) -> Result<(), Error> {
        let frame = message.frame().filter(|frame| frame.has_type());
        if frame.is_some_and(|frame| frame.message_type() == message_type(mode)) {
            return Ok(());
        }
        match self.inspector().classify(message.bytes()).map(|found| found.mode()) {
            Ok(found) if found != mode => Err(Error::wrong_mode(found, format!("this is {found}"))),
            Err(error) if frame.is_some() => Err(error),
            _ => Ok(()),
        }
    }
}

use saltpack_extract::Message;

use crate::envelope::{COPY_AGAIN, check_type, convert};
use crate::{Error, ErrorKind, Inspection, MessageInfo};

/// One message of a document, as it describes itself. None of this is authenticated.
#[derive(Debug, Clone)]
pub struct Entry {
    pub(super) number: usize,
    pub(super) place: String,
    pub(super) is_armored: bool,
    pub(super) brand: Option<String>,
    pub(super) inspection: Result<Inspection, Error>,
    pub(super) fault: Option<Error>,
    pub(super) skipped: Option<Error>,
}

impl Entry {
    pub(super) fn new(
        number: usize,
        message: &Message,
        inspection: Result<Inspection, Error>,
    ) -> Self {
        Self {
            number,
            place: message.place().to_owned(),
            is_armored: message.frame().is_some() || message.fault().is_some(),
            brand: message.frame().and_then(|frame| frame.brand()).map(str::to_owned),
            fault: find_fault(message, &inspection),
            inspection,
            skipped: None,
        }
    }

    /// For a message that was read as a stream.
    pub(super) fn streamed(inspection: Inspection) -> Self {
        Self {
            number: 1,
            place: "the whole input".into(),
            is_armored: inspection.is_armored(),
            brand: inspection.brand().map(str::to_owned),
            fault: inspection.fault().cloned(),
            inspection: Ok(inspection),
            skipped: None,
        }
    }

    /// The message was opened from its bytes, so `info` does not know of its armor yet.
    pub(super) fn add_armor_to(&self, info: MessageInfo) -> MessageInfo {
        if self.is_armored { info.with_armor(self.brand()) } else { info }
    }

    /// Its number in the document, counted from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Where it is, such as `mail 3, part 2, line 5`. This contains no text from the document.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// Whether it is in armor.
    pub fn is_armored(&self) -> bool {
        self.is_armored
    }

    /// The brand in its armor's header, such as `KEYBASE`.
    pub fn brand(&self) -> Option<&str> {
        self.brand.as_deref()
    }

    /// Its header and its packets, unless not even the header can be read. For its armor, ask the entry
    /// itself.
    pub fn inspection(&self) -> Option<&Inspection> {
        self.inspection.as_ref().ok()
    }

    /// Why it is incomplete or damaged, as far as that is known.
    pub fn fault(&self) -> Option<&Error> {
        self.fault.as_ref()
    }

    /// Why it was not a candidate, if there was a choice.
    pub fn skipped(&self) -> Option<&Error> {
        self.skipped.as_ref()
    }
}

/// Why `message`, whose bytes gave this `inspection`, is not complete and well formed.
fn find_fault(message: &Message, inspection: &Result<Inspection, Error>) -> Option<Error> {
    if let Some(fault) = message.fault() {
        // Its line and column may be those of a decoded text, so they are left out.
        return Some(Error::new(convert(fault.clone()).kind(), fault.cause()));
    }
    // An inspector would take such bytes for more armor, and give lines and columns within them.
    if saltpack_format::is_binary(message.bytes()) == Some(false) {
        let cause = "the bytes do not start as a saltpack message does";
        return Some(Error::new(ErrorKind::Malformed, cause).with_remark(COPY_AGAIN));
    }
    let fault = match inspection {
        Err(fault) => fault,
        Ok(inspection) => match inspection.fault() {
            Some(fault) => fault,
            None => return check_type(message.frame()?, inspection.mode()).err(),
        },
    };
    let is_garbled = message.frame().is_some() && !saltpack_format::is_well_formed(message.bytes());
    Some(if is_garbled { fault.clone().with_remark(COPY_AGAIN) } else { fault.clone() })
}

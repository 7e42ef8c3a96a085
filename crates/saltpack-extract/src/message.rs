use std::fmt;

use saltpack_armor::{self as armor, Frame};

/// A message found in a document. It is not authenticated.
#[derive(Clone)]
pub struct Message {
    pub(crate) bytes: Vec<u8>,
    pub(crate) frame: Option<Frame>,
    pub(crate) fault: Option<armor::Error>,
    pub(crate) place: String,
    /// Messages sort by this into the order of the document.
    pub(crate) order: Vec<usize>,
    pub(crate) is_verbatim: bool,
}

impl Message {
    /// The binary message. If it has a [`fault`](Self::fault), these are the bytes before that.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The contents of its armor header, if it has one.
    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    /// Why its armor is incomplete or invalid. The error's line number refers to decoded text, not to
    /// the document, so show only its cause.
    pub fn fault(&self) -> Option<&armor::Error> {
        self.fault.as_ref()
    }

    /// Where its first copy is, such as `mail 3, part 2, line 5`. This contains no text from the
    /// document.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// Whether it appears in the document directly, and not inside an encoding such as HTML or base64.
    pub fn is_verbatim(&self) -> bool {
        self.is_verbatim
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Message");
        fields
            .field("place", &self.place)
            .field("len", &self.bytes.len())
            .field("fault", &self.fault);
        fields.finish_non_exhaustive()
    }
}

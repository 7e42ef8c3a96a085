use std::fmt;

use saltpack_armor::{self as armor, Frame};

/// A message in a document. Anyone could have written it.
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
    /// The binary message, or its bytes before the [`fault`](Self::fault).
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What its armor says, if it has armor.
    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    /// Why its armor is not whole. The line in it counts in the decoded text, so show only the cause.
    pub fn fault(&self) -> Option<&armor::Error> {
        self.fault.as_ref()
    }

    /// Where its first copy is, such as `mail 3, part 2, line 5`. It has none of the document's text.
    pub fn place(&self) -> &str {
        &self.place
    }

    /// Whether it stands in the document as it is, with no layer of encoding around it.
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

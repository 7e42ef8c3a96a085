use std::ops::Deref;

use crate::Message;

/// The distinct messages of a document, in order, and whether it holds more. It is used as a slice.
#[derive(Debug, Clone)]
pub struct Contents {
    pub(crate) messages: Vec<Message>,
    /// If the document holds nothing but whole messages, their number. Copies count too.
    pub(crate) joined: Option<usize>,
}

impl Deref for Contents {
    type Target = [Message];

    fn deref(&self) -> &[Message] {
        &self.messages
    }
}

impl IntoIterator for Contents {
    type Item = Message;
    type IntoIter = std::vec::IntoIter<Message>;

    fn into_iter(self) -> Self::IntoIter {
        self.messages.into_iter()
    }
}

impl Contents {
    /// Whether one message stands alone. Another message is other content, and so is a second copy.
    pub fn surroundings(&self) -> Surroundings {
        if self.joined == Some(1) { Surroundings::Nothing } else { Surroundings::OtherContent }
    }

    /// Whether the document holds nothing but whole messages, each of which could stand alone.
    pub fn has_only_messages(&self) -> bool {
        self.joined.is_some()
    }
}

/// What a document holds besides its message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Surroundings {
    /// At most white space and `>`.
    Nothing,
    /// Anything else, such as prose, comment marks, markup, an encoding or another message. None of it is
    /// authenticated.
    OtherContent,
}

impl Surroundings {
    /// Whether there is more than the message, which a reader might take to be authenticated.
    pub fn has_other_content(self) -> bool {
        self == Self::OtherContent
    }
}

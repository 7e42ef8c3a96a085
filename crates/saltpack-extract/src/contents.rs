use crate::{Message, Surroundings};

/// The distinct messages of a document, and what else it holds. Made by [`search`](crate::search).
#[derive(Debug, Clone)]
pub struct Contents {
    pub(crate) messages: Vec<Message>,
    pub(crate) around_all: Surroundings,
    pub(crate) around_each: Surroundings,
}

impl Contents {
    /// The messages, in order.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    /// What the document holds besides any one of its messages. Another message counts as other
    /// content, and so does a second copy. Binary signatures among them count as binary data.
    pub fn surroundings(&self) -> Surroundings {
        self.around_each
    }

    /// What the document holds besides all of its messages.
    pub fn surroundings_of_all(&self) -> Surroundings {
        self.around_all
    }
}

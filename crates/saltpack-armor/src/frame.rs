use std::fmt;

pub(crate) const BEGIN: &str = "BEGIN";
pub(crate) const END: &str = "END";
pub(crate) const FORMAT_NAME: &str = "SALTPACK";
pub(crate) const UNTYPED: &str = "MESSAGE";
pub(crate) const MAX_BRAND_LEN: usize = 128;

/// The type of message that the armor's header and footer name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MessageType {
    /// `ENCRYPTED MESSAGE`, which is also used for signcryption.
    Encrypted,
    /// `SIGNED MESSAGE`.
    Signed,
    /// `DETACHED SIGNATURE`.
    Detached,
}

impl MessageType {
    pub(crate) const ALL: [Self; 3] = [Self::Encrypted, Self::Signed, Self::Detached];

    pub(crate) fn words(self) -> [&'static str; 2] {
        match self {
            Self::Encrypted => ["ENCRYPTED", "MESSAGE"],
            Self::Signed => ["SIGNED", "MESSAGE"],
            Self::Detached => ["DETACHED", "SIGNATURE"],
        }
    }
}

/// Shows the two words that the header and footer use.
impl fmt::Display for MessageType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words().join(" "))
    }
}

/// The contents of the armor's header. They are not authenticated.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    pub(crate) message_type: Option<MessageType>,
    pub(crate) brand: Option<String>,
}

impl Frame {
    /// The type of the message. It is `Encrypted` if the frame [has none](Self::has_type).
    pub fn message_type(&self) -> MessageType {
        self.message_type.unwrap_or(MessageType::Encrypted)
    }

    /// False for `BEGIN SALTPACK MESSAGE.`, which some libraries use for every type. Only the forgiving
    /// reader accepts it.
    pub fn has_type(&self) -> bool {
        self.message_type.is_some()
    }

    /// The name of the application that wrote the message, such as `KEYBASE`.
    pub fn brand(&self) -> Option<&str> {
        self.brand.as_deref()
    }

    /// The words of the header or the footer, after its `first`.
    pub(crate) fn words(&self, first: &'static str) -> Vec<&str> {
        let start = [first].into_iter().chain(self.brand()).chain([FORMAT_NAME]);
        match self.message_type {
            Some(message_type) => start.chain(message_type.words()).collect(),
            None => start.chain([UNTYPED]).collect(),
        }
    }
}

pub(crate) fn is_brand(word: &str) -> bool {
    (1..=MAX_BRAND_LEN).contains(&word.len())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

use core::fmt;

/// The mode of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// Encrypted, with a sender who is anonymous or deniable.
    Encryption,
    /// Signed, with the data included.
    AttachedSignature,
    /// A signature of data that is stored separately.
    DetachedSignature,
    /// Encrypted and signed.
    Signcryption,
    /// Encryption as in the draft of January 2016, which is not version 1.
    Draft2016,
    /// Encryption as in Sillybox, the first draft.
    Sillybox,
}

impl Mode {
    /// Whether the message has recipients, and needs a secret to be read.
    pub fn is_encrypted(self) -> bool {
        !matches!(self, Self::AttachedSignature | Self::DetachedSignature)
    }

    /// A message of this mode, for a sentence: "a signed message".
    pub fn description(self) -> &'static str {
        match self {
            Self::Encryption => "an encrypted message",
            Self::AttachedSignature => "a signed message",
            Self::DetachedSignature => "a detached signature",
            Self::Signcryption => "a signcrypted message",
            Self::Draft2016 => "a message of the January 2016 draft",
            Self::Sillybox => "a message of the Sillybox draft",
        }
    }

    pub(crate) fn number(self) -> u64 {
        match self {
            Self::Encryption | Self::Draft2016 | Self::Sillybox => 0,
            Self::AttachedSignature => 1,
            Self::DetachedSignature => 2,
            Self::Signcryption => 3,
        }
    }

    pub(crate) fn has_version(self, version: Version) -> bool {
        match self {
            Self::Signcryption => version == Version::V2,
            Self::Draft2016 | Self::Sillybox => version == Version::V1,
            _ => true,
        }
    }
}

/// A name for logs and scripts, such as `attached-signature`, which never changes.
impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Encryption => "encryption",
            Self::AttachedSignature => "attached-signature",
            Self::DetachedSignature => "detached-signature",
            Self::Signcryption => "signcryption",
            Self::Draft2016 => "draft-2016",
            Self::Sillybox => "sillybox",
        })
    }
}

/// A major version of the format. Every minor version is read, and 0 is written.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Version {
    /// Ends with an empty chunk, and hides recipients less well. The drafts have this number too.
    V1,
    /// The current version. A flag marks its final packet.
    #[default]
    V2,
}

impl Version {
    /// The version with this major number.
    pub(crate) fn from_major(major: u64) -> Option<Self> {
        [Self::V1, Self::V2].into_iter().find(|version| version.major() == major)
    }

    /// The major number.
    pub fn major(self) -> u64 {
        match self {
            Self::V1 => 1,
            Self::V2 => 2,
        }
    }
}

/// Shows the major number.
impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.major().fmt(f)
    }
}

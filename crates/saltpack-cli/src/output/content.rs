/// What is written, which decides where it may go and who may read it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A binary message, which a terminal never gets.
    Binary,
    /// A message in armor, or a public key.
    Public,
    /// A listing or a report, which a script may not want at all.
    Text,
    /// Plaintext, which only its owner may read.
    Plaintext,
    /// A secret key: only its owner may read it, it is synced to disk, and it replaces no file but its own.
    SecretKey,
}

impl Content {
    pub fn is_private(self) -> bool {
        matches!(self, Self::Plaintext | Self::SecretKey)
    }
}

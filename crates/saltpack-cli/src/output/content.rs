/// What is written, which decides where it may go and who may read it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A binary message, which a terminal never gets.
    Binary,
    Public,
    /// Plaintext, which only its owner may read.
    Plaintext,
    /// A secret key: only its owner may read it, it replaces no file, and it is synced to disk.
    SecretKey,
    /// Like `SecretKey`, but it replaces the file that holds the same key.
    ChangedKey,
}

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

use saltpack_stream as stream;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not a key, or is a mistyped one.
    Malformed,
    /// The key is of a kind that saltpack cannot use, such as RSA.
    Unsupported,
    /// The key's own SSH line rules out this use, as when it has expired.
    Restricted,
    /// The key cannot be used for this, such as a public key where a secret one is needed.
    WrongUse,
    /// A secret key was given where a public one is needed.
    SecretForPublic,
    /// The key is protected, and no passphrase was given.
    PassphraseNeeded,
    /// The passphrase does not open the key.
    WrongPassphrase,
    /// The file is too large, or its password hash is too costly.
    Limit,
    /// The file could not be read.
    Io,
    /// An SSH agent or gpg-agent is missing, lacks the key, refuses or returns a wrong answer.
    Agent,
}

/// An error in reading or using a key. It never contains any of the key's text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    line: Option<usize>,
    io: IoSource,
}

/// The error's text is already in `cause`, so this is ignored in comparisons.
#[derive(Debug, Clone)]
struct IoSource(Option<Arc<AssertUnwindSafe<io::Error>>>);

impl PartialEq for IoSource {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for IoSource {}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, cause: cause.to_string(), line: None, io: IoSource(None) }
    }

    pub(crate) fn io(error: io::Error) -> Self {
        let plain = Self::new(ErrorKind::Io, &error);
        Self { io: IoSource(Some(Arc::new(AssertUnwindSafe(error)))), ..plain }
    }

    pub(crate) fn malformed(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Malformed, cause)
    }

    pub(crate) fn agent(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Agent, cause)
    }

    pub(crate) fn wrong_use(cause: &str) -> Self {
        Self::new(ErrorKind::WrongUse, cause)
    }

    /// `what` has its article: "an RSA key".
    pub(crate) fn unsupported(what: &str) -> Self {
        Self::new(
            ErrorKind::Unsupported,
            format!("this is {what}, but saltpack uses only Ed25519 and X25519 keys"),
        )
    }

    pub(crate) fn not_a_key() -> Self {
        Self::malformed("this is not a key in a format that saltpack reads, or it is mistyped")
    }

    pub(crate) fn bare_hex() -> Self {
        Self::wrong_use(
            "bare hex does not say which kind of key it is: put x25519-public:, ed25519-public:, \
             x25519-secret: or ed25519-secret: before it",
        )
    }

    pub(crate) fn user_name() -> Self {
        Self::malformed(
            "this looks like a Keybase user name, but a key is needed: Keybase lists a user's keys at \
             https://keybase.io/_/api/1.0/user/lookup.json?username=NAME, where 0121…0a encrypts and 0120…0a signs",
        )
    }

    pub(crate) fn not_public() -> Self {
        let cause = "this is a secret key, where a public one is needed: keep it to yourself";
        Self::new(ErrorKind::SecretForPublic, cause)
    }

    pub(crate) fn not_identity() -> Self {
        Self::wrong_use("this is a shared key, which only signcryption can use, and only as such")
    }

    pub(crate) fn passphrase_needed() -> Self {
        Self::new(ErrorKind::PassphraseNeeded, "the key is protected by a passphrase")
    }

    pub(crate) fn wrong_passphrase() -> Self {
        Self::new(ErrorKind::WrongPassphrase, "the passphrase is wrong")
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The description of the error, without its line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The line of the file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.io.0.as_ref()?.0)
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = error.io.0.as_ref().map_or(io::ErrorKind::InvalidData, |inner| inner.kind());
        Self::new(kind, error)
    }
}

impl From<Error> for stream::Error {
    fn from(error: Error) -> Self {
        match error.kind {
            ErrorKind::Io => io::Error::from(error).into(),
            ErrorKind::Agent => Self::new(stream::ErrorKind::KeyHolder, error),
            ErrorKind::Limit => Self::new(stream::ErrorKind::Limit, error),
            _ => Self::new(stream::ErrorKind::InvalidInput, error),
        }
    }
}

//! The command's errors and exit statuses.

use std::fmt::{self, Display};
use std::io;
use std::process::ExitCode;

use crate::terminal;

pub type Outcome<T = ()> = Result<T, Failure>;

/// One line on the cause, and perhaps one on what to do.
#[derive(Debug, Clone)]
pub struct Failure {
    /// A closed pipe has no message.
    cause: Option<String>,
    list: Vec<String>,
    hint: Option<String>,
    status: u8,
    kind: saltpack::ErrorKind,
    /// Whether the cause says which input it is about.
    names_input: bool,
}

impl Failure {
    pub fn new(cause: impl Display) -> Self {
        Self {
            cause: Some(cause.to_string()),
            list: Vec::new(),
            hint: None,
            status: 1,
            kind: saltpack::ErrorKind::InvalidInput,
            names_input: false,
        }
    }

    pub fn usage(cause: impl Display) -> Self {
        Self { status: 2, ..Self::new(cause) }
    }

    pub fn hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }

    /// Prefixes the cause with its subject, such as an environment variable.
    pub fn about(self, subject: &str) -> Self {
        Self { cause: self.cause.map(|cause| format!("{subject}: {cause}")), ..self }
    }

    /// Appends `text` to the cause.
    pub fn remark(self, text: &str) -> Self {
        Self { cause: self.cause.map(|cause| cause + text), ..self }
    }

    /// Names the input at fault, if it has a name.
    pub fn in_file(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.about(name).already_named(),
            None => self,
        }
    }

    pub fn already_named(self) -> Self {
        Self { names_input: true, ..self }
    }

    /// Among several inputs, every failure must say which one it is about.
    pub fn ensure_named(self, name: &str) -> Self {
        if self.names_input { self } else { self.in_file(Some(name)) }
    }

    /// Sets the kind that `--report` gives.
    pub fn of_kind(self, kind: saltpack::ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub fn kind(&self) -> saltpack::ErrorKind {
        self.kind
    }

    /// Adds the things to choose between, each on a line.
    pub fn with_list(self, list: Vec<String>) -> Self {
        Self { list, ..self }
    }

    pub fn report(&self) -> ExitCode {
        if let Some(cause) = &self.cause {
            terminal::say(format_args!("error: {cause}"));
        }
        for item in &self.list {
            terminal::say(format_args!("  {item}"));
        }
        if let Some(hint) = &self.hint {
            terminal::say(format_args!("hint: {hint}"));
        }
        self.status.into()
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause.as_deref().unwrap_or_default())
    }
}

/// So that it can pass through the library, from a prompt or inside an `io::Error`.
impl std::error::Error for Failure {}

impl From<&io::Error> for Failure {
    fn from(error: &io::Error) -> Self {
        if let Some(failure) = error.get_ref().and_then(|inner| inner.downcast_ref::<Self>()) {
            return failure.clone();
        }
        let failure = Self::new(error);
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { cause: None, ..failure },
            io::ErrorKind::ResourceBusy => failure.hint(
                "a file that is a mount point, as in a container, cannot be replaced: \
                 mount its folder instead, or write another file and copy that over it",
            ),
            _ => failure,
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::from(&error)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        Self::other(failure)
    }
}

/// Says what was being done, as in "cannot read notes.txt", and keeps the kind of the error.
pub fn while_doing(action: &str, name: &str, error: io::Error) -> io::Error {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    io::Error::new(error.kind(), format!("cannot {action} {name}: {cause}"))
}

//! What is written, and where it goes.

use std::path::Path;

use super::real_path;

/// It decides where the output may go, and who may read it.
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

#[derive(Clone, Copy)]
pub enum Destination<'p> {
    StandardOutput,
    /// A name that the user gave, for a file, a device or a pipe.
    Given(&'p Path, Existing),
    /// A name that the command made up, so it cannot stand for a link, a device or a pipe.
    Derived(&'p Path, Existing),
    /// The file that is being read.
    InPlace(&'p Path),
}

/// What happens to a file that has the output's name, and has content.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    /// Unless it holds a secret key.
    Overwrite,
}

impl<'p> Destination<'p> {
    /// From `-o`.
    pub fn given(path: Option<&'p Path>, existing: Existing) -> Self {
        real_path(path).map_or(Self::StandardOutput, |path| Self::Given(path, existing))
    }
}

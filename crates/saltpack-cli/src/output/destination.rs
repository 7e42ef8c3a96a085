use std::path::Path;

use crate::files::real_path;

/// Where output goes, and what it may replace there.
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
        match real_path(path) {
            None => Self::StandardOutput,
            Some(path) => Self::Given(path, existing),
        }
    }

    pub fn path(self) -> Option<&'p Path> {
        match self {
            Self::StandardOutput => None,
            Self::Given(path, _) | Self::Derived(path, _) | Self::InPlace(path) => Some(path),
        }
    }
}

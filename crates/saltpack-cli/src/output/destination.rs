use std::path::Path;

use crate::files::real_path;

/// Where output goes, and what it may replace there.
#[derive(Clone, Copy)]
pub enum Destination<'p> {
    StandardOutput,
    /// A name that the user gave, for a file, a device or a pipe.
    Any(&'p Path),
    /// The same, but no file is replaced.
    NoClobber(&'p Path),
    /// A name that the command made up, which nothing may have yet.
    New(&'p Path),
    /// The file that was read, whose new form is synced before it replaces the only copy.
    InPlace(&'p Path),
}

impl<'p> Destination<'p> {
    /// From `-o` and `--no-clobber`.
    pub fn given(path: Option<&'p Path>, no_clobber: bool) -> Self {
        match real_path(path) {
            None => Self::StandardOutput,
            Some(path) if no_clobber => Self::NoClobber(path),
            Some(path) => Self::Any(path),
        }
    }

    pub fn path(self) -> Option<&'p Path> {
        match self {
            Self::StandardOutput => None,
            Self::Any(path) | Self::NoClobber(path) | Self::New(path) | Self::InPlace(path) => {
                Some(path)
            }
        }
    }
}

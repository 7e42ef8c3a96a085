//! Where a peer is known to differ from the specifications. Any other difference is a failure, and
//! so is a gap that no longer shows.

use super::{GO, NPM, PYPI};

pub struct Gap {
    pub peer: &'static str,
    /// Whether the fault is in what the peer writes, and not in how it reads.
    is_writer: bool,
    /// A part of the name of each file that shows it.
    files: &'static [&'static str],
    /// A part of the description of what goes wrong.
    symptom: &'static str,
    pub reason: &'static str,
}

impl Gap {
    pub fn covers(&self, writer: &str, reader: &str, file: &str, why: &str) -> bool {
        self.peer == if self.is_writer { writer } else { reader }
            && self.files.iter().any(|part| file.contains(part))
            && why.contains(self.symptom)
    }
}

pub static GAPS: &[Gap] = &[];

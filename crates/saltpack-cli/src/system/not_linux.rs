//! Other systems do without what `linux.rs` has.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn create_unnamed(_: &Path, _: bool) -> Option<File> {
    None
}

pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn widen_pipe(_: &File) {}

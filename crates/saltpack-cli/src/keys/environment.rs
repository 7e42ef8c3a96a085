//! The variables that give a secret key.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

pub const KEY_VARIABLE: &str = "SALTPACK_KEY";
pub const FILE_VARIABLE: &str = "SALTPACK_KEY_FILE";

pub fn file_in_environment() -> Option<PathBuf> {
    variable(FILE_VARIABLE).map(PathBuf::from)
}

/// An empty variable counts as unset.
pub fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

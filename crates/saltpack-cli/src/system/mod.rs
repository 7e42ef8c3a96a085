//! What differs between operating systems, apart from reading terminals.

#[cfg_attr(not(target_os = "linux"), path = "not_linux.rs")]
mod linux;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod os;
pub mod signals;
#[cfg(windows)]
pub mod win32;

pub use linux::*;
pub use os::*;

/// The length of `file`, if it is a regular one.
pub fn regular_len(file: &std::fs::File) -> Option<u64> {
    metadata(file).ok()?.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len())
}

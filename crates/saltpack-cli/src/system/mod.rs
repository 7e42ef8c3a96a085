//! What differs between operating systems, apart from terminals and temporary files.

#[cfg(unix)]
pub mod signals;
#[cfg(unix)]
mod unix;
#[cfg(not(unix))]
mod windows;

#[cfg(unix)]
pub use unix::*;
#[cfg(not(unix))]
pub use windows::*;

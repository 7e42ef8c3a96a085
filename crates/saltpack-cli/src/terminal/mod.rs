//! Terminal input and output. Untrusted text must not be interpreted as control sequences, or be left
//! for the shell to run.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod device;
mod display;
mod keyboard;
mod line_editor;
pub mod progress;
pub mod prompt;
mod secret_buffer;
mod session;

pub use display::{Screen, escape};
pub use secret_buffer::SecretBuffer;
pub use session::discard_before_exit;

/// The most that is read from a terminal, all of which is held in memory.
const MAX_INPUT_LEN: usize = 64 << 20;

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// Writes one line to standard error, which may be closed.
pub fn say(line: impl Display) {
    let line = escape(&format!("saltpack: {line}")).replace('\n', "\\n") + "\n";
    progress::suspend(|| _ = io::stderr().write_all(line.as_bytes()));
}

/// Writes something that is safe to overlook, unless `-q` hides it.
pub fn note(line: impl Display) {
    if !is_quiet() {
        say(line);
    }
}

pub fn hide_notes() {
    IS_QUIET.store(true, Ordering::Relaxed);
}

fn is_quiet() -> bool {
    IS_QUIET.load(Ordering::Relaxed)
}

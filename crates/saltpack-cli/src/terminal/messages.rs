//! Lines on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{escape, progress, turn};

static IS_QUIET: AtomicBool = AtomicBool::new(false);

/// Writes one line to standard error, which may be closed.
pub fn say(line: impl Display) {
    let line = escape(&format!("saltpack: {line}")).replace('\n', "\\n") + "\n";
    turn::wait();
    progress::suspend(|| _ = io::stderr().write_all(line.as_bytes()));
}

/// Writes something that is safe to overlook, unless `-q` hides it.
pub fn note(line: impl Display) {
    if !IS_QUIET.load(Ordering::Relaxed) {
        say(line);
    }
}

pub fn hide_notes() {
    IS_QUIET.store(true, Ordering::Relaxed);
    progress::hide();
}

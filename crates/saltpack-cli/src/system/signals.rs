//! Cleans up before a signal, or a console event on Windows, ends the process.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::os::{die_of, is_from_keyboard, is_ignored, watch_signals};

static STATE: Mutex<State> = Mutex::new(State { is_watching: false, cleanups: Vec::new() });
static IS_TERMINATING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static IS_KEYBOARD_LENT: AtomicBool = AtomicBool::new(false);

struct State {
    is_watching: bool,
    cleanups: Vec<Box<dyn FnOnce() + Send>>,
}

/// Defers fatal signals while it exists. A holder that may take long must poll [`is_terminating`].
pub struct Deferral(Option<MutexGuard<'static, State>>);

pub fn defer() -> io::Result<Deferral> {
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    if !state.is_watching {
        watch_signals(&IS_TERMINATING, terminate)?;
        state.is_watching = true;
    }
    Ok(Deferral(Some(state)))
}

pub fn is_terminating() -> bool {
    IS_TERMINATING.load(Ordering::SeqCst)
}

/// Blocks if a signal is terminating the process, so that it cannot continue or exit first.
pub fn stop_if_terminating() {
    while is_terminating() {
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// While the keyboard is lent to another program, its Ctrl-C is meant for that program alone.
pub fn lend_keyboard(is_lent: bool) {
    IS_KEYBOARD_LENT.store(is_lent, Ordering::SeqCst);
}

/// Cleans up and terminates by `signal`, unless that is ignored.
pub fn terminate(signal: i32) {
    if is_ignored(signal) {
        return;
    }
    if is_from_keyboard(signal) && IS_KEYBOARD_LENT.load(Ordering::SeqCst) {
        IS_TERMINATING.store(false, Ordering::SeqCst);
        return;
    }
    IS_TERMINATING.store(true, Ordering::SeqCst);
    let mut state = STATE.lock().unwrap_or_else(PoisonError::into_inner);
    for cleanup in state.cleanups.drain(..) {
        cleanup();
    }
    die_of(signal);
}

impl Deferral {
    /// Runs `cleanup` if a signal ends the process at any later time.
    pub fn on_signal(&mut self, cleanup: impl FnOnce() + Send + 'static) {
        if let Some(state) = &mut self.0 {
            state.cleanups.push(Box::new(cleanup));
        }
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        self.0 = None;
        stop_if_terminating();
    }
}

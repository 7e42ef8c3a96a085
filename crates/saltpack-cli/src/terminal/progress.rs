//! The progress bar of a run, which messages and prompts must not run into.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// The bar appears after this time and this many bytes. Time alone could be spent at a prompt.
const LONG_TIME: Duration = Duration::from_millis(400);
const LONG_BYTES: u64 = 128 << 10;

static IS_HIDDEN: AtomicBool = AtomicBool::new(false);
/// The bar, and when it was started.
static BAR: Mutex<Option<(ProgressBar, Instant)>> = Mutex::new(None);

pub fn start(total_len: Option<u64>) {
    if io::stderr().is_terminal() && !IS_HIDDEN.load(Ordering::Relaxed) {
        let template = match total_len {
            Some(_) => "{wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
            None => "{spinner} {bytes}, {bytes_per_sec}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(total_len, ProgressDrawTarget::hidden());
        *lock() = Some((bar.with_style(style), Instant::now()));
    }
}

pub fn advance(count: usize) {
    let Some((bar, started)) = &*lock() else { return };
    if bar.is_hidden() && bar.position() > LONG_BYTES && started.elapsed() > LONG_TIME {
        bar.set_draw_target(ProgressDrawTarget::stderr());
        bar.tick();
    }
    bar.inc(count as u64);
}

pub fn stop() {
    if let Some((bar, _)) = lock().take() {
        bar.finish_and_clear();
    }
}

/// Takes any bar off the screen while `write` runs.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match &*lock() {
        Some((bar, _)) => bar.suspend(write),
        None => write(),
    }
}

fn lock() -> MutexGuard<'static, Option<(ProgressBar, Instant)>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn hide() {
    IS_HIDDEN.store(true, Ordering::Relaxed);
}

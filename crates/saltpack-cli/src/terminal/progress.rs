//! The progress bar, for one input or for a run of many.

use std::cell::Cell;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// The bar appears after this time and this many bytes. Time alone could be spent at a prompt.
const LONG_TIME: Duration = Duration::from_millis(400);
const LONG_BYTES: u64 = 128 << 10;

/// The bar that is on the screen, which messages and prompts must not run into.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub struct Progress {
    total_len: Option<u64>,
    /// The bytes of the files that are done.
    finished_len: Cell<u64>,
    /// `None` if no bar is wanted.
    shown_from: Option<Instant>,
    has_shown: Cell<bool>,
}

impl Progress {
    pub fn new(total_len: Option<u64>, is_wanted: bool) -> Self {
        let is_shown = is_wanted && io::stderr().is_terminal();
        let shown_from = is_shown.then(|| Instant::now() + LONG_TIME);
        Self { total_len, finished_len: Cell::new(0), shown_from, has_shown: Cell::new(false) }
    }

    pub fn finish_file(&self, len: u64) {
        self.finished_len.set(self.finished_len.get() + len);
        self.update(0);
    }

    /// `position` is within the current file.
    pub fn update(&self, position: u64) {
        let Some(shown_from) = self.shown_from else { return };
        let position = self.finished_len.get() + position;
        let mut bar = lock();
        if let Some(bar) = &*bar {
            bar.set_position(position);
        } else if position > LONG_BYTES && Instant::now() > shown_from {
            bar.insert(self.new_bar().with_position(position)).tick();
            self.has_shown.set(true);
        }
    }

    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.total_len {
            Some(len) => (
                ProgressBar::new(len),
                "{wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{spinner} {bytes}, {bytes_per_sec}"),
        };
        bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.has_shown.get() {
            clear_bar();
        }
    }
}

/// Takes any bar off the screen, until there is more progress.
pub fn clear_bar() {
    if let Some(bar) = lock().take() {
        bar.finish_and_clear();
    }
}

/// Runs `write`, whose lines appear above any bar.
pub(super) fn above_bar(write: impl FnOnce()) {
    match &*lock() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn lock() -> MutexGuard<'static, Option<ProgressBar>> {
    BAR.lock().unwrap_or_else(PoisonError::into_inner)
}

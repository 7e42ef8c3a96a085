//! Jobs that run side by side speak and ask in their order, as if they ran one after the other.

use std::cell::Cell;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// The number of the first job that has not ended.
static TURN: Mutex<usize> = Mutex::new(0);
static TURN_PASSED: Condvar = Condvar::new();

thread_local! {
    static OWN_JOB: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Makes this thread the job of this `number`, until the result is dropped. The jobs of a run count from 0.
pub fn start(number: usize) -> Job {
    OWN_JOB.set(Some(number));
    Job(())
}

pub struct Job(());

impl Drop for Job {
    fn drop(&mut self) {
        wait();
        OWN_JOB.set(None);
        *lock() += 1;
        TURN_PASSED.notify_all();
    }
}

/// Waits until all earlier jobs have ended. Hold no lock that they need.
pub fn wait() {
    if let Some(number) = OWN_JOB.get() {
        drop(TURN_PASSED.wait_while(lock(), |turn| *turn < number));
    }
}

pub fn has_come() -> bool {
    OWN_JOB.get().is_none_or(|number| *lock() >= number)
}

fn lock() -> MutexGuard<'static, usize> {
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

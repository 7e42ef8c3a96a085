//! The pipeline's threads and locks. The test `schedules` replaces this module with a model checker's.

pub use std::sync::{Condvar, Mutex, MutexGuard};
pub use std::thread::scope;
use std::thread::{Builder, Scope};

/// Does nothing if the system refuses another thread.
pub fn try_spawn<'s>(scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) {
    _ = Builder::new().spawn_scoped(scope, work);
}

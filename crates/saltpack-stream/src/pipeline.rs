//! Overlaps reading, work and writing. The calling thread reads and submits jobs. Each worker takes
//! a batch of them, works on it, and delivers it when all earlier batches have been delivered.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::{Error, ErrorKind};

pub(crate) struct Pipeline<J> {
    state: Mutex<State<J>>,
    changed: Condvar,
    threads: usize,
    batch: usize,
}

struct State<J> {
    queue: VecDeque<J>,
    spare: Vec<J>,
    /// Jobs that are submitted and not yet delivered.
    jobs: usize,
    batches_taken: u64,
    batches_delivered: u64,
    is_closed: bool,
    failure: Option<Error>,
}

impl<J: Send> Pipeline<J> {
    pub fn new(threads: usize, batch: usize) -> Self {
        let state = Mutex::new(State {
            queue: VecDeque::new(),
            spare: Vec::new(),
            jobs: 0,
            batches_taken: 0,
            batches_delivered: 0,
            is_closed: false,
            failure: None,
        });
        Self { state, changed: Condvar::new(), threads, batch }
    }

    /// Runs until all that `produce` submits is delivered, and gives the error that comes first in
    /// the stream. A batch whose `work` failed is still delivered, for the good jobs at its start,
    /// and no later one is. Both get the worker's own scratch space.
    pub fn run<S: Default>(
        &self,
        produce: impl FnOnce() -> Result<(), Error>,
        work: impl Fn(&mut [J], &mut S) -> Result<(), Error> + Sync,
        deliver: impl FnMut(&mut [J], &mut S) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let deliver = Mutex::new(deliver);
        let worker = || {
            let _close = CloseOnDrop(self);
            let mut scratch = S::default();
            while let Some((turn, mut jobs)) = self.take() {
                let worked = work(&mut jobs, &mut scratch);
                if self.wait_until(|state| state.batches_delivered == turn).is_err() {
                    return;
                }
                let delivered = lock(&deliver)(&mut jobs, &mut scratch);
                self.give_back(jobs, delivered.and(worked));
            }
        };
        let produced = thread::scope(|scope| {
            let _close = CloseOnDrop(self);
            thread::Builder::new().spawn_scoped(scope, worker)?;
            // If the system refuses more threads, fewer will do.
            (1..self.threads)
                .for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, worker)));
            produce()
        });
        self.check().and(produced)
    }

    /// Queues `job`, waits until there is room for another, and returns a used one if there is any.
    pub fn submit(&self, job: J) -> Result<Option<J>, Error> {
        self.update(|state| {
            state.queue.push_back(job);
            state.jobs += 1;
        });
        let capacity = (self.threads + 1) * self.batch;
        Ok(self.wait_until(|state| state.jobs < capacity)?.spare.pop())
    }

    /// Whether the workers are still well.
    pub fn check(&self) -> Result<(), Error> {
        lock(&self.state).failure.clone().map_or(Ok(()), Err)
    }

    /// A short batch wastes lanes, so it waits, but only while an earlier one is under way. It could
    /// not be delivered before that one in any case.
    fn take(&self) -> Option<(u64, Vec<J>)> {
        let is_ready = |state: &State<J>| {
            let is_next = state.batches_delivered == state.batches_taken;
            state.is_closed || state.queue.len() >= if is_next { 1 } else { self.batch }
        };
        let mut state = self.wait_until(is_ready).ok().filter(|state| !state.queue.is_empty())?;
        let count = state.queue.len().min(self.batch);
        state.batches_taken += 1;
        Some((state.batches_taken - 1, state.queue.drain(..count).collect()))
    }

    fn give_back(&self, jobs: Vec<J>, outcome: Result<(), Error>) {
        self.update(|state| {
            state.jobs -= jobs.len();
            state.spare.extend(jobs);
            state.batches_delivered += 1;
            state.failure = state.failure.take().or(outcome.err());
        });
    }

    fn wait_until(
        &self,
        is_met: impl Fn(&State<J>) -> bool,
    ) -> Result<MutexGuard<'_, State<J>>, Error> {
        let must_wait = |state: &mut State<J>| state.failure.is_none() && !is_met(state);
        let state = self.changed.wait_while(lock(&self.state), must_wait);
        let state = state.unwrap_or_else(PoisonError::into_inner);
        state.failure.clone().map_or(Ok(state), Err)
    }
}

impl<J> Pipeline<J> {
    fn update(&self, change: impl FnOnce(&mut State<J>)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets the other threads end when this one does, even if a source, a sink or a key panics.
struct CloseOnDrop<'p, J>(&'p Pipeline<J>);

impl<J> Drop for CloseOnDrop<'_, J> {
    fn drop(&mut self) {
        self.0.update(|state| {
            state.is_closed = true;
            if thread::panicking() {
                state.failure = Some(Error::new(ErrorKind::Io, "a thread panicked"));
            }
        });
    }
}

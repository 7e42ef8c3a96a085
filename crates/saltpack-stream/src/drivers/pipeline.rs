//! An ordered parallel map. Jobs are submitted one at a time. Workers take them in batches, and the
//! results are delivered in order. After the first failure, nothing is delivered.

use std::collections::{BTreeMap, VecDeque};

use super::threads::{Condvar, Mutex, MutexGuard, scope, try_spawn};
use crate::{Error, ErrorKind};

const UNPOISONED: &str = "only a delivery can panic under a lock, and none follows it";

#[derive(Clone, Copy)]
pub struct Schedule {
    pub workers: usize,
    pub batch_len: usize,
    /// With more undelivered jobs than this, `submit` waits, or works on a full batch itself.
    pub capacity: usize,
}

/// The schedules for the cryptography of a message and for its armor. With no workers, `submit`
/// does it all.
pub fn schedules(threads: usize, batch_len: usize, is_armored: bool) -> [Schedule; 2] {
    let new = |workers, batch_len, capacity| Schedule { workers, batch_len, capacity };
    match threads {
        1 => [new(0, batch_len, batch_len - 1), new(0, 1, 0)],
        // The text takes the memory that a spare batch would.
        _ if is_armored => [new(threads, batch_len, threads * batch_len), new(threads, 1, threads)],
        // The reading thread also works. A spare batch keeps the others busy meanwhile.
        _ => [new(threads - 1, batch_len, (threads + 1) * batch_len - 1), new(0, 1, 0)],
    }
}

pub struct Pipeline<Job, Done, Work, Deliver> {
    schedule: Schedule,
    work: Work,
    deliver: Mutex<Deliver>,
    state: Mutex<State<Job, Done>>,
    changed: Condvar,
}

struct State<Job, Done> {
    queue: VecDeque<Job>,
    /// Results that wait for their turn, by the number of their first job, with their count of jobs.
    results: BTreeMap<u64, (u64, Result<Done, Error>)>,
    taken: u64,
    delivered: u64,
    is_closed: bool,
    failure: Option<Error>,
}

type Locked<'a, Job, Done> = MutexGuard<'a, State<Job, Done>>;

impl<Job: Send, Done: Send, Work, Deliver> Pipeline<Job, Done, Work, Deliver>
where
    Work: Fn(Vec<Job>) -> Result<Done, Error> + Sync,
    Deliver: FnMut(Done) -> Result<(), Error> + Send,
{
    pub fn new(schedule: Schedule, work: Work, deliver: Deliver) -> Self {
        let (queue, results, taken, delivered, is_closed, failure) = Default::default();
        let state = Mutex::new(State { queue, results, taken, delivered, is_closed, failure });
        Self { schedule, work, deliver: Mutex::new(deliver), state, changed: Condvar::new() }
    }

    /// Runs until all that `produce` submits is delivered. Returns the error that is first in order.
    pub fn run(&self, produce: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let produced = scope(|scope| {
            let _close = OnDrop(|| self.update(|state| state.is_closed = true));
            for _ in 0..self.schedule.workers {
                try_spawn(scope, || self.serve());
            }
            // One batch is left for the workers to end with.
            produce().and_then(|()| self.help_until(self.schedule.batch_len))
        });
        // Jobs are left only if there are no workers, or the system has refused them.
        self.serve();
        self.check().and(produced)
    }

    pub fn submit(&self, job: Job) -> Result<(), Error> {
        let mut state = self.wait_until(|_| true)?;
        state.queue.push_back(job);
        // Waking a thread is slow, so it is done only for a batch that has just become ready.
        if state.queue.len() == self.min_batch_len(&state) {
            self.changed.notify_all();
        }
        drop(state);
        self.help_until(self.schedule.capacity)
    }

    pub fn check(&self) -> Result<(), Error> {
        self.wait_until(|_| true).map(drop)
    }

    /// Waits, or works on full batches, until no more than `limit` jobs are undelivered.
    fn help_until(&self, limit: usize) -> Result<(), Error> {
        let is_done =
            |now: &State<_, _>| (now.taken - now.delivered) as usize + now.queue.len() <= limit;
        loop {
            let state =
                self.wait_until(|now| is_done(now) || now.queue.len() >= self.schedule.batch_len)?;
            if is_done(&state) {
                return Ok(());
            }
            self.run_batch(state);
        }
    }

    fn serve(&self) {
        let is_ready =
            |now: &State<_, _>| now.is_closed || now.queue.len() >= self.min_batch_len(now);
        while let Some(state) = self.wait_until(is_ready).ok().filter(|now| !now.queue.is_empty()) {
            self.run_batch(state);
        }
    }

    /// A short batch wastes vector lanes, so it waits for more jobs, but only while an earlier batch is
    /// in progress. It could not be delivered before that one anyway.
    fn min_batch_len(&self, state: &State<Job, Done>) -> usize {
        if state.delivered == state.taken { 1 } else { self.schedule.batch_len }
    }

    fn run_batch(&self, mut state: Locked<Job, Done>) {
        let (turn, count) = (state.taken, state.queue.len().min(self.schedule.batch_len));
        let jobs = state.queue.drain(..count).collect();
        state.taken += count as u64;
        drop(state);

        // If a key, an envelope or the sink panics, no thread must wait for this batch.
        let panicked = || Some(Error::new(ErrorKind::Io, "a thread panicked"));
        let on_panic = OnDrop(|| self.update(|state| state.failure = panicked()));
        let done = (self.work)(jobs);
        self.state.lock().expect(UNPOISONED).results.insert(turn, (count as u64, done));
        // `delivered` moves only after a delivery, so one thread at a time gets a result here.
        let take_next = |now: &mut State<_, _>| now.results.remove(&now.delivered);
        while let Some((count, done)) =
            self.wait_until(|_| true).ok().and_then(|mut now| take_next(&mut now))
        {
            let outcome = done.and_then(|done| self.deliver.lock().expect(UNPOISONED)(done));
            self.update(|state| match outcome {
                Ok(()) => state.delivered += count,
                Err(error) => state.failure = Some(error),
            });
        }
        std::mem::forget(on_panic);
    }

    fn update(&self, change: impl FnOnce(&mut State<Job, Done>)) {
        change(&mut self.state.lock().expect(UNPOISONED));
        self.changed.notify_all();
    }

    /// A failure ends the wait.
    fn wait_until(
        &self,
        is_met: impl Fn(&State<Job, Done>) -> bool,
    ) -> Result<Locked<'_, Job, Done>, Error> {
        let must_wait = |now: &mut State<_, _>| now.failure.is_none() && !is_met(now);
        let state = self.state.lock().expect(UNPOISONED);
        let state = self.changed.wait_while(state, must_wait).expect(UNPOISONED);
        state.failure.clone().map_or(Ok(state), Err)
    }
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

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

impl Schedule {
    /// With no workers, `submit` does it all.
    const AT_ONCE: Self = Self { workers: 0, batch_len: 1, capacity: 0 };

    /// For the cryptography of a message. `shares_threads` says that armor is encoded beside it.
    pub fn for_crypto(threads: usize, batch_len: usize, shares_threads: bool) -> Self {
        if threads == 1 {
            return Self { workers: 0, batch_len, capacity: batch_len - 1 };
        }
        if shares_threads {
            // The text takes the memory that a spare batch would.
            return Self { workers: threads, batch_len, capacity: threads * batch_len };
        }
        // The reading thread also works. A spare batch keeps the others busy meanwhile.
        Self { workers: threads - 1, batch_len, capacity: (threads + 1) * batch_len - 1 }
    }

    /// For turning packets into text, if they have armor.
    pub fn for_armor(threads: usize, is_armored: bool) -> Self {
        if threads == 1 || !is_armored {
            return Self::AT_ONCE;
        }
        Self { workers: threads, batch_len: 1, capacity: threads }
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
    /// Batches that wait for their turn, by the number of their first job.
    finished: BTreeMap<u64, Finished<Done>>,
    /// The number of jobs that have left the queue.
    taken: u64,
    delivered: u64,
    /// Whether the last job has been submitted.
    is_closed: bool,
    failure: Option<Error>,
}

struct Finished<Done> {
    jobs: u64,
    result: Result<Done, Error>,
}

impl<Job, Done> State<Job, Done> {
    fn new() -> Self {
        Self {
            queue: VecDeque::new(),
            finished: BTreeMap::new(),
            taken: 0,
            delivered: 0,
            is_closed: false,
            failure: None,
        }
    }

    fn undelivered(&self) -> usize {
        (self.taken - self.delivered) as usize + self.queue.len()
    }
}

type Locked<'a, Job, Done> = MutexGuard<'a, State<Job, Done>>;

impl<Job: Send, Done: Send, Work, Deliver> Pipeline<Job, Done, Work, Deliver>
where
    Work: Fn(Vec<Job>) -> Result<Done, Error> + Sync,
    Deliver: FnMut(Done) -> Result<(), Error> + Send,
{
    pub fn new(schedule: Schedule, work: Work, deliver: Deliver) -> Self {
        let state = Mutex::new(State::new());
        Self { schedule, work, deliver: Mutex::new(deliver), state, changed: Condvar::new() }
    }

    /// Runs until all that `produce` submits is delivered. Returns the error that is first in order.
    pub fn run(&self, produce: impl FnOnce() -> Result<(), Error>) -> Result<(), Error> {
        let produced = scope(|scope| {
            let _close = OnDrop(|| self.update(|state| state.is_closed = true));
            for _ in 0..self.schedule.workers {
                try_spawn(scope, || self.serve());
            }
            produce()?;
            // One batch is left for the workers to end with.
            self.help_until(self.schedule.batch_len)
        });
        // Jobs are left only if there are no workers, or the system has refused them.
        self.serve();
        // A failed job was submitted before `produce` failed.
        self.check()?;
        produced
    }

    pub fn submit(&self, job: Job) -> Result<(), Error> {
        let mut state = self.lock()?;
        state.queue.push_back(job);
        // Waking a thread is slow, so it is done only for a batch that has just become ready.
        if state.queue.len() == self.min_batch_len(&state) {
            self.changed.notify_all();
        }
        drop(state);
        self.help_until(self.schedule.capacity)
    }

    /// Fails once a job or a delivery has failed.
    pub fn check(&self) -> Result<(), Error> {
        self.lock().map(drop)
    }

    /// Waits, or works on full batches, until no more than `limit` jobs are undelivered.
    fn help_until(&self, limit: usize) -> Result<(), Error> {
        loop {
            let state = self.wait_until(|state| {
                state.undelivered() <= limit || state.queue.len() >= self.schedule.batch_len
            })?;
            if state.undelivered() <= limit {
                return Ok(());
            }
            self.run_batch(state);
        }
    }

    /// Works until the queue is closed and empty, or something has failed.
    fn serve(&self) {
        while let Ok(state) = self
            .wait_until(|state| state.is_closed || state.queue.len() >= self.min_batch_len(state))
        {
            if state.queue.is_empty() {
                return;
            }
            self.run_batch(state);
        }
    }

    /// A short batch wastes vector lanes, so it waits for more jobs, but only while an earlier batch is
    /// in progress. It could not be delivered before that one anyway.
    fn min_batch_len(&self, state: &State<Job, Done>) -> usize {
        if state.delivered == state.taken { 1 } else { self.schedule.batch_len }
    }

    fn run_batch(&self, mut state: Locked<Job, Done>) {
        let first_job = state.taken;
        let count = state.queue.len().min(self.schedule.batch_len);
        let jobs = state.queue.drain(..count).collect();
        state.taken += count as u64;
        drop(state);

        // If a key, an envelope or the sink panics, no thread must wait for this batch.
        let on_panic = OnDrop(|| self.fail(Error::new(ErrorKind::Io, "a thread panicked")));
        let batch = Finished { jobs: count as u64, result: (self.work)(jobs) };
        self.state.lock().expect(UNPOISONED).finished.insert(first_job, batch);
        self.deliver_in_order();
        // Nothing has panicked.
        std::mem::forget(on_panic);
    }

    fn deliver_in_order(&self) {
        while let Some(Finished { jobs, result }) = self.take_next_in_order() {
            let outcome = match result {
                Ok(done) => self.deliver.lock().expect(UNPOISONED)(done),
                Err(error) => Err(error),
            };
            match outcome {
                Ok(()) => self.update(|state| state.delivered += jobs),
                Err(error) => self.fail(error),
            }
        }
    }

    /// `delivered` moves only after a delivery, so one thread at a time gets a batch here.
    fn take_next_in_order(&self) -> Option<Finished<Done>> {
        let mut state = self.lock().ok()?;
        let next = state.delivered;
        state.finished.remove(&next)
    }

    fn fail(&self, error: Error) {
        self.update(|state| state.failure = Some(error));
    }

    fn update(&self, change: impl FnOnce(&mut State<Job, Done>)) {
        change(&mut self.state.lock().expect(UNPOISONED));
        self.changed.notify_all();
    }

    /// The state, unless something has failed.
    fn lock(&self) -> Result<Locked<'_, Job, Done>, Error> {
        unless_failed(self.state.lock().expect(UNPOISONED))
    }

    /// A failure ends the wait.
    fn wait_until(
        &self,
        is_met: impl Fn(&State<Job, Done>) -> bool,
    ) -> Result<Locked<'_, Job, Done>, Error> {
        let state = self.state.lock().expect(UNPOISONED);
        let state =
            self.changed.wait_while(state, |state| state.failure.is_none() && !is_met(state));
        unless_failed(state.expect(UNPOISONED))
    }
}

fn unless_failed<Job, Done>(state: Locked<'_, Job, Done>) -> Result<Locked<'_, Job, Done>, Error> {
    match &state.failure {
        Some(error) => Err(error.clone()),
        None => Ok(state),
    }
}

struct OnDrop<F: FnMut()>(F);

impl<F: FnMut()> Drop for OnDrop<F> {
    fn drop(&mut self) {
        self.0();
    }
}

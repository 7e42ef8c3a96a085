//! Runs the engine's own `pipeline.rs` under `shuttle`, which chooses the order of the threads and
//! reports a deadlock.

use saltpack::{Error, ErrorKind};
use shuttle::rand::{Rng, thread_rng};
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::sync::{Condvar, Mutex};
use shuttle::{Config, Runner};

#[path = "../../../../crates/saltpack-stream/src/drivers/pipeline.rs"]
mod pipeline;

use pipeline::{Pipeline, Schedule};

const RUNS: usize = 20_000;

mod threads {
    use std::cell::Cell;

    use shuttle::rand::{Rng, thread_rng};
    pub use shuttle::sync::{Condvar, Mutex, MutexGuard};
    use shuttle::thread::Scope;
    pub use shuttle::thread::scope;

    thread_local! {
        /// Whether the system sometimes refuses a thread. All of shuttle's threads share this.
        pub static MAY_REFUSE: Cell<bool> = const { Cell::new(false) };
    }

    pub fn try_spawn<'s>(scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) {
        if !(MAY_REFUSE.get() && thread_rng().gen_bool(0.3)) {
            scope.spawn(work);
        }
    }
}

fn explore(scenario: fn()) {
    assert_eq!(
        Runner::new(RandomScheduler::new_from_seed(1, RUNS), Config::new()).run(scenario),
        RUNS
    );
    assert_eq!(
        Runner::new(PctScheduler::new_from_seed(1, 4, RUNS), Config::new()).run(scenario),
        RUNS
    );
}

fn failure(cause: &str) -> Error {
    Error::new(ErrorKind::Forged, cause)
}

/// Job numbers go through both stages, as chunks do in `copy`. The source, the work and the sink may
/// each fail at one of them.
#[test]
fn jobs_arrive_once_and_in_order_and_none_after_a_failure() {
    explore(|| {
        let mut random = thread_rng();
        threads::MAY_REFUSE.set(random.gen_bool(0.2));
        let batch_len = random.gen_range(1..=3);
        let threads = random.gen_range(1..=3);
        let is_armored = random.gen_bool(0.5);
        let first = Schedule::for_crypto(threads, batch_len, is_armored);
        let second = Schedule::for_armor(threads, is_armored);
        let count = random.gen_range(0..10);
        let [bad_read, bad_work, bad_write] = [(); 3].map(|()| random.gen_range(0..25));

        let mut offered = Vec::new();
        let sink = Pipeline::new(second, Ok, |batches: Vec<Vec<usize>>| {
            batches.concat().into_iter().try_for_each(|job| {
                offered.push(job);
                if job == bad_write { Err(failure("write")) } else { Ok(()) }
            })
        });
        let work = |jobs: Vec<usize>| {
            if jobs.contains(&bad_work) { Err(failure("work")) } else { Ok(jobs) }
        };
        let workers = Pipeline::new(first, work, |jobs| sink.submit(jobs));
        let read = |job| if job == bad_read { Err(failure("read")) } else { workers.submit(job) };
        let outcome = sink.run(|| workers.run(|| (0..count).try_for_each(read)));
        drop(workers);
        drop(sink);

        let submitted = count.min(bad_read);
        let (expected, lengths) = if offered.contains(&bad_write) {
            (Some("write"), bad_write + 1..=bad_write + 1)
        } else if bad_work < submitted {
            // The jobs before it in its batch are lost with it.
            (Some("work"), bad_work.saturating_sub(batch_len - 1)..=bad_work)
        } else {
            ((bad_read < count).then_some("read"), submitted..=submitted)
        };
        assert_eq!(outcome.err().map(|error| error.to_string()).as_deref(), expected);
        assert!(lengths.contains(&offered.len()) && offered.len() <= bad_work.min(submitted));
        assert!(offered.iter().copied().eq(0..offered.len()), "{offered:?}");
    });
}

/// A peer may send its next packet only after our reply, so no job may wait for a later one.
#[test]
fn a_short_batch_is_delivered_without_more_input() {
    explore(|| {
        let mut random = thread_rng();
        threads::MAY_REFUSE.set(false);
        let schedule = Schedule::for_crypto(
            random.gen_range(2..=3),
            random.gen_range(2..=3),
            random.gen_bool(0.5),
        );
        let (delivered, changed) = (Mutex::new(0), Condvar::new());
        let pipeline = Pipeline::new(schedule, Ok, |jobs: Vec<()>| {
            *delivered.lock().unwrap() += jobs.len();
            changed.notify_all();
            Ok(())
        });
        let mut submitted = 0;
        let converse = || {
            for _ in 0..3 {
                let burst = random.gen_range(1..6);
                (0..burst).try_for_each(|_| pipeline.submit(()))?;
                submitted += burst;
                drop(changed.wait_while(delivered.lock().unwrap(), |count| *count < submitted));
            }
            Ok(())
        };
        pipeline.run(converse).unwrap();
        assert_eq!(*delivered.lock().unwrap(), submitted);
    });
}

//! Runners that take turns at one job.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// One turn gives its seconds.
type Turn<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

pub struct Runner {
    pub name: String,
    /// Ours again, with something changed.
    pub is_variant: bool,
    /// The seconds of each round.
    times: Vec<f64>,
}

impl Runner {
    /// How many times as fast as `other` this is.
    pub fn ratio_to(&self, other: &Self) -> f64 {
        other.seconds() / self.seconds()
    }

    /// The fastest round, since whatever else runs on a shared host only ever adds time.
    fn seconds(&self) -> f64 {
        self.times.iter().copied().fold(f64::INFINITY, f64::min)
    }
}

/// What one turn does.
#[derive(Clone, Copy)]
pub enum Work {
    Bytes(usize),
    Messages(usize),
    Once,
}

pub struct Race {
    pub job: &'static str,
    pub work: Work,
    /// Ours is the first.
    pub runners: Vec<Runner>,
}

impl Race {
    pub fn ours(&self) -> &Runner {
        &self.runners[0]
    }

    pub fn rivals(&self) -> impl Iterator<Item = &Runner> {
        self.runners[1..].iter().filter(|runner| !runner.is_variant)
    }

    pub fn runner(&self, name: &str) -> Option<&Runner> {
        self.runners.iter().find(|runner| runner.name == name)
    }

    /// In the unit of [`Race::describe`].
    pub fn figure(&self, runner: &Runner) -> f64 {
        let seconds = runner.seconds();
        match self.work {
            Work::Bytes(len) => len as f64 / seconds / 1e6,
            Work::Messages(count) => count as f64 / seconds,
            Work::Once => seconds * 1e3,
        }
    }

    pub fn describe(&self, runner: &Runner) -> String {
        let unit = match self.work {
            Work::Bytes(_) => "MB/s",
            Work::Messages(_) => "a second",
            Work::Once => "ms",
        };
        format!("{:.0} {unit}", self.figure(runner))
    }
}

/// A race that has not yet been run. All its runners do the same work.
pub struct Lineup<'a> {
    race: Race,
    turns: Vec<Turn<'a>>,
}

impl<'a> Lineup<'a> {
    pub fn new(job: &'static str, work: Work, ours: impl FnMut() -> Result<f64> + 'a) -> Self {
        let race = Race { job, work, runners: Vec::new() };
        Self { race, turns: Vec::new() }.against("saltpack", ours)
    }

    pub fn against(mut self, name: &str, turn: impl FnMut() -> Result<f64> + 'a) -> Self {
        self.race.runners.push(Runner { name: name.into(), is_variant: false, times: Vec::new() });
        self.turns.push(Box::new(turn));
        self
    }

    pub fn variant(self, name: &str, turn: impl FnMut() -> Result<f64> + 'a) -> Self {
        let mut lineup = self.against(name, turn);
        lineup.race.runners.last_mut().expect("it was added").is_variant = true;
        lineup
    }

    pub fn run(mut self, rounds: usize) -> Result<Race> {
        eprintln!("timing {}", self.race.job);
        for _ in 0..rounds {
            for (runner, turn) in self.race.runners.iter_mut().zip(&mut self.turns) {
                runner.times.push(turn().with_context(|| runner.name.clone())?);
            }
        }
        Ok(self.race)
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn timed<T, E: Into<anyhow::Error>>(work: impl FnOnce() -> Result<T, E>) -> Result<f64> {
    let start = Instant::now();
    std::hint::black_box(work().map_err(Into::into)?);
    Ok(start.elapsed().as_secs_f64())
}

/// The seconds of a whole process, whose output is thrown away.
pub fn time_process(mut command: Command) -> Result<f64> {
    timed(|| {
        let output = command.stdout(Stdio::null()).output()?;
        ensure!(
            output.status.success(),
            "{command:?} failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(())
    })
}

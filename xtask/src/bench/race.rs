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
    /// The least that our speed should be, as a multiple of this one's.
    pub target: Option<f64>,
    /// Bytes or items in a second, for each round.
    speeds: Vec<f64>,
}

impl Runner {
    pub fn speed(&self) -> f64 {
        median(self.speeds.clone())
    }
}

pub struct Race {
    pub job: &'static str,
    /// Whether a turn is counted in bytes, and not as one item.
    pub is_bulk: bool,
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

    /// The median of the ratios of each round, which a slow spell of the machine moves least.
    pub fn ratio_to(&self, rival: &Runner) -> f64 {
        median(
            self.ours()
                .speeds
                .iter()
                .zip(&rival.speeds)
                .map(|(ours, theirs)| ours / theirs)
                .collect(),
        )
    }

    pub fn describe(&self, runner: &Runner) -> String {
        if self.is_bulk {
            format!("{:.0} MB/s", runner.speed() / 1e6)
        } else {
            format!("{:.0} ms", 1e3 / runner.speed())
        }
    }
}

/// A race that has not yet been run.
pub struct Lineup<'a> {
    race: Race,
    turns: Vec<(usize, Turn<'a>)>,
}

impl<'a> Lineup<'a> {
    /// `amount` is the bytes of a turn, or 1.
    pub fn new(job: &'static str, amount: usize, ours: impl FnMut() -> Result<f64> + 'a) -> Self {
        let race = Race { job, is_bulk: amount > 1, runners: Vec::new() };
        Self { race, turns: Vec::new() }.against("saltpack", None, amount, ours)
    }

    pub fn against(
        mut self,
        name: &str,
        target: Option<f64>,
        amount: usize,
        turn: impl FnMut() -> Result<f64> + 'a,
    ) -> Self {
        self.race.runners.push(Runner {
            name: name.into(),
            is_variant: false,
            target,
            speeds: Vec::new(),
        });
        self.turns.push((amount, Box::new(turn)));
        self
    }

    pub fn variant(
        self,
        name: &str,
        amount: usize,
        turn: impl FnMut() -> Result<f64> + 'a,
    ) -> Self {
        let mut lineup = self.against(name, None, amount, turn);
        lineup.race.runners.last_mut().expect("it was added").is_variant = true;
        lineup
    }

    pub fn run(mut self, rounds: usize) -> Result<Race> {
        eprintln!("timing {}", self.race.job);
        for _ in 0..rounds {
            for (runner, (amount, turn)) in self.race.runners.iter_mut().zip(&mut self.turns) {
                runner.speeds.push(*amount as f64 / turn().with_context(|| runner.name.clone())?);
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

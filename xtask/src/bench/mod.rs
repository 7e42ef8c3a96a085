//! Times the release command beside other programs. All that are compared take turns, so only
//! ratios within one run count. The method is in docs/performance.md.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::shell::{command, run as run_command};

mod box_stream;
mod chart;
mod commands;
mod documents;
mod many_files;
mod memory;
mod peers;
mod race;
mod scaling;
mod seeking;
mod setup;
mod short_messages;
mod streams;

use race::Race;
use setup::Setup;

#[derive(Args)]
pub struct Arguments {
    /// The size of the input
    #[arg(long, default_value_t = 256, value_parser = clap::value_parser!(u64).range(16..))]
    mib: u64,
    /// The turns that each program takes
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u64).range(1..))]
    rounds: u64,
    /// Draw the chart in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Print only these tables
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    only: Vec<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Tools,
    Peers,
    BoxStream,
    Streams,
    ShortMessages,
    Memory,
    ManyFiles,
    Seeking,
    Documents,
    Hostile,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if cfg!(debug_assertions) {
        let status = command("cargo run --quiet --release --package xtask --")
            .args(std::env::args_os().skip(1))
            .status()?;
        ensure!(status.success(), "the benchmark failed");
        return Ok(());
    }
    run_command(&mut command("cargo build --release --package saltpack-cli"))?;
    let setup = Setup::new((arguments.mib as usize) << 20, arguments.rounds as usize)?;
    let parts = match &arguments.only[..] {
        [] => Part::value_variants(),
        only => only,
    };
    parts.iter().try_for_each(|part| print(*part, &setup, arguments))
}

fn print(part: Part, setup: &Setup, arguments: &Arguments) -> Result<()> {
    match part {
        Part::Tools => {
            let races = commands::races(setup)?;
            commands::print_rivals(&races);
            commands::print_variants(&races);
            if let Some(file) = &arguments.chart {
                fs::write(file, chart::draw(&races, arguments.mib))?;
            }
        }
        Part::Peers => print_comparisons("Whole process", &peers::races(setup)?),
        Part::BoxStream => print_comparisons("In process", &[box_stream::race(setup)?]),
        Part::Streams => streams::print(setup)?,
        Part::ShortMessages => print_comparisons("In process", &short_messages::races(setup)?),
        Part::Memory => memory::print(setup)?,
        Part::ManyFiles => {
            print_comparisons("Files of 1 KiB", &many_files::races(setup)?);
            many_files::print_memory(setup)?;
        }
        Part::Seeking => seeking::print(setup.rounds)?,
        Part::Documents => {
            print_comparisons("Find a message", &documents::races(setup)?);
            documents::print(setup)?;
        }
        Part::Hostile => scaling::print(setup)?,
    }
    Ok(())
}

fn print_comparisons(title: &str, races: &[Race]) {
    println!("| {title} | Ours | Against | Theirs | Ratio |\n|---|--:|---|--:|--:|");
    for race in races {
        let mut start = format!("{} | {}", race.job, race.describe(race.ours()));
        for rival in race.rivals() {
            let theirs = race.describe(rival);
            let ratio = race.ours().ratio_to(rival);
            println!("| {start} | {} | {theirs} | {ratio:.2} |", rival.name);
            start = "|".into();
        }
    }
    println!();
}

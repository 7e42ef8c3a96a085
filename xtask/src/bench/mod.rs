//! Times the release command beside other programs. All that are compared take turns, so only
//! ratios within one run count. The method is in docs/performance.md.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use crate::shell::{command, run as run_command};

mod chart;
mod commands;
mod documents;
mod library;
mod many_files;
mod peers;
mod race;
mod scaling;
mod seeking;
mod setup;

use race::Race;
use setup::Setup;

#[derive(Args)]
pub struct Arguments {
    /// The size of the input
    #[arg(long, default_value_t = 512, value_parser = clap::value_parser!(u64).range(8..))]
    mib: u64,
    /// The turns that each program takes
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    rounds: u64,
    /// Draw the chart in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Time only `--each`, on many small files
    #[arg(long, conflicts_with = "chart")]
    many_files: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if cfg!(debug_assertions) {
        let status =
            command("cargo run --quiet --release --package xtask --features fast-secretbox --")
                .args(std::env::args_os().skip(1))
                .status()?;
        ensure!(status.success(), "the benchmark failed");
        return Ok(());
    }
    if !arguments.many_files {
        seeking::print(arguments.rounds as usize)?;
    }
    run_command(&mut command("cargo build --release --package saltpack-cli"))?;
    let setup = Setup::new((arguments.mib as usize) << 20, arguments.rounds as usize)?;

    print_comparisons("Files of 1 KiB", &many_files::races(&setup)?);
    many_files::print_memory(&setup)?;
    if arguments.many_files {
        return Ok(());
    }
    documents::print(&setup)?;
    let races = commands::races(&setup)?;
    print_comparisons("Whole process", &races);
    print_comparisons("Whole process", &peers::races(&setup)?);
    commands::print_variants(&races);
    print_comparisons("In process", &library::races(&setup)?);
    commands::print_memory(&setup)?;
    scaling::print(&setup)?;
    if let Some(file) = &arguments.chart {
        fs::write(file, chart::draw(&races, arguments.mib))?;
    }
    Ok(())
}

fn print_comparisons(title: &str, races: &[Race]) {
    println!("| {title} | Ours | Against | Theirs | Ratio |\n|---|--:|---|--:|--:|");
    for race in races {
        let mut start = format!("{} | {}", race.job, race.describe(race.ours()));
        for rival in race.rivals() {
            let (theirs, ratio) = (race.describe(rival), race.ours().ratio_to(rival));
            println!("| {start} | {} | {theirs} | {ratio:.2} |", rival.name);
            start = "|".into();
        }
    }
    println!();
}

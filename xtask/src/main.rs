//! The project's tasks: `cargo xtask --help`.
#![forbid(unsafe_code)]

mod bench;
mod interop;
mod shell;
mod vectors;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write or run test vectors
    #[command(subcommand)]
    Vectors(Vectors),
    /// Have each implementation read what the others write
    Interop(interop::Arguments),
    /// Time the release command beside other programs
    Bench(bench::Arguments),
    /// Be a peer of the interop task, with this project's library
    Peer {
        action: interop::Action,
        /// A JSON file
        parameters: PathBuf,
    },
}

#[derive(Subcommand)]
enum Vectors {
    /// Run every index.jsonl, basex.jsonl and keys.json under a folder
    Check { folder: PathBuf },
    /// Write test-vectors/
    Generate {
        /// Write nothing, and fail if the files differ
        #[arg(long)]
        check: bool,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Vectors(Vectors::Check { folder }) => vectors::check(&folder),
        Task::Vectors(Vectors::Generate { check }) => vectors::generate(check),
        Task::Interop(arguments) => interop::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Peer { action, parameters } => interop::serve(action, &parameters),
    }
}

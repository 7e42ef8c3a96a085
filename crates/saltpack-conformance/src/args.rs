//! The command line.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::PossibleValue;
use clap::{Args, Parser, ValueEnum};

use crate::data::Level;

const PROTOCOL: &str = "\
The adapter is called once for each case, with a FILE of JSON:
  COMMAND read FILE          a message on standard input, its plaintext on standard output
  COMMAND write FILE         a plaintext on standard input, its message on standard output
  COMMAND capabilities FILE  optional: prints what it has, such as
    {\"formats\": [\"encrypt\", \"sign\"], \"versions\": [2], \"options\": [\"armor\", \"hidden-recipients\"]}
It exits with 0 when done, 1 to refuse the input, and 3 for what it does not implement.
After a read, it should print `sender HEX` or `sender anonymous` on standard error.
`explain CASE` shows the FILE of a case, and `export FOLDER` writes a description of its keys.

The run exits with 0 if it passes, 1 if it fails, and 2 if it could not be carried out.";

/// Tests an implementation of saltpack against the specifications
#[derive(Parser)]
#[command(name = "saltpack-conformance", version)]
pub enum Command {
    /// Run the cases on an adapter
    #[command(after_help = PROTOCOL)]
    Run(Box<Run>),
    /// Print the name, the level and the reason of each case
    List(Selection),
    /// Write the vectors, their index and its schema into a folder
    Export { folder: PathBuf },
    /// Print the packets of a case's message, and every value that a reader computes
    Explain(Explain),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the man pages into a folder
    Manpages { folder: PathBuf },
}

#[derive(Args)]
pub struct Selection {
    /// Take only the cases whose name matches, such as 'sign-v2-*'; can be repeated
    #[arg(long, value_name = "GLOB")]
    pub only: Vec<String>,
    /// Leave out the cases whose name matches; can be repeated
    #[arg(long, value_name = "GLOB")]
    pub skip: Vec<String>,
    /// Read the messages in this folder's index.jsonl, in place of the built-in cases
    #[arg(long, value_name = "FOLDER")]
    pub vectors: Option<PathBuf>,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub selection: Selection,
    /// Fail on cases of this level and of those above it; the others are advisory
    #[arg(long, default_value = "required")]
    pub level: Level,
    /// Accept the failures that this file lists, and fail if one of them passes
    #[arg(long, value_name = "FILE")]
    pub known_failures: Option<PathBuf>,
    /// Make that file list the failures of this run
    #[arg(long, requires = "known_failures")]
    pub update_known_failures: bool,
    /// The time that the adapter has for one call
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    pub timeout: Duration,
    /// How many cases run at once [default: one for each core]
    #[arg(short, long, value_name = "COUNT")]
    pub jobs: Option<NonZero<usize>>,
    /// Print only what has failed, and the summary
    #[arg(short, long)]
    pub quiet: bool,
    /// Also print the failures below the level, which are otherwise only counted
    #[arg(long)]
    pub advisory: bool,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write a JSON list, with a record for each case
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Keep the files of failures here [default: a temporary folder]
    #[arg(long, value_name = "FOLDER")]
    pub keep: Option<PathBuf>,
    /// Save the messages that the adapter writes into a new folder, for --vectors
    #[arg(long, value_name = "FOLDER")]
    pub record: Option<PathBuf>,
    /// The adapter, with its arguments
    #[arg(last = true, required = true)]
    pub command: Vec<OsString>,
}

#[derive(Args)]
pub struct Explain {
    /// A name from `list`
    pub case: String,
    /// Read this message with the case's keys, such as one that your adapter wrote
    #[arg(long, value_name = "FILE")]
    pub message: Option<PathBuf>,
    /// Find the case in this folder's index.jsonl
    #[arg(long, value_name = "FOLDER")]
    pub vectors: Option<PathBuf>,
}

impl ValueEnum for Level {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("it must be a number of seconds above 0, and not an enormous one")
}

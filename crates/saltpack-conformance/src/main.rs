//! The `saltpack-conformance` command, which tests an implementation through its adapter.
#![forbid(unsafe_code)]

mod adapter;
mod args;
mod cases;
mod check;
#[allow(dead_code, unused_imports, reason = "the generator of the vectors uses the rest")]
mod data;
mod explain;
mod known_failures;
mod report;
mod run;
mod trace;
mod vectors;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use args::{Command, Selection};

/// A failed case gives 1.
const COULD_NOT_RUN: u8 = 2;

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Run(arguments) => run::run(&arguments),
        Command::List(selection) => list(&selection).map(|()| ExitCode::SUCCESS),
        Command::Export { folder } => vectors::export(&folder).map(|()| ExitCode::SUCCESS),
        Command::Explain(arguments) => explain::explain(&arguments).map(|()| ExitCode::SUCCESS),
    };
    outcome.unwrap_or_else(|error| {
        let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if kind != Some(io::ErrorKind::BrokenPipe) {
            eprintln!("saltpack-conformance: {error:#}");
        }
        ExitCode::from(COULD_NOT_RUN)
    })
}

fn list(selection: &Selection) -> Result<()> {
    let all = cases::load(selection.vectors.as_deref())?;
    let mut output = io::stdout().lock();
    for case in cases::select(&all, selection)? {
        writeln!(output, "{}\t{}\t{}", case.name, case.grounds.level.name(), case.grounds.reason)?;
    }
    Ok(())
}

//! The `saltpack-conformance` command, which tests an implementation through its adapter.
#![forbid(unsafe_code)]

mod adapter;
mod args;
mod cases;
mod check;
#[allow(dead_code, unused_imports, reason = "the generator of the vectors uses the rest")]
mod data;
mod escape;
mod explain;
mod known_failures;
mod report;
mod run;
mod trace;
#[cfg(test)]
mod trace_tests;
mod vectors;

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser};

use args::{Command, Selection};

/// A failed case gives 1.
const COULD_NOT_RUN: u8 = 2;

fn main() -> ExitCode {
    execute(Command::parse()).unwrap_or_else(|error| {
        let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if kind != Some(io::ErrorKind::BrokenPipe) {
            eprintln!("saltpack-conformance: {}", escape::printable(&format!("{error:#}")));
        }
        ExitCode::from(COULD_NOT_RUN)
    })
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run(arguments) => return run::run(&arguments),
        Command::List(selection) => list(&selection)?,
        Command::Export { folder } => vectors::export(&folder)?,
        Command::Explain(arguments) => explain::explain(&arguments)?,
        Command::Completions { shell } => print_completions(shell)?,
        Command::Manpages { folder } => write_man_pages(&folder)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "saltpack-conformance", &mut script);
    // For bash, the generator spells a name with a hyphen in two ways, and then completes no option.
    let script = String::from_utf8(script)?
        .replace("saltpack__subcmd__conformance", "saltpack__conformance");
    Ok(io::stdout().write_all(script.as_bytes())?)
}

fn write_man_pages(folder: &Path) -> Result<()> {
    let mut command = Command::command().disable_help_subcommand(true);
    command.build();
    let written = fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(command.mut_subcommands(with_synopsis), folder));
    written.with_context(|| format!("cannot write to {}", folder.display()))
}

/// The generator's own synopsis shows no values, as if each option were a flag.
fn with_synopsis(mut command: clap::Command) -> clap::Command {
    let options = command.get_arguments().filter(|arg| !arg.is_positional() && !arg.is_hide_set());
    let options: Vec<_> = options.map(|option| format!("[{option}]")).collect();
    let usage = command.render_usage().to_string().replace("[OPTIONS]", &options.join(" "));
    command.override_usage(usage.replace("Usage: ", ""))
}

fn list(selection: &Selection) -> Result<()> {
    let all = cases::load(selection.vectors.as_deref())?;
    let mut output = io::stdout().lock();
    for case in cases::select(&all, selection)? {
        writeln!(output, "{}\t{}\t{}", case.name, case.grounds.level.name(), case.grounds.reason)?;
    }
    Ok(())
}

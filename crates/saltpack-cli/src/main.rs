//! The `saltpack` command.
#![forbid(unsafe_code)]

mod args;
mod commands;
mod explain;
mod failure;
mod files;
mod input;
mod key_loader;
mod output;
mod prompt;
mod system;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    system::prepare_process();
    let outcome = match args::Cli::try_parse() {
        Ok(cli) => commands::run(cli.command),
        Err(error) => return failure::report_usage(&error),
    };
    outcome.map_or_else(|failure| failure.report(), |()| ExitCode::SUCCESS)
}

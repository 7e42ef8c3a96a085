//! The `saltpack` command.

mod args;
mod commands;
mod explain;
mod failure;
mod files;
mod habits;
mod input;
mod key_loader;
mod keychain;
mod links;
mod output;
mod passphrases;
mod prompt;
mod public_keys;
mod redact;
mod secret_buffer;
mod system;
mod terminal;
mod verdict;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    system::prepare_process();
    let status = match args::Cli::try_parse().map(|cli| commands::run(cli.command)) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(failure)) => failure.report(),
        Err(error) => failure::report_usage(error),
    };
    terminal::discard_before_exit(status != ExitCode::SUCCESS);
    status
}

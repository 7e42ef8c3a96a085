//! The `saltpack` command.

mod args;
mod batch;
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
mod report;
mod secret_buffer;
mod senders;
mod system;
mod terminal;
mod verdict;

use std::process::ExitCode;

fn main() -> ExitCode {
    system::prepare_process();
    let status = match args::Cli::from_arguments().map(|cli| commands::run(cli.command)) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(failure)) => failure.report(),
        Err(error) => failure::report_usage(error),
    };
    terminal::discard_before_exit(status != ExitCode::SUCCESS);
    status
}

//! The `saltpack` command. Each of `commands` resolves its `keys`, opens its `files`, calls the library,
//! commits the output, and reports through `diagnostics`.

mod args;
mod commands;
mod diagnostics;
mod files;
mod keys;
mod system;
mod terminal;

use std::process::ExitCode;

fn main() -> ExitCode {
    system::prepare_process();
    let status = match args::parse().map(commands::run) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(failure)) => failure.report(),
        Err(error) => args::report(error),
    };
    terminal::progress::stop();
    terminal::discard_before_exit(status != ExitCode::SUCCESS);
    status
}

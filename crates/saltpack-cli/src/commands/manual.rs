//! Completions and man pages, both made from the parser.

use std::path::Path;

use clap::CommandFactory;

use crate::args::Cli;
use crate::diagnostics::{Outcome, redact, while_doing};
use crate::files::{Content, Destination, Files, Output};

pub fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "saltpack", &mut script);
    Output::open(Destination::StandardOutput, Content::Text, &Files::default())?.commit_text(script)
}

pub fn manpages(folder: &Path) -> Outcome {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let written = std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(command.mut_subcommands(with_synopsis), folder));
    Ok(written.map_err(|error| while_doing("write to", &redact::path(folder), error))?)
}

/// The generator's own synopsis shows no values, as if each option were a flag.
fn with_synopsis(mut command: clap::Command) -> clap::Command {
    let options = command.get_arguments().filter(|arg| !arg.is_positional() && !arg.is_hide_set());
    let options: Vec<_> = options.map(|option| format!("[{option}]")).collect();
    let usage = command.render_usage().to_string().replace("[OPTIONS]", &options.join(" "));
    command.override_usage(usage.replace("Usage: ", ""))
}

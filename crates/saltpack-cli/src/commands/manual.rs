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
    let written = std::fs::create_dir_all(folder)
        .and_then(|()| clap_mangen::generate_to(Cli::command(), folder));
    Ok(written.map_err(|error| while_doing("write to", &redact::path(folder), error))?)
}

//! An adapter of the protocol in docs/interop.md.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use integration::data::{Action, Parameters};

pub struct Peer {
    pub name: String,
    pub words: Vec<OsString>,
    /// The folder of its lists. With one, every level counts, and without it only what is required.
    pub known_failures: Option<PathBuf>,
}

impl Peer {
    pub fn new(name: &str, words: impl IntoIterator<Item = OsString>) -> Self {
        Self { name: name.into(), words: words.into_iter().collect(), known_failures: None }
    }

    /// The command for `action`, whose parameters it writes to `file`.
    pub fn command(&self, action: Action, parameters: &Parameters, file: &Path) -> Result<Command> {
        fs::write(file, serde_json::to_vec(parameters)?)?;
        let mut command = self.bare_command();
        command.arg(action.name()).arg(file);
        Ok(command)
    }

    pub fn bare_command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }
}

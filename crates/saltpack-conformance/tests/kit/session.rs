//! Calls the kit in a folder of its own.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

use crate::adapter::MARKER;

pub struct Session(TempDir);

pub struct Finished {
    pub status: i32,
    /// Both streams.
    pub text: String,
}

impl Session {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_saltpack-conformance"));
        command
            .args(arguments.split_whitespace())
            .current_dir(&self.0)
            .env("TMPDIR", self.0.path());
        command
    }

    pub fn kit(&self, arguments: &str) -> Finished {
        self.command(arguments).output().unwrap().into()
    }

    pub fn run_command(&self, fault: &str, options: &str) -> Command {
        let mut command = self.command(&format!("run --json report.json {options} --"));
        command.arg(env::current_exe().unwrap()).args([MARKER, fault]);
        command
    }

    pub fn run(&self, fault: &str, options: &str) -> Finished {
        self.run_command(fault, options).output().unwrap().into()
    }

    /// Those of the last run.
    pub fn records(&self) -> Vec<Value> {
        serde_json::from_str(&self.read("report.json")).unwrap()
    }
}

impl From<Output> for Finished {
    fn from(output: Output) -> Self {
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        Self { status: output.status.code().unwrap(), text }
    }
}

impl Finished {
    #[track_caller]
    pub fn expect(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, status, "{}", self.text);
        for part in parts {
            assert!(self.text.contains(part), "{part:?} is not in:\n{}", self.text);
        }
        self
    }

    /// The text after `label` on its first line.
    pub fn field(&self, label: &str) -> &str {
        self.text.lines().find_map(|line| line.trim().strip_prefix(label)).unwrap().trim()
    }
}

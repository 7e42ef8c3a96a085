//! Runs saltpack-conformance.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::Peer;
use crate::shell::{build_folder, command, run};

/// The fields of its JSON records that the matrix needs.
#[derive(Deserialize)]
pub struct Record {
    pub name: String,
    pub action: String,
    pub format: String,
    pub outcome: String,
    pub fails_run: bool,
    pub known_failure: Option<String>,
    pub cause: Option<String>,
    pub replay: Option<String>,
}

pub struct Kit(pub PathBuf);

impl Kit {
    pub fn build() -> Result<Self> {
        run(&mut command("cargo build --locked --bin saltpack-conformance"))?;
        Ok(Self(
            build_folder().join(format!("debug/saltpack-conformance{}", env::consts::EXE_SUFFIX)),
        ))
    }

    /// All the built-in cases. What the peer writes goes into `folder`.
    pub fn check(&self, peer: &Peer, folder: &Path) -> Result<Vec<Record>> {
        self.run(peer, "kit", self.command().arg("--record").arg(folder))
    }

    /// Only has the peer write its messages, into `folder`.
    pub fn record(&self, peer: &Peer, folder: &Path) -> Result<Vec<Record>> {
        self.run(peer, "kit", self.command().args(["--only", "write-*", "--record"]).arg(folder))
    }

    /// Has the peer read the messages in `folder`.
    pub fn read(&self, peer: &Peer, folder: &Path) -> Result<Vec<Record>> {
        self.run(peer, "exchange", self.command().arg("--vectors").arg(folder))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.0);
        command.args(["run", "--timeout", "120"]);
        command
    }

    /// `list` names a file of known failures, which a peer without failures does not have.
    fn run(&self, peer: &Peer, list: &str, command: &mut Command) -> Result<Vec<Record>> {
        if let Some(folder) = &peer.known_failures {
            command.args(["--level", "policy"]);
            let list = folder.join(format!("{list}.txt"));
            if list.exists() {
                command.arg("--known-failures").arg(list);
            }
        }
        let json = tempfile::NamedTempFile::new()?;
        command.arg("--json").arg(json.path()).arg("--").args(&peer.words);
        let status =
            command.stdout(Stdio::null()).status().context("cannot run saltpack-conformance")?;
        ensure!(
            matches!(status.code(), Some(0 | 1)),
            "saltpack-conformance could not test {}",
            peer.name
        );
        Ok(serde_json::from_slice(&fs::read(json.path())?)?)
    }
}

//! Runs the conformance kit on each implementation, and has each read what the others wrote.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use integration::data::{Grounds, Level, Vector, read_index};

use crate::shell::root;
use crate::vectors::replace_folder;

mod age;
mod install;
mod kit;
mod manual;
mod matrix;
mod ours;
mod peer;
mod primitives;
mod tcp;

pub use install::{GO, NPM, PYPI, install, install_age};
use install::{KEYS_PUB, WASM};
use kit::Kit;
use matrix::Matrix;
pub use ours::{Call, serve};
pub use peer::Peer;

const OURS: &str = "ours";

#[derive(Args)]
pub struct Arguments {
    /// Test this command against ours, in place of the usual peers; can be repeated
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// Test only the Go reference against ours
    #[arg(long, conflicts_with_all = ["peer", "record"])]
    reference: bool,
    /// Also write the matrix to this file, as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Only replace test-vectors/recorded with short messages from the peers
    #[arg(long, conflicts_with = "peer")]
    record: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let kit = Kit::build()?;
    let mut peers =
        vec![install::known(OURS, vec![std::env::current_exe()?.into(), "peer".into()])];
    for command in &arguments.peer {
        let words = shlex::split(command)
            .filter(|words| !words.is_empty())
            .context("--peer takes a command")?;
        peers.push(Peer::new(command, words.into_iter().map(Into::into)));
    }
    if arguments.reference {
        peers.extend(install(GO)?);
    } else if arguments.peer.is_empty() {
        for name in [GO, NPM, PYPI] {
            peers.extend(install(name)?);
        }
        if arguments.record {
            ensure!(peers.len() == 4, "a recording needs every peer");
            return record(&kit, &peers[1..]);
        }
        peers.extend(install(KEYS_PUB)?);
        peers.extend(install(WASM)?);
        primitives::check()?;
        if peers.iter().any(|peer| peer.name == GO) {
            age::check()?;
        }
        peers.iter().filter(|peer| peer.name == NPM).try_for_each(tcp::check)?;
        peers
            .iter()
            .filter(|peer| peer.name == PYPI)
            .try_for_each(|pypi| manual::check(&kit, pypi))?;
    }

    let matrix = exchange(&kit, &peers)?;
    print!("{}", matrix.to_markdown());
    if let Some(file) = &arguments.json {
        fs::write(file, format!("{:#}\n", matrix.to_json()))?;
    }
    let faults = matrix.faults();
    faults.iter().for_each(|fault| println!("FAILED {fault}"));
    ensure!(faults.is_empty(), "there are {} disagreements that are no known gap", faults.len());
    Ok(())
}

fn exchange(kit: &Kit, peers: &[Peer]) -> Result<Matrix> {
    let mut matrix = Matrix::new(peers);
    for writer in peers {
        eprintln!("checking {}, and having the others read its messages", writer.name);
        let folder = tempfile::tempdir()?;
        matrix.add_check(&writer.name, kit.check(writer, folder.path())?);
        let messages = messages_of(writer, folder.path())?;
        if messages.is_empty() {
            continue;
        }
        replace_folder(folder.path(), &messages)?;
        for reader in peers.iter().filter(|reader| reader.name != writer.name) {
            matrix.add_exchange(&writer.name, &reader.name, kit.read(reader, folder.path())?);
        }
    }
    Ok(matrix)
}

const OPENS_THE_REFERENCE: &str = "Keybase's Go library wrote this, and a reader opens what that \
    reference writes, whatever the specification says.";

/// The messages in `folder`, with their writer in their names, as the lists of known failures have them.
fn messages_of(writer: &Peer, folder: &Path) -> Result<Vec<Vector>> {
    let mut vectors = read_index(&folder.join("index.jsonl"))?;
    for Vector { entry, .. } in &mut vectors {
        entry.file = format!("{}-{}", install::short_name(&writer.name), entry.file);
        if writer.name == GO && entry.grounds.level == Level::Recommended {
            entry.grounds = Grounds::required(None, OPENS_THE_REFERENCE);
        }
        entry.remarks.insert("producer".into(), install::describe(&writer.name).into());
    }
    Ok(vectors)
}

/// Keeps those messages of the peers that are short enough for the repository.
fn record(kit: &Kit, peers: &[Peer]) -> Result<()> {
    let mut kept = Vec::new();
    for peer in peers {
        let folder = tempfile::tempdir()?;
        let failure = kit.record(peer, folder.path())?.into_iter().find(|record| record.fails_run);
        ensure!(failure.is_none(), "{} fails {:?}", peer.name, failure.map(|record| record.name));
        kept.extend(messages_of(peer, folder.path())?.into_iter().filter(
            |Vector { entry, .. }| {
                let is_repeat = ["-1-bytes", "-100-recipients", "-nonce-size", "-post-quantum"]
                    .iter()
                    .any(|part| entry.file.contains(part));
                entry.length <= Some(5000) && !is_repeat
            },
        ));
    }
    replace_folder(&root().join("test-vectors/recorded"), &kept)
}

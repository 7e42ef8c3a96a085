//! Each implementation reads what the others wrote, and our vectors. The protocol that a peer
//! speaks is in docs/interop.md.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use conformance::Format;
use testkit::pattern;

use crate::shell::{in_parallel, root};
use crate::vectors::{Entry, Vector, read_index, write_folder};

mod cases;
mod gaps;
mod install;
mod matrix;
mod ours;
mod peer;
mod primitives;
mod tcp;

use cases::Case;
use install::WASM;
pub use install::{GO, NPM, PYPI, install};
use matrix::{Matrix, Trial, Verdict};
pub use ours::serve;
use peer::Reply;
pub use peer::{Action, Parameters, Peer};

const OURS: &str = "ours";
const VECTORS: &str = "our vectors";

#[derive(Args)]
pub struct Arguments {
    /// Test this command against ours, in place of the usual peers; can be repeated
    #[arg(long, value_name = "COMMAND")]
    peer: Vec<String>,
    /// Also write the matrix to this file, as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Only replace test-vectors/recorded with short messages from the peers
    #[arg(long, conflicts_with = "peer")]
    record: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut peers = vec![Peer::new(OURS, [std::env::current_exe()?.into(), "peer".into()])];
    for command in &arguments.peer {
        let words = shlex::split(command)
            .filter(|words| !words.is_empty())
            .context("--peer takes a command")?;
        peers.push(Peer::new(command, words.into_iter().map(Into::into)));
    }
    if arguments.peer.is_empty() {
        for name in [GO, NPM, PYPI] {
            peers.extend(install(name)?);
        }
        if arguments.record {
            return record(&peers);
        }
        peers.extend(install(WASM)?);
        primitives::check()?;
        peers.iter().filter(|peer| peer.name == NPM).try_for_each(tcp::check)?;
    }

    let mut trials: Vec<_> = exchange_all(&cases::all(), &peers, &peers)?
        .into_iter()
        .flat_map(|(trials, _)| trials)
        .collect();
    let vectors = read_index(&root().join("test-vectors/generated/index.jsonl"))?;
    for reader in &peers {
        trials.extend(
            in_parallel(&vectors, |vector| read(VECTORS, vector, reader))
                .into_iter()
                .collect::<Result<Vec<_>>>()?,
        );
    }

    let matrix = Matrix::new(&peers, trials);
    print!("{}", matrix.to_markdown());
    if let Some(file) = &arguments.json {
        fs::write(file, format!("{:#}\n", matrix.to_json()))?;
    }
    let faults = matrix.faults();
    faults.iter().for_each(|fault| println!("FAILED {fault}"));
    ensure!(faults.is_empty(), "there are {} disagreements that are no known gap", faults.len());
    Ok(())
}

/// Keeps the short messages of the peers, but for those that a known gap makes unreadable.
fn record(peers: &[Peer]) -> Result<()> {
    ensure!(peers.len() == 4, "a recording needs every peer");
    let cases: Vec<_> = cases::all().into_iter().filter(Case::is_recorded).collect();
    let exchanges = exchange_all(&cases, &peers[1..], &peers[..1])?.into_iter();
    let read = exchanges.filter(|(trials, _)| !trials.iter().any(Trial::is_known_gap));
    write_folder(
        &root().join("test-vectors/recorded"),
        &read.filter_map(|(_, vector)| vector).collect::<Vec<_>>(),
    )
}

/// What each reader made of a message, and the message.
type Exchange = (Vec<Trial>, Option<Vector>);

fn exchange_all(cases: &[Case], writers: &[Peer], readers: &[Peer]) -> Result<Vec<Exchange>> {
    let jobs: Vec<_> =
        writers.iter().flat_map(|writer| cases.iter().map(move |case| (writer, case))).collect();
    in_parallel(&jobs, |(writer, case)| exchange(writer, case, readers)).into_iter().collect()
}

/// Has `writer` write `case`, and everyone else read it. A long message is not kept.
fn exchange(writer: &Peer, case: &Case, peers: &[Peer]) -> Result<Exchange> {
    let readers = peers.iter().filter(|reader| reader.name != writer.name);
    let file = format!("{}-{}", writer.name.to_lowercase(), case.file_name());
    let bytes = match writer.call(
        Action::Write,
        &Parameters::to_write(&case.sample, case.is_armored),
        &pattern(case.length),
    )? {
        Reply::Done { output, .. } => output,
        Reply::NotImplemented => return Ok((Vec::new(), None)),
        Reply::Refused { why, .. } | Reply::Crashed(why) => {
            let verdict = |reader: &Peer| {
                Trial::new(
                    &writer.name,
                    &reader.name,
                    &file,
                    Verdict::Wrong(format!("it could not be written: {why}")),
                )
            };
            return Ok((readers.map(verdict).collect(), None));
        }
    };
    let mut vector = Vector { entry: Entry::ok(file, &case.sample, case.length), bytes };
    vector.entry.remarks.insert("producer".into(), install::describe(&writer.name).into());
    let trials =
        readers.map(|reader| read(&writer.name, &vector, reader)).collect::<Result<Vec<_>>>()?;
    Ok((trials, case.is_recorded().then_some(vector)))
}

fn read(writer: &str, Vector { entry, bytes }: &Vector, reader: &Peer) -> Result<Trial> {
    let signed_file = tempfile::NamedTempFile::new()?;
    fs::write(&signed_file, entry.signed_data())?;
    let is_detached = entry.format == Format::Detached;
    let parameters = Parameters::to_read(
        entry.format,
        entry.is_armored(),
        &entry.keys,
        is_detached.then(|| signed_file.path()),
    );
    let checked = match reader.call(Action::Read, &parameters, bytes)? {
        Reply::NotImplemented => {
            return Ok(Trial::new(writer, &reader.name, &entry.file, Verdict::NotImplemented));
        }
        Reply::Done { sender, .. } if is_detached => {
            entry.check_success(&entry.signed_data(), sender.as_ref())
        }
        Reply::Done { output, sender } => entry.check_success(&output, sender.as_ref()),
        // Peers have their own classes of error, so any refusal will do.
        Reply::Refused { output, .. } if !entry.is_ok() => entry.check_release(&output),
        Reply::Refused { why, .. } => Err(anyhow::anyhow!("it was refused: {why}")),
        Reply::Crashed(why) => Err(anyhow::anyhow!("the reader crashed: {why}")),
    };
    let verdict =
        checked.map_or_else(|error| Verdict::Wrong(error.to_string()), |()| Verdict::Right);
    Ok(Trial::new(writer, &reader.name, &entry.file, verdict))
}

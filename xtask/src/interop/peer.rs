//! One call of a peer.

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use conformance::{Format, Hex, Inputs, Keys, Sample};
use serde::{Deserialize, Serialize};

const NOT_IMPLEMENTED: i32 = 3;
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum Action {
    Write,
    Read,
}

#[derive(Serialize, Deserialize)]
pub struct Parameters {
    pub format: Format,
    pub armor: bool,
    #[serde(flatten)]
    pub keys: Keys,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub writer: Option<Inputs>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signed_file: Option<PathBuf>,
}

impl Parameters {
    pub fn to_write(sample: &Sample, armor: bool) -> Self {
        let keys = Keys { stream_key: sample.keys.stream_key.clone(), ..Keys::default() };
        Self {
            format: sample.format,
            armor,
            keys,
            writer: Some(sample.inputs.clone()),
            signed_file: None,
        }
    }

    pub fn to_read(format: Format, armor: bool, keys: &Keys, signed_file: Option<&Path>) -> Self {
        Self {
            format,
            armor,
            keys: keys.clone(),
            writer: None,
            signed_file: signed_file.map(Path::to_owned),
        }
    }
}

pub enum Reply {
    /// `sender` is absent if the peer does not say, and holds `None` for an anonymous one.
    Done {
        output: Vec<u8>,
        sender: Option<Option<Hex>>,
    },
    Refused {
        output: Vec<u8>,
        why: String,
    },
    Crashed(String),
    NotImplemented,
}

pub struct Peer {
    pub name: String,
    words: Vec<OsString>,
}

impl Peer {
    pub fn new(name: &str, words: impl IntoIterator<Item = OsString>) -> Self {
        Self { name: name.into(), words: words.into_iter().collect() }
    }

    /// The command for `action`, whose parameters it writes to `file`.
    pub fn command(&self, action: Action, parameters: &Parameters, file: &Path) -> Result<Command> {
        fs::write(file, serde_json::to_vec(parameters)?)?;
        let mut command = self.bare_command();
        command.arg(if matches!(action, Action::Write) { "write" } else { "read" }).arg(file);
        Ok(command)
    }

    pub fn bare_command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]);
        command
    }

    pub fn call(&self, action: Action, parameters: &Parameters, input: &[u8]) -> Result<Reply> {
        let folder = tempfile::tempdir()?;
        let [json, stdin, stdout, stderr] =
            ["json", "stdin", "stdout", "stderr"].map(|name| folder.path().join(name));
        fs::write(&stdin, input)?;
        let mut command = self.command(action, parameters, &json)?;
        command
            .stdin(File::open(stdin)?)
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?);
        let (mut child, start) = (
            command.spawn().with_context(|| format!("cannot run the peer {}", self.name))?,
            Instant::now(),
        );
        let status = loop {
            match child.try_wait()? {
                Some(status) => break status,
                None if start.elapsed() > PATIENCE => child.kill()?,
                None => std::thread::sleep(Duration::from_millis(2)),
            }
        };

        let (output, notes) =
            (fs::read(stdout)?, String::from_utf8_lossy(&fs::read(stderr)?).into_owned());
        let why = notes.lines().next().unwrap_or_default().chars().take(200).collect();
        let sender = notes.lines().find_map(|line| line.strip_prefix("sender "));
        Ok(
            match (
                status.code(),
                sender
                    .map(|key| {
                        (key != "anonymous").then(|| Hex::try_from(key.to_owned())).transpose()
                    })
                    .transpose(),
            ) {
                (Some(0), Ok(sender)) => Reply::Done { output, sender },
                (Some(1), _) => Reply::Refused { output, why },
                (Some(NOT_IMPLEMENTED), _) => Reply::NotImplemented,
                _ => Reply::Crashed(format!("{status}: {why}")),
            },
        )
    }
}

//! One call of the program under test.

mod capabilities;
mod process;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus};
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Serialize;

pub use capabilities::Capabilities;
use process::{Ending, MAX_OUTPUT_MIB, Supervisor};

use crate::data::{Action, Hex};

const REFUSED: i32 = 1;
const NOT_IMPLEMENTED: i32 = 3;

/// No right output is longer than twice its input and this.
const KEPT_EXCESS: u64 = 64 << 10;

/// The files of a call, in its folder.
const PARAMETERS: &str = "parameters.json";
const INPUT: &str = "stdin";
pub const OUTPUT: &str = "stdout";
const ERRORS: &str = "stderr";

pub enum Reply {
    /// `sender` is absent if the adapter does not say, and holds `None` for an anonymous one.
    Done {
        output: Vec<u8>,
        sender: Option<Option<Hex>>,
    },
    Refused {
        output: Vec<u8>,
        why: String,
    },
    NotImplemented,
    /// It crashed, hung or broke the protocol.
    Broken(String),
}

pub struct Adapter {
    words: Vec<OsString>,
    supervisor: Supervisor,
}

impl Adapter {
    /// `words` has at least the program.
    pub fn new(words: &[OsString], timeout: Duration) -> Result<Self> {
        Ok(Self { words: words.to_vec(), supervisor: Supervisor::new(timeout)? })
    }

    /// The streams are files in `folder`, so that no pipe can block, and a failure can be replayed.
    pub fn call(
        &self,
        action: Action,
        parameters: &impl Serialize,
        input: &[u8],
        folder: &Path,
    ) -> Result<Reply> {
        fs::create_dir_all(folder)?;
        fs::write(folder.join(PARAMETERS), serde_json::to_vec(parameters)?)?;
        fs::write(folder.join(INPUT), input)?;
        let outputs = [File::create(folder.join(OUTPUT))?, File::create(folder.join(ERRORS))?];
        let mut command = Command::new(&self.words[0]);
        command
            .args(&self.words[1..])
            .arg(action.name())
            .arg(folder.join(PARAMETERS))
            .stdin(File::open(folder.join(INPUT))?)
            .stdout(outputs[0].try_clone()?)
            .stderr(outputs[1].try_clone()?);
        let child = process::spawn(&mut command)
            .with_context(|| format!("cannot run the adapter {}", self.words[0].display()))?;
        let reply = match self.supervisor.wait(child, &outputs)? {
            Ending::Exited(status) => read_reply(action, status, folder)?,
            Ending::Stopped(why) => Reply::Broken(why),
        };
        // The files of a failure are kept, and a flood in every case would fill the disk.
        for file in &outputs {
            file.set_len(file.metadata()?.len().min(2 * input.len() as u64 + KEPT_EXCESS))?;
        }
        Ok(reply)
    }

    /// A shell command that repeats the call whose files are in `folder`.
    pub fn replay(&self, action: Action, folder: &Path) -> String {
        let words: Vec<_> = self.words.iter().map(quote).collect();
        let parameters = quote(folder.join(PARAMETERS));
        let input = quote(folder.join(INPUT));
        format!("{} {} {parameters} < {input}", words.join(" "), action.name())
    }
}

fn read_reply(action: Action, status: ExitStatus, folder: &Path) -> io::Result<Reply> {
    let output = read_output(&folder.join(OUTPUT))?;
    let errors = String::from_utf8_lossy(&read_output(&folder.join(ERRORS))?).into_owned();
    let why = summary(&errors);
    Ok(match status.code() {
        Some(0) if action == Action::Read => done_reading(output, &errors),
        Some(0) => Reply::Done { output, sender: None },
        Some(REFUSED) => Reply::Refused { output, why },
        Some(NOT_IMPLEMENTED) => Reply::NotImplemented,
        _ => Reply::Broken(format!("it crashed ({status}): {why}")),
    })
}

/// A process that the adapter has left running may still be writing to the file.
fn read_output(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_OUTPUT_MIB << 20).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn done_reading(output: Vec<u8>, errors: &str) -> Reply {
    let sender = match errors.lines().find_map(|line| line.strip_prefix("sender ")).map(str::trim) {
        None => None,
        Some("anonymous") => Some(None),
        Some(key) => match hex::decode(key) {
            Ok(key) if key.len() == 32 => Some(Some(Hex(key))),
            _ => {
                return Reply::Broken(
                    "its `sender` line has neither 64 hex digits nor `anonymous`".into(),
                );
            }
        },
    };
    Reply::Done { output, sender }
}

/// The first line and the last, since some languages end a crash with its cause.
fn summary(errors: &str) -> String {
    let mut lines = errors.lines().filter(|line| !line.trim().is_empty());
    match (lines.next(), lines.next_back()) {
        (None, _) => "(nothing on standard error)".into(),
        (Some(only), None) => start_of(only),
        (Some(first), Some(last)) => format!("{} … {}", start_of(first), start_of(last)),
    }
}

fn start_of(line: &str) -> String {
    line.trim().chars().take(200).collect()
}

pub fn quote(word: impl Into<OsString>) -> String {
    let word = word.into().to_string_lossy().into_owned();
    shlex::try_quote(&word).map_or(word.clone(), String::from)
}

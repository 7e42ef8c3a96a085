//! Tracks the files that one run reads, so that it reads no stream twice and overwrites none of them.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal};
use std::path::Path;

use same_file::Handle;

use super::links;
use crate::diagnostics::{Failure, Outcome, redact, while_doing};
use crate::system;

/// Each file is recorded with its role, such as "the input".
#[derive(Default)]
pub struct Files {
    regular: Vec<(Handle, &'static str)>,
    streams: Vec<((u64, u64), &'static str)>,
    standard_input_is: Option<&'static str>,
}

/// The path, unless it is absent or `-`, which stand for a standard stream.
pub fn real_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

/// The name of an input, for error messages.
pub fn name_of(path: Option<&Path>) -> String {
    real_path(path).map_or("standard input".into(), redact::path)
}

impl Files {
    pub fn open(&mut self, path: Option<&Path>, role: &'static str) -> Outcome<File> {
        let failed = |error| Failure::from(while_doing("read", &name_of(path), error));
        let file = match real_path(path) {
            Some(path) if system::is_device(path) => File::open(path).map_err(failed)?,
            Some(path) => {
                // A second open of a named pipe could wait for ever, so this comes first.
                let metadata = fs::metadata(path).map_err(failed)?;
                if !metadata.is_file() || links::is_descriptor(path) {
                    self.claim_stream(&metadata, &name_of(Some(path)), role)?;
                }
                if metadata.is_dir() {
                    return Err(not_a_file(failed(io::ErrorKind::IsADirectory.into()), role));
                }
                File::open(path).map_err(failed)?
            }
            None => {
                let file = system::unbuffered(io::stdin()).map_err(failed)?;
                if let Some(other) = self.standard_input_is.replace(role)
                    && !file.is_terminal()
                {
                    return Err(used_twice("standard input", other, role));
                }
                if let Some(metadata) = system::metadata(&file).map_err(failed)? {
                    self.claim_stream(&metadata, "standard input", role)?;
                }
                file
            }
        };
        if system::regular_len(&file).is_some() {
            let handle = file.try_clone().and_then(Handle::from_file).map_err(failed)?;
            self.regular.push((handle, role));
        }
        Ok(file)
    }

    /// The first reader of a stream takes all of it, and the second would find it empty.
    fn claim_stream(&mut self, metadata: &Metadata, name: &str, role: &'static str) -> Outcome {
        let Some(identity) = system::stream_identity(metadata) else { return Ok(()) };
        if let Some((_, other)) = self.streams.iter().find(|(known, _)| *known == identity) {
            return Err(used_twice(name, other, role));
        }
        self.streams.push((identity, role));
        Ok(())
    }

    /// Whether the input is standard input, and so may come from a command that fails.
    pub fn reads_standard_input(&self) -> bool {
        self.standard_input_is == Some("the input")
    }

    /// Refuses an `output` that is one of the files read, under whatever name.
    pub fn check_output(&self, output: io::Result<Handle>, name: &str) -> Outcome {
        let Ok(output) = output else { return Ok(()) };
        let Some((_, role)) = self.regular.iter().find(|(handle, _)| *handle == output) else {
            return Ok(());
        };
        let mut hint = "choose another name for the output".to_owned();
        if *role == "the input" {
            hint += "; to change a message in place, run `saltpack edit` or `saltpack reencrypt`";
        }
        Err(Failure::new(format!("cannot write to {name}: it is also {role}")).hint(hint))
    }
}

fn not_a_file(failure: Failure, role: &str) -> Failure {
    let hint = "a message holds one file, so pack a folder first: `tar -c FOLDER | saltpack encrypt -r KEY -o FILE`";
    if role == "the input" { failure.hint(hint) } else { failure }
}

fn used_twice(name: &str, first: &str, second: &str) -> Failure {
    Failure::usage(format!("{name} cannot be both {first} and {second}"))
        .hint("give one of them as a file")
}

//! The files that one run reads, so that it writes over none of them.

use std::fs::File;
use std::io;
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Outcome, while_doing};
use crate::system;

#[derive(Default)]
pub struct Files {
    /// Each regular file, and what it is to the run: "the input".
    read: Vec<(Handle, &'static str)>,
    standard_input_is: Option<&'static str>,
}

/// The path, unless it is absent or `-`, which stand for a standard stream.
pub fn real_path(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| *path != Path::new("-"))
}

/// How to call a file in a message. A key that was given in place of a name is not repeated.
pub fn name_of(path: Option<&Path>) -> String {
    match real_path(path).map(Path::to_string_lossy) {
        Some(name) if saltpack::keys::looks_secret(&name) && !Path::new(&*name).exists() => {
            "the file whose name looks like a key".into()
        }
        Some(name) if name.contains(" SALTPACK ") && !Path::new(&*name).exists() => {
            "the file whose name is a message (give that on standard input)".into()
        }
        Some(name) => name.into_owned(),
        None => "standard input".into(),
    }
}

impl Files {
    pub fn open(&mut self, path: Option<&Path>, role: &'static str) -> Outcome<File> {
        let failed = |error| Failure::from(while_doing("read", &name_of(path), error));
        let file = match real_path(path) {
            Some(path) => File::open(path),
            None => match self.standard_input_is.replace(role) {
                Some(other) => {
                    return Err(Failure::usage(format!(
                        "standard input cannot be both {other} and {role}"
                    )));
                }
                None => system::unbuffered(io::stdin()),
            },
        };
        let file = file.map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        if metadata.is_dir() {
            return Err(failed(io::ErrorKind::IsADirectory.into()));
        }
        if metadata.is_file() {
            self.read.push((file.try_clone().and_then(Handle::from_file).map_err(failed)?, role));
        }
        Ok(file)
    }

    /// Refuses an `output` that is one of the files read, under whatever name.
    pub fn check_output(&self, output: io::Result<Handle>, name: &str) -> Outcome {
        match self
            .read
            .iter()
            .find(|(handle, _)| output.as_ref().is_ok_and(|output| output == handle))
        {
            Some((_, role)) => {
                Err(Failure::new(format!("cannot write to {name}: it is also {role}"))
                    .hint("choose another name for the output"))
            }
            None => Ok(()),
        }
    }
}

//! Where the result goes: a file that appears only on success, or a stream.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, Outcome, while_doing};
use crate::files::{Files, real_path};
use crate::{system, terminal};

mod named;
mod pending;

use pending::Pending;

const MAX_LINKS: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Content {
    /// A binary message, which a terminal never gets.
    Binary,
    Public,
    /// It is private to its owner.
    Plaintext,
    /// It is private, replaces nothing, and is on the disk before the command ends.
    SecretKey,
}

pub struct Output {
    file: File,
    name: String,
    pending: Option<Pending>,
    terminal: Option<terminal::Filter>,
}

impl Output {
    pub fn open(path: Option<&Path>, content: Content, files: &Files) -> Outcome<Self> {
        let path = real_path(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let failed = |error| Failure::from(while_doing("write to", &name, error));
        let (file, pending) = match path {
            None => (system::unbuffered(io::stdout()).map_err(failed)?, None),
            Some(path) => match regular_target(path).map_err(failed)? {
                None => (File::options().append(true).open(path).map_err(failed)?, None),
                Some(target) => {
                    files.check_output(Handle::from_path(&target), &name)?;
                    let (file, pending) = Pending::create(target, content).map_err(failed)?;
                    (file, Some(pending))
                }
            },
        };
        if pending.is_none() {
            files.check_output(file.try_clone().and_then(Handle::from_file), &name)?;
            system::widen_pipe(&file);
            // The shell has just made it, for `keygen > FILE`.
            if content == Content::SecretKey
                && file.metadata().is_ok_and(|file| file.is_file() && file.len() == 0)
            {
                system::make_private(&file).map_err(failed)?;
            }
        }
        if content == Content::Binary && file.is_terminal() {
            let failure = Failure::new("the output is binary, so it is not written to a terminal");
            return Err(failure.hint("add -a for text that can be pasted, or -o FILE"));
        }
        Ok(Self { terminal: file.is_terminal().then(Default::default), file, name, pending })
    }

    /// Puts a file in its place. Without this call, it is gone.
    pub fn commit(mut self) -> Outcome {
        let outcome = self.pending.take().map_or(Ok(()), |pending| pending.commit(&self.file));
        Ok(outcome.map_err(|error| while_doing("write to", &self.name, error))?)
    }

    pub fn commit_text(mut self, text: impl AsRef<[u8]>) -> Outcome {
        self.write_all(text.as_ref())?;
        self.commit()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.terminal {
            Some(filter) => {
                self.file.write_all(filter.push(bytes)?.as_bytes()).map(|()| bytes.len())
            }
            None => self.file.write(bytes),
        };
        written.map_err(|error| match error.kind() {
            io::ErrorKind::WouldBlock if self.terminal.is_none() => {
                system::wait_for_room(&self.file);
                io::ErrorKind::Interrupted.into()
            }
            _ => while_doing("write to", &self.name, error),
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Some(filter) = &mut self.terminal {
            _ = self.file.write_all(filter.finish().as_bytes());
        }
    }
}

/// The regular file that `path` leads to, which need not exist. `None` for a device, a pipe, or a
/// name of a descriptor such as `/dev/stdout`.
fn regular_target(path: &Path) -> io::Result<Option<PathBuf>> {
    if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        match fs::symlink_metadata(&path) {
            Ok(link) if link.is_symlink() => {
                path = path.with_file_name("").join(fs::read_link(&path)?)
            }
            Ok(other) => return Ok(other.is_file().then_some(path)),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Some(path)),
            Err(error) => return Err(error),
        }
    }
    Err(io::Error::other("too many symbolic links"))
}

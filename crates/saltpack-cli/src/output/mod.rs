//! Where the result goes: a file that appears only on success, or a stream.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Outcome, while_doing};
use crate::files::{Files, real_path};
use crate::links::{self, Target};
use crate::{redact, system, terminal};

mod atomic_file;
mod content;
mod temp_name;
mod tmpfile;

use atomic_file::AtomicFile;
pub use content::Content;

pub struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Atomic(File, AtomicFile),
    Stream(File),
    Terminal(Screen),
}

struct Screen {
    file: File,
    filter: terminal::Filter,
}

impl Output {
    pub fn open(path: Option<&Path>, content: Content, files: &Files) -> Outcome<Self> {
        let path = real_path(path);
        let name = path.map_or("standard output".into(), redact::path);
        let failed = |error| Failure::from(while_doing("write to", &name, error));
        let file = match path {
            None => system::unbuffered(io::stdout()),
            Some(path) => match links::resolve(path).map_err(failed)? {
                Target::Descriptor | Target::Special => system::open_to_write(path),
                Target::File { path, old } => {
                    files.check_output(Handle::from_path(&path), &name)?;
                    let (file, atomic) = AtomicFile::create(path, old, content).map_err(failed)?;
                    return Ok(Self { name, sink: Sink::Atomic(file, atomic) });
                }
            },
        };
        let file = file.map_err(failed)?;
        if system::is_screen(&file) {
            if content == Content::Binary {
                let cause = "the output is binary, so it is not written to a terminal";
                return Err(
                    Failure::new(cause).hint("add -a for text that can be pasted, or -o FILE")
                );
            }
            return Ok(Self {
                name,
                sink: Sink::Terminal(Screen { file, filter: Default::default() }),
            });
        }
        files.check_output(file.try_clone().and_then(Handle::from_file), &name)?;
        system::widen_pipe(&file);
        // The shell has just made it, for `keygen > FILE`.
        if content == Content::SecretKey && system::regular_len(&file) == Some(0) {
            system::make_private(&file).map_err(failed)?;
        }
        Ok(Self { name, sink: Sink::Stream(file) })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.sink, Sink::Terminal(_))
    }

    /// Gives the output file its final name. Without this call, the file is removed.
    pub fn commit(self) -> Outcome {
        let outcome = match self.sink {
            Sink::Atomic(file, atomic) => atomic.commit(file),
            Sink::Stream(file) => system::close(file),
            Sink::Terminal(_) => Ok(()),
        };
        Ok(outcome.map_err(|error| while_doing("write to", &self.name, error))?)
    }

    pub fn commit_text(mut self, text: impl AsRef<[u8]>) -> Outcome {
        self.write_all(text.as_ref())?;
        self.commit()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.sink {
            Sink::Terminal(Screen { file, filter }) => {
                system::write_to_terminal(file, &filter.push(bytes)?).map(|()| bytes.len())
            }
            Sink::Atomic(file, _) | Sink::Stream(file) => match file.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    system::wait_for_room(file);
                    Err(io::ErrorKind::Interrupted.into())
                }
                other => other,
            },
        };
        written.map_err(|error| while_doing("write to", &self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        _ = system::write_to_terminal(&self.file, &std::mem::take(&mut self.filter).finish());
    }
}

//! Where the result goes: a file that appears only on success, or a stream.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::atomic_file::AtomicFile;
use super::links::{self, Target};
use super::{Content, Destination, Files, real_path, replacing};
use crate::diagnostics::{Failure, Outcome, redact, while_doing};
use crate::system;
use crate::terminal::{self, Screen};

pub struct Output {
    name: String,
    is_closed: bool,
    sink: Sink,
}

enum Sink {
    Atomic(File, AtomicFile),
    Stream(File),
    Terminal(Screen),
}

impl Output {
    pub fn open(destination: Destination<'_>, content: Content, files: &Files) -> Outcome<Self> {
        use Destination::{Derived, Given, InPlace};

        let (Given(path, _) | Derived(path, _) | InPlace(path)) = destination else {
            return Self::of_standard_output("standard output".into(), content, files);
        };
        let name = redact::path(path);
        let failed = |error| Failure::from(while_doing("write to", &name, error));
        let stream = match (links::resolve(path).map_err(failed)?, destination) {
            // Whoever left the link there would choose where the output goes.
            (_, Derived(..)) if path.is_symlink() => {
                Err(io::Error::other("it exists, and is a link"))
            }
            (Target::File { path, old }, _) => {
                if let Some(old) = &old {
                    files.check_output(Handle::from_path(&path), &name)?;
                    replacing::check(&path, old, &name, content, destination, files)?;
                }
                let (file, atomic) = AtomicFile::create(path, old, content).map_err(failed)?;
                return Ok(Self { name, is_closed: false, sink: Sink::Atomic(file, atomic) });
            }
            (_, InPlace(_) | Derived(..)) => {
                Err(io::Error::other("it is not the name of a regular file"))
            }
            (Target::Descriptor(Some(1)), _) if system::was_output_closed() => {
                return Self::of_standard_output(name, content, files);
            }
            (Target::Descriptor(Some(number)), _) => {
                system::inherited_output(number).map_or_else(|| system::open_to_write(path), Ok)
            }
            (Target::Descriptor(None) | Target::Special, _) => system::open_to_write(path),
        };
        Self::of_stream(stream, name, content, files)
    }

    fn of_standard_output(name: String, content: Content, files: &Files) -> Outcome<Self> {
        let is_closed = system::was_output_closed();
        // A message or a key would be lost. Plaintext and listings can be had again, and a script may want
        // only the exit status.
        if is_closed && !matches!(content, Content::Plaintext | Content::Text) {
            return Err(Failure::new(format!("cannot write to {name}: it is closed")));
        }
        let output = Self::of_stream(system::unbuffered(io::stdout()), name, content, files)?;
        Ok(Self { is_closed, ..output })
    }

    fn of_stream(
        file: io::Result<File>,
        name: String,
        content: Content,
        files: &Files,
    ) -> Outcome<Self> {
        let failed = |error| Failure::from(while_doing("write to", &name, error));
        let file = file.map_err(failed)?;
        let sink = if system::is_screen(&file) {
            terminal::progress::stop();
            Sink::Terminal(Screen::new(file))
        } else {
            files.check_output(file.try_clone().and_then(Handle::from_file), &name)?;
            system::widen_pipe(&file);
            // The shell has opened it, for `keygen > FILE` or `keygen >> FILE`.
            if content == Content::SecretKey && system::regular_len(&file).is_some() {
                system::make_private(&file).map_err(failed)?;
            }
            Sink::Stream(file)
        };
        let output = Self { name, is_closed: false, sink };
        if content == Content::Binary {
            output.check_takes_binary()?;
        }
        Ok(output)
    }

    /// Whether this is a standard output that was closed, and so takes everything and keeps nothing.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    pub fn check_takes_binary(&self) -> Outcome {
        if self.is_terminal() {
            let cause = "the output is binary, so it is not written to a terminal";
            return Err(Failure::new(cause).hint("add -a for text that can be pasted, or -o FILE"));
        }
        Ok(())
    }

    /// Whether this writes to the regular file at `path`, or replaces it. `-` is standard input.
    pub fn is_file_at(&self, path: &Path) -> bool {
        let file = match real_path(Some(path)) {
            Some(path) if links::is_file(path) => Handle::from_path(path),
            Some(_) => return false,
            None => Handle::stdin(),
        };
        file.is_ok_and(|file| {
            system::regular_len(file.as_file()).is_some() && Some(file) == self.handle()
        })
    }

    /// Whether the two would mix their bytes, or one would replace the other.
    pub fn shares_place_with(&self, other: &Self) -> bool {
        let has_same_name = self.full_name().is_some_and(|name| Some(name) == other.full_name());
        let has_same_file = self.handle().is_some_and(|file| Some(file) == other.handle());
        has_same_name || has_same_file || (self.is_terminal() && other.is_terminal())
    }

    fn full_name(&self) -> Option<PathBuf> {
        let Sink::Atomic(_, atomic) = &self.sink else { return None };
        let folder = fs::canonicalize(links::folder_of(atomic.target())).ok()?;
        Some(folder.join(atomic.target().file_name()?))
    }

    /// The file or pipe that is written to or replaced. A device such as `/dev/null` has none.
    fn handle(&self) -> Option<Handle> {
        match &self.sink {
            Sink::Atomic(_, atomic) => Handle::from_path(atomic.target()).ok(),
            Sink::Stream(file) if !system::is_character_device(file) => {
                Handle::from_file(file.try_clone().ok()?).ok()
            }
            Sink::Stream(_) | Sink::Terminal(_) => None,
        }
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self.sink, Sink::Terminal(_))
    }

    /// Gives the output file its final name. Without this call, the file is removed.
    pub fn commit(self) -> Outcome {
        let failed = |error| Failure::from(while_doing("write to", &self.name, error));
        match self.sink {
            Sink::Atomic(file, mut atomic) => {
                atomic.commit(file).map_err(failed)?;
                atomic.sync_folder().map_err(|error| {
                    let failure = Failure::from(while_doing("sync", "its folder", error));
                    failure
                        .about(&format!("{} was written, but a crash could undo that", self.name))
                })
            }
            Sink::Stream(file) => system::close(file).map_err(failed),
            Sink::Terminal(_) => Ok(()),
        }
    }

    pub fn commit_text(mut self, text: impl AsRef<[u8]>) -> Outcome {
        self.write_all(text.as_ref())?;
        self.commit()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match &mut self.sink {
            Sink::Terminal(screen) => return screen.show(bytes).map(|()| bytes.len()),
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

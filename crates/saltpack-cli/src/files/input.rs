//! A message or data to read, from a file, a pipe or a terminal.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;
use std::path::Path;

use saltpack::document::{self, Document};
use saltpack::keys::KeyFileKind;

use super::{Files, links, real_path};
use crate::diagnostics::{Outcome, redact, while_doing};
use crate::system;
use crate::terminal::{SecretBuffer, progress, prompt};

pub struct Input {
    file: File,
    /// For an error about it. Standard input needs none.
    pub name: Option<String>,
    /// Whether it is a regular file under a name of its own, as a pattern or a forgotten flag gives one.
    pub is_named_file: bool,
    role: &'static str,
    /// Known only for a regular file.
    len: Option<u64>,
    has_ended: bool,
    /// All that was typed, if `file` is a terminal.
    typed: Option<Cursor<SecretBuffer>>,
}

impl Input {
    /// Opens the only input of a run. A terminal is read to its end at once. An error or a prompt in the
    /// middle of a paste would leave the rest of it to the shell.
    pub fn open(path: Option<&Path>, files: &mut Files) -> Outcome<Self> {
        let mut input = Self::open_as(path, "the input", files)?;
        input.start_progress();
        input.read_terminal()?;
        Ok(input)
    }

    /// If it may be a terminal, call [`Input::read_terminal`] before any prompt or read.
    pub fn open_as(path: Option<&Path>, role: &'static str, files: &mut Files) -> Outcome<Self> {
        let file = files.open(path, role)?;
        system::widen_pipe(&file);
        let len = system::regular_len(&file);
        let path = real_path(path);
        let is_named_file = len.is_some() && path.is_some_and(|path| !links::is_descriptor(path));
        let name = path.map(redact::path);
        Ok(Self { file, name, is_named_file, role, len, has_ended: false, typed: None })
    }

    pub fn start_progress(&self) {
        progress::start(self.len);
    }

    pub fn read_terminal(&mut self) -> Outcome {
        if self.file.is_terminal() {
            self.typed = Some(Cursor::new(prompt::text(&self.file, self.role)?));
        }
        Ok(())
    }

    pub fn for_library(self) -> document::Input<'static> {
        if self.len.is_some() || self.typed.is_some() {
            return document::Input::file(self);
        }
        document::Input::stream(self)
    }

    pub fn into_document(self, number: Option<NonZeroUsize>, is_strict: bool) -> Document<'static> {
        let mut document = Document::new(self.for_library());
        if let Some(number) = number {
            document = document.message(number.get());
        }
        if is_strict { document.strict() } else { document }
    }

    /// The kind of key file that this is, if it is a named one. Call it before any other read.
    pub fn named_key_file(&mut self) -> Outcome<Option<KeyFileKind>> {
        if !self.is_named_file {
            return Ok(None);
        }
        let kind = KeyFileKind::of(&self.file).map_err(|error| self.failed(error.into()))?;
        self.rewind()?;
        Ok(kind)
    }

    fn failed(&self, error: io::Error) -> io::Error {
        while_doing("read", self.name.as_deref().unwrap_or("standard input"), error)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(typed) = &mut self.typed {
            return typed.read(buffer);
        }
        // While a pipe is silent, this lets the copy notice that another thread has failed.
        if self.len.is_none() && !system::has_input(&self.file) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count = self.file.read(buffer).map_err(|error| self.failed(error))?;
        // Ctrl-C also ends the program that feeds a pipe, which looks like the end of the input.
        if count == 0 && self.len.is_none() && !std::mem::replace(&mut self.has_ended, true) {
            system::wait_for_late_signal();
            system::signals::stop_if_terminating();
        }
        progress::advance(count);
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        match &mut self.typed {
            Some(typed) => typed.seek(target),
            None => self.file.seek(target).map_err(|error| self.failed(error)),
        }
    }
}

//! The main input, with its progress bar.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use saltpack::document::{self, Document};
use saltpack::keys::KeyFileKind;

use crate::args::{ChoiceArgs, IoArgs};
use crate::failure::{Outcome, while_doing};
use crate::files::{Files, name_of, real_path};
use crate::secret_buffer::SecretBuffer;
use crate::terminal::Progress;
use crate::{links, prompt, system};

pub struct Input {
    file: File,
    name: String,
    is_named: bool,
    /// Whether it is a regular file under a name of its own, as a pattern or a forgotten flag gives one.
    is_named_file: bool,
    role: &'static str,
    /// Known only for a regular file, and for what was typed.
    len: Option<u64>,
    position: u64,
    has_ended: bool,
    /// All that was typed, if `file` is a terminal.
    typed: Option<Cursor<SecretBuffer>>,
    progress: Rc<Progress>,
}

impl Input {
    /// A terminal is read to its end at once. An error or a prompt in the middle of a paste would
    /// leave the rest of it to the shell.
    pub fn open(args: &IoArgs, files: &mut Files) -> Outcome<Self> {
        let mut input = Self::open_unread(args, files)?;
        input.read_terminal()?;
        Ok(input)
    }

    /// For a caller that checks its arguments before the user types a text that would be lost. It
    /// must call [`Input::read_terminal`] before it prompts or reads.
    pub fn open_unread(args: &IoArgs, files: &mut Files) -> Outcome<Self> {
        Self::open_as(args.input.as_deref(), "the input", args, files)
    }

    /// Like [`Input::open_unread`], for another file than the main one.
    pub fn open_as(
        path: Option<&Path>,
        role: &'static str,
        args: &IoArgs,
        files: &mut Files,
    ) -> Outcome<Self> {
        let file = files.open(path, role)?;
        system::widen_pipe(&file);
        let is_shown = real_path(args.output.as_deref()).is_none() && io::stdout().is_terminal();
        let wants_progress = !args.quiet && !file.is_terminal() && !is_shown;
        let len = system::regular_len(&file);
        Ok(Self {
            name: name_of(path),
            is_named: real_path(path).is_some(),
            is_named_file: len.is_some()
                && real_path(path).is_some_and(|path| !links::is_descriptor(path)),
            role,
            len,
            position: 0,
            has_ended: false,
            typed: None,
            progress: Rc::new(Progress::new(len, wants_progress)),
            file,
        })
    }

    pub fn read_terminal(&mut self) -> Outcome {
        if self.file.is_terminal() {
            let typed = prompt::text(&self.file, self.role)?;
            self.len = Some(typed.len() as u64);
            self.typed = Some(Cursor::new(typed));
        }
        Ok(())
    }

    /// The name for an error about it. Standard input needs none.
    pub fn file_name(&self) -> Option<String> {
        self.is_named.then(|| self.name.clone())
    }

    pub fn for_library(self) -> document::Input<'static> {
        match self.len {
            Some(_) => document::Input::file(self),
            None => document::Input::stream(self),
        }
    }

    pub fn into_document(self, choice: &ChoiceArgs, is_strict: bool) -> Document<'static> {
        let mut document = Document::new(self.for_library());
        if let Some(number) = choice.message {
            document = document.message(number.get());
        }
        if is_strict { document.strict() } else { document }
    }

    /// Shares the bar of a run of many files.
    pub fn with_progress(self, progress: Rc<Progress>) -> Self {
        Self { progress, ..self }
    }

    pub fn without_progress(self) -> Self {
        self.with_progress(Rc::new(Progress::new(None, false)))
    }

    pub fn is_named_file(&self) -> bool {
        self.is_named_file
    }

    /// The kind of key file that this is, if it is a named one. Call it before any other read.
    pub fn named_key_file(&mut self) -> Outcome<Option<KeyFileKind>> {
        if !self.is_named_file {
            return Ok(None);
        }
        let failed = |error| while_doing("read", &self.name, error);
        let kind = KeyFileKind::of(&self.file).map_err(|error| failed(error.into()))?;
        self.file.rewind().map_err(failed)?;
        Ok(kind)
    }

    fn read_file(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // While a pipe is silent, this lets the copy notice that another thread has failed.
        if self.len.is_none() && !system::has_input(&self.file) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let count =
            self.file.read(buffer).map_err(|error| while_doing("read", &self.name, error))?;
        // Ctrl-C also ends the program that feeds a pipe, which looks like the end of the input.
        if count == 0 && self.len.is_none() && !std::mem::replace(&mut self.has_ended, true) {
            system::wait_for_late_signal();
            system::signals::stop_if_terminating();
        }
        Ok(count)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.typed {
            Some(typed) => typed.read(buffer)?,
            None => self.read_file(buffer)?,
        };
        self.position += count as u64;
        self.progress.update(self.position);
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if let Some(typed) = &mut self.typed {
            return typed.seek(target);
        }
        // The library seeks only to learn the start, and to read the file again from there.
        self.position = 0;
        self.file.seek(target).map_err(|error| while_doing("read", &self.name, error))
    }
}

//! The main input, with its progress bar.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use saltpack::document::{self, Document};

use crate::args::{ChoiceArgs, IoArgs};
use crate::failure::{Outcome, while_doing};
use crate::files::{Files, name_of, real_path};
use crate::secret_buffer::SecretBuffer;
use crate::{prompt, system};

/// The progress bar appears after this time and this many bytes. Time alone could be spent at a prompt.
const LONG_TIME: Duration = Duration::from_millis(400);
const LONG_BYTES: u64 = 128 << 10;

pub struct Input {
    file: File,
    name: String,
    is_named: bool,
    role: &'static str,
    /// Known only for a regular file, and for what was typed.
    len: Option<u64>,
    position: u64,
    has_ended: bool,
    is_quiet: bool,
    /// All that was typed, if `file` is a terminal.
    typed: Option<Cursor<SecretBuffer>>,
    progress_from: Option<Instant>,
    bar: Option<ProgressBar>,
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
        let wants_progress =
            !args.quiet && io::stderr().is_terminal() && !file.is_terminal() && !is_shown;
        Ok(Self {
            name: name_of(path),
            is_named: real_path(path).is_some(),
            role,
            len: system::regular_len(&file),
            position: 0,
            has_ended: false,
            is_quiet: args.quiet,
            typed: None,
            progress_from: wants_progress.then(|| Instant::now() + LONG_TIME),
            bar: None,
            file,
        })
    }

    pub fn read_terminal(&mut self) -> Outcome {
        if self.file.is_terminal() {
            let typed = prompt::text(&self.file, self.role, self.is_quiet)?;
            (self.len, self.typed) = (Some(typed.len() as u64), Some(Cursor::new(typed)));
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

    fn show_progress(&mut self) {
        if self
            .progress_from
            .take_if(|from| self.position > LONG_BYTES && Instant::now() > *from)
            .is_some()
        {
            let (bar, template) = match self.len {
                Some(len) => (
                    ProgressBar::new(len),
                    "{wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left",
                ),
                None => (ProgressBar::no_length(), "{spinner} {bytes}, {bytes_per_sec}"),
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            self.bar = Some(
                bar.with_style(style)
                    .with_position(self.position)
                    .with_finish(ProgressFinish::AndClear),
            );
        }
        self.bar.iter().for_each(|bar| bar.set_position(self.position));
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
        let count =
            self.file.read(buffer).map_err(|error| while_doing("read", &self.name, error))?;
        // Ctrl-C also ends the program that feeds a pipe, which looks like the end of the input.
        if count == 0 && self.len.is_none() && !std::mem::replace(&mut self.has_ended, true) {
            system::wait_for_late_signal();
            system::signals::stop_if_terminating();
        }
        self.position += count as u64;
        self.show_progress();
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        if let Some(typed) = &mut self.typed {
            return typed.seek(target);
        }
        // The library seeks only to measure the file, and to read it again from the start.
        self.position = 0;
        self.file.seek(target).map_err(|error| while_doing("read", &self.name, error))
    }
}

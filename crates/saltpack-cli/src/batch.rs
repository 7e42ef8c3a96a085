//! Runs a job on each of several files. One failure does not stop the others.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::args::IoArgs;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of, real_path};
use crate::input::Input;
use crate::links;
use crate::output::{Content, Destination, Output};
use crate::terminal::Progress;

pub enum Inputs<'a> {
    One(Input),
    Each(Batch<'a>),
}

pub struct Batch<'a> {
    io: &'a IoArgs,
    more: &'a [PathBuf],
    progress: Rc<Progress>,
    /// The inputs, with their links followed. There may be too many to hold open.
    real_paths: OnceCell<HashSet<PathBuf>>,
}

impl<'a> Batch<'a> {
    /// The input of `io`, and `more`.
    pub fn new(io: &'a IoArgs, more: &'a [PathBuf]) -> Outcome<Self> {
        let mut total_len = 0;
        for path in io.input.iter().chain(more) {
            if real_path(Some(path)).is_none() {
                return Err(Failure::usage(
                    "each input must be a file, and cannot be standard input",
                ));
            }
            total_len += file_len(path);
        }
        let progress = Rc::new(Progress::new(Some(total_len), !io.quiet));
        Ok(Self { io, more, progress, real_paths: OnceCell::new() })
    }

    /// Opens one of the files.
    pub fn open(&self, path: &Path) -> Outcome<Input> {
        // To open a named pipe could wait for ever.
        if links::look_at(path).is_some_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(Failure::new("this is not a regular file"));
        }
        let input = Input::open_as(Some(path), "the input", self.io, &mut Files::default());
        Ok(input.map_err(Failure::already_named)?.with_progress(self.progress.clone()))
    }

    /// Opens the output for one of the files, under a name that is derived from its own.
    pub fn output(&self, target: &Path, content: Content, files: &Files) -> Outcome<Output> {
        if self.has_input(target) {
            let name = name_of(Some(target));
            return Err(Failure::new(format!(
                "cannot write to {name}: it exists, and is also an input"
            )));
        }
        Output::open(Destination::Derived(target, self.io.overwrite.existing()), content, files)
    }

    fn has_input(&self, path: &Path) -> bool {
        let Ok(path) = fs::canonicalize(path) else { return false };
        let inputs = self.io.input.iter().chain(self.more);
        self.real_paths.get_or_init(|| inputs.flat_map(fs::canonicalize).collect()).contains(&path)
    }

    /// Reports each failure as it happens, and fails at the end if there was any.
    pub fn run(&self, mut job: impl FnMut(&Path) -> Outcome) -> Outcome {
        let count = 1 + self.more.len();
        let mut failures = 0;
        for path in self.io.input.iter().chain(self.more) {
            let len = file_len(path);
            if let Err(failure) = job(path) {
                let failure = failure.ensure_named(&name_of(Some(path)));
                if count == 1 {
                    return Err(failure);
                }
                failure.report();
                failures += 1;
            }
            self.progress.finish_file(len);
        }
        if failures > 0 {
            return Err(Failure::new(format!("{failures} of {count} files failed")));
        }
        Ok(())
    }
}

fn file_len(path: &Path) -> u64 {
    links::look_at(path).map_or(0, |found| found.len())
}

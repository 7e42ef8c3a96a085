//! Runs a job on each of several files. One failure does not stop the others.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::args::IoArgs;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of, real_path};
use crate::input::Input;
use crate::links;
use crate::terminal::Progress;

pub enum Inputs<'a> {
    One(Input),
    Each(Batch<'a>),
}

pub struct Batch<'a> {
    io: &'a IoArgs,
    more: &'a [PathBuf],
    progress: Rc<Progress>,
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
        Ok(Self { io, more, progress: Rc::new(Progress::new(Some(total_len), !io.quiet)) })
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

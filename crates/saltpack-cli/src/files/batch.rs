//! Runs a job on each of several files. One failure does not stop the others.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::{Content, Destination, Existing, Files, Input, Output, links, real_path};
use crate::diagnostics::{Failure, Outcome, redact};
use crate::terminal::progress;

pub struct Batch<'a> {
    paths: Vec<&'a Path>,
    existing: Existing,
    /// The inputs, with their links followed. There may be too many to hold open.
    real_paths: OnceCell<HashSet<PathBuf>>,
}

impl<'a> Batch<'a> {
    /// `existing` applies to the outputs.
    pub fn new(paths: Vec<&'a Path>, existing: Existing) -> Outcome<Self> {
        if paths.iter().any(|path| real_path(Some(path)).is_none()) {
            return Err(Failure::usage("each input must be a file, and cannot be standard input"));
        }
        let found = paths.iter().filter_map(|path| links::look_at(path));
        progress::start(Some(found.map(|file| file.len()).sum()));
        Ok(Self { paths, existing, real_paths: OnceCell::new() })
    }

    /// Opens one of the files.
    pub fn open(path: &Path) -> Outcome<Input> {
        // To open a named pipe could wait for ever.
        if links::look_at(path).is_some_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(Failure::new("this is not a regular file"));
        }
        Input::open_as(Some(path), "the input", &mut Files::default())
            .map_err(Failure::already_named)
    }

    /// Opens the output for one of the files, under a name that is derived from its own.
    pub fn output(&self, target: &Path, content: Content, files: &Files) -> Outcome<Output> {
        if self.has_input(target) {
            let name = redact::path(target);
            let cause = format!("cannot write to {name}: it exists, and is also an input");
            return Err(Failure::new(cause));
        }
        Output::open(Destination::Derived(target, self.existing), content, files)
    }

    fn has_input(&self, path: &Path) -> bool {
        let Ok(path) = fs::canonicalize(path) else { return false };
        let follow_links = || self.paths.iter().flat_map(fs::canonicalize).collect();
        self.real_paths.get_or_init(follow_links).contains(&path)
    }

    /// Reports each failure as it happens, and fails at the end if there was any.
    pub fn run(&self, mut job: impl FnMut(&Path) -> Outcome) -> Outcome {
        let count = self.paths.len();
        let mut failures = 0;
        for path in &self.paths {
            if let Err(failure) = job(path) {
                let failure = failure.ensure_named(&redact::path(path));
                if count == 1 {
                    return Err(failure);
                }
                failure.report();
                failures += 1;
            }
        }
        if failures > 0 {
            return Err(Failure::new(format!("{failures} of {count} files failed")));
        }
        Ok(())
    }
}

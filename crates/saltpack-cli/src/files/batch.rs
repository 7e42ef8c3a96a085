//! Runs a job on each of several files. One failure does not stop the others.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use super::{Content, Destination, Existing, Files, Input, Output, links, names, real_path};
use crate::diagnostics::{Failure, Outcome, redact};
use crate::terminal::{progress, turn};

/// A longer file has threads and memory of its own, so it waits for the files before it.
const MAX_SMALL_LEN: u64 = 1 << 20;
/// As for one long file.
const MAX_DEFAULT_THREADS: usize = 8;

pub struct Batch<'a> {
    paths: Vec<&'a Path>,
    existing: Existing,
    threads: usize,
    /// The inputs, with their links followed. There may be too many to hold open.
    real_paths: OnceLock<HashSet<PathBuf>>,
}

impl<'a> Batch<'a> {
    /// `existing` applies to the outputs. For `threads`, 0 is one for each core.
    pub fn new(paths: Vec<&'a Path>, existing: Existing, threads: usize) -> Outcome<Self> {
        if paths.iter().any(|path| real_path(Some(path)).is_none()) {
            return Err(Failure::usage("each input must be a file, and cannot be standard input"));
        }
        let found = paths.iter().filter_map(|path| links::look_at(path));
        progress::start(Some(found.map(|file| file.len()).sum()));
        let threads = match threads {
            _ if may_share_a_file(&paths) => 1,
            0 => thread::available_parallelism().map_or(1, usize::from).min(MAX_DEFAULT_THREADS),
            threads => threads,
        };
        Ok(Self { paths, existing, threads, real_paths: OnceLock::new() })
    }

    /// Opens one of the files.
    pub fn open(path: &Path) -> Outcome<Input> {
        let found = links::look_at(path);
        // To open a named pipe could wait for ever.
        if found.as_ref().is_some_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(Failure::new("this is not a regular file"));
        }
        if found.is_some_and(|found| found.len() > MAX_SMALL_LEN) {
            turn::wait();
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

    /// Reports each failure in order, and fails at the end if there was any. A run has one batch.
    pub fn run(&self, job: impl Fn(&Path) -> Outcome + Sync) -> Outcome {
        let run_one = |path| job(path).map_err(|failure| failure.ensure_named(&redact::path(path)));
        if let [only] = self.paths[..] {
            return run_one(only);
        }
        let (next, failures) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = || {
            loop {
                let number = next.fetch_add(1, Ordering::Relaxed);
                let Some(path) = self.paths.get(number) else { return };
                let _job = turn::start(number);
                if let Err(failure) = run_one(path) {
                    failure.report();
                    failures.fetch_add(1, Ordering::Relaxed);
                }
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.threads.min(self.paths.len()) {
                // If the system refuses a thread, the others do its share.
                _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        match failures.into_inner() {
            0 => Ok(()),
            failures => {
                Err(Failure::new(format!("{failures} of {} files failed", self.paths.len())))
            }
        }
    }
}

/// Whether two jobs could read or write the same file, so that their order matters.
fn may_share_a_file(paths: &[&Path]) -> bool {
    let mut real_folders = HashMap::new();
    // Only hashes are kept, since there may be very many names. A collision costs only speed.
    let (hasher, mut stems) = (RandomState::new(), HashSet::new());
    paths.iter().any(|path| {
        let folder = links::folder_of(path);
        let real = real_folders.entry(folder).or_insert_with(|| fs::canonicalize(folder).ok());
        // Some systems ignore case.
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut parts: Vec<_> = name.split('.').collect();
        while parts.pop_if(|part| names::EXTENSIONS.contains(part)).is_some() {}
        path.is_symlink() || !stems.insert(hasher.hash_one((real, parts)))
    })
}

//! A temporary file or folder, which is removed on drop and when a signal ends the process.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{fs, io};

use tempfile::TempPath;

use crate::system::{self, signals};

/// The names that may still exist.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static CLEANUP: Once = Once::new();

pub struct Temporary(PathBuf);

impl Temporary {
    /// Calls `make` with an unused name in `folder`.
    pub fn make<T>(
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        // A signal must not come between the file and the record of it.
        let mut deferral = signals::defer()?;
        CLEANUP.call_once(|| deferral.on_signal(|| live().iter().for_each(|path| remove(path))));
        let mut builder = tempfile::Builder::new();
        let made = builder.prefix(".saltpack-").disable_cleanup(true).make_in(folder, make)?;
        let (made, path) = made.into_parts();
        live().push(path.to_path_buf());
        Ok((made, Self(path.to_path_buf())))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn rename(self, target: &Path, may_replace: bool) -> io::Result<()> {
        let _deferral = signals::defer()?;
        if !may_replace {
            match TempPath::try_from_path(&self.0)?.persist_noclobber(target) {
                Ok(()) => return Ok(()),
                Err(mut failure) => failure.path.disable_cleanup(true),
            }
            // Some file systems lack such a rename. An empty file claims the name instead.
            system::create_new(target, true)?;
        }
        // Unlike `persist`, this takes long paths on Windows.
        let outcome = fs::rename(&self.0, target);
        if outcome.is_err() && !may_replace {
            // This is only the empty file that claimed the name.
            _ = fs::remove_file(target);
        }
        outcome
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        remove(&self.0);
        live().retain(|path| *path != self.0);
    }
}

fn remove(path: &Path) {
    _ = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
}

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[test]
fn the_name_is_gone_after_a_drop_or_a_refused_rename() {
    let folder = tempfile::tempdir().unwrap();
    let create = || Temporary::make(folder.path(), |name| fs::write(name, "")).unwrap().1;
    let target = folder.path().join("out");
    drop(create());
    create().rename(&target, false).unwrap();
    create().rename(&target, false).unwrap_err();
    create().rename(&target, true).unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

//! A temporary name, which is removed on drop and when a signal ends the process.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, Once, PoisonError, Weak};

use tempfile::TempPath;

use crate::system;

type Record = Mutex<Option<TempPath>>;

/// The names that may still exist. One run can make many, so those that are gone are forgotten.
static LIVE: Mutex<Vec<Weak<Record>>> = Mutex::new(Vec::new());
static CLEANUP: Once = Once::new();

pub struct TempName(Arc<Record>);

fn remove_all() {
    let live = std::mem::take(&mut *LIVE.lock().unwrap_or_else(PoisonError::into_inner));
    for record in live.iter().filter_map(Weak::upgrade) {
        drop(TempName(record));
    }
}

impl TempName {
    pub fn create(folder: &Path, is_private: bool) -> io::Result<(File, Self)> {
        Self::make(folder, |name| system::create_new(name, is_private))
    }

    /// Calls `make` with an unused name in `folder`.
    pub fn make<T>(
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        // A signal must not come between the file and the record of it.
        let mut deferral = system::signals::defer()?;
        let (made, path) =
            tempfile::Builder::new().prefix(".saltpack-").make_in(folder, make)?.into_parts();
        let name = Self(Arc::new(Mutex::new(Some(path))));
        let mut live = LIVE.lock().unwrap_or_else(PoisonError::into_inner);
        live.retain(|record| record.strong_count() > 0);
        live.push(Arc::downgrade(&name.0));
        CLEANUP.call_once(|| deferral.on_signal(remove_all));
        Ok((made, name))
    }

    pub fn rename(self, target: &Path, may_replace: bool) -> io::Result<()> {
        let mut record = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut path = record.take().ok_or(io::ErrorKind::Interrupted)?;
        if !may_replace {
            path = match path.persist_noclobber(target) {
                Ok(()) => return Ok(()),
                Err(failure) => failure.path,
            };
            // Some file systems lack such a rename. An empty file claims the name instead.
            system::create_new(target, true)?;
        }
        // Unlike `persist`, this takes long paths on Windows.
        if let Err(error) = fs::rename(&path, target) {
            if !may_replace {
                // This is only the empty file that claimed the name.
                _ = fs::remove_file(target);
            }
            return Err(error);
        }
        path.disable_cleanup(true);
        Ok(())
    }
}

impl Drop for TempName {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_files(folder: &Path) -> usize {
        folder.read_dir().unwrap().count()
    }

    #[test]
    fn the_name_is_gone_after_a_drop_or_a_refused_rename() {
        let folder = tempfile::tempdir().unwrap();
        let create = || TempName::create(folder.path(), true).unwrap().1;
        let target = folder.path().join("out");
        drop(create());
        assert_eq!(count_files(folder.path()), 0);
        create().rename(&target, false).unwrap();
        create().rename(&target, false).unwrap_err();
        create().rename(&target, true).unwrap();
        assert_eq!(count_files(folder.path()), 1);
    }
}

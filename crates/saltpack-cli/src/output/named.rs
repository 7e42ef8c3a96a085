//! A temporary name, which is removed on drop and when a signal ends the process.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use tempfile::TempPath;

type Shared = Arc<Mutex<Option<TempPath>>>;

pub struct Named(Shared);

impl Named {
    pub fn create(folder: &Path, _mode: u32) -> io::Result<(File, Self)> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, _mode);
        Self::make(folder, |name| options.write(true).create_new(true).open(name))
    }

    /// Calls `make` with an unused name in `folder`.
    pub fn make<T>(
        folder: &Path,
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let shared = Shared::default();
        // A signal waits for this lock, so it cannot come between the file and its record.
        let mut record = shared.lock().unwrap_or_else(PoisonError::into_inner);
        #[cfg(unix)]
        remove_on_signal(shared.clone())?;
        let (made, path) =
            tempfile::Builder::new().prefix(".saltpack-").make_in(folder, make)?.into_parts();
        *record = Some(path);
        Ok((made, Self(shared.clone())))
    }

    pub fn rename(self, target: &Path, may_replace: bool) -> io::Result<()> {
        let mut record = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let path = record.take().ok_or(io::ErrorKind::Interrupted)?;
        if may_replace { path.persist(target) } else { path.persist_noclobber(target) }
            .map_err(|failure| failure.error)
    }
}

impl Drop for Named {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}

#[cfg(unix)]
fn remove_on_signal(shared: Shared) -> io::Result<()> {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    // Under `nohup`, which takes the terminal away, a hang-up must stay ignored.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let mut signals =
        signal_hook::iterator::Signals::new([SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hang_up))?;
    std::thread::Builder::new().spawn(move || {
        for signal in signals.forever() {
            let mut record = shared.lock().unwrap_or_else(PoisonError::into_inner);
            record.take();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::process::ExitStatusExt;

    use super::*;

    fn count_files(folder: &Path) -> usize {
        folder.read_dir().unwrap().count()
    }

    #[test]
    fn the_name_is_gone_after_a_drop_or_a_refused_rename() {
        let folder = tempfile::tempdir().unwrap();
        let (create, target) =
            (|| Named::create(folder.path(), 0o600).unwrap().1, folder.path().join("out"));
        drop(create());
        assert_eq!(count_files(folder.path()), 0);
        create().rename(&target, false).unwrap();
        create().rename(&target, false).unwrap_err();
        create().rename(&target, true).unwrap();
        assert_eq!(count_files(folder.path()), 1);
    }

    /// Linux seldom needs a name for long, so the test runs itself to take the signal.
    #[test]
    fn the_name_is_gone_after_a_signal() {
        if let Some(folder) = std::env::var_os("SIGNAL_TEST_FOLDER") {
            let _named = Named::create(folder.as_ref(), 0o600).unwrap();
            assert_eq!(count_files(folder.as_ref()), 1);
            signal_hook::low_level::raise(signal_hook::consts::SIGINT).unwrap();
            std::thread::sleep(std::time::Duration::from_secs(60));
            return;
        }
        let folder = tempfile::tempdir().unwrap();
        let mut test = std::process::Command::new(std::env::current_exe().unwrap());
        let ended = test
            .arg("gone_after_a_signal")
            .env("SIGNAL_TEST_FOLDER", folder.path())
            .output()
            .unwrap();
        assert_eq!((ended.status.signal(), count_files(folder.path())), (Some(2), 0));
    }
}

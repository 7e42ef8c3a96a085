//! Follows symbolic links to the name that a rename must replace, which no system call gives.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use crate::system;

const MAX_LINKS: usize = 40;

pub enum Target {
    /// A regular file, or the name for a new one.
    File { path: PathBuf, old: Option<Metadata> },
    /// The name of an open file, such as `/dev/stdout`, with its number if it is this process's.
    Descriptor(Option<i32>),
    /// A device or a pipe.
    Special,
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// `None` also for a device of Windows, where a look at a named pipe uses up a connection.
pub fn look_at(path: &Path) -> Option<Metadata> {
    if system::is_device(path) { None } else { fs::metadata(path).ok() }
}

pub fn is_file(path: &Path) -> bool {
    look_at(path).is_some_and(|found| found.is_file())
}

pub fn is_descriptor(path: &Path) -> bool {
    matches!(resolve(path), Ok(Target::Descriptor(_)))
}

pub fn resolve(path: &Path) -> io::Result<Target> {
    if system::is_device(path) {
        return Ok(Target::Special);
    }
    // The system follows the links first, so that its own rules apply.
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => {}
    }
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let folder = fs::canonicalize(folder_of(&path)).unwrap_or_default();
        if folder == Path::new("/dev/fd") || folder.starts_with("/proc") {
            let is_own = folder == Path::new("/dev/fd") || folder == own_descriptors();
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            return Ok(Target::Descriptor(number.filter(|_| is_own)));
        }
        let entry = match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok(Target::File { path, old: None });
            }
            other => other?,
        };
        if entry.is_file() {
            return Ok(Target::File { path, old: Some(entry) });
        }
        // A link could have been swapped in since the system looked.
        if system::is_untrusted(&entry, folder_of(&path)) {
            return Err(io::Error::other("another user has put a link or a pipe in its place"));
        }
        if !entry.is_symlink() {
            return Ok(Target::Special);
        }
        path = path.with_file_name("").join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many symbolic links"))
}

fn own_descriptors() -> PathBuf {
    fs::canonicalize("/proc/self/fd").unwrap_or_default()
}

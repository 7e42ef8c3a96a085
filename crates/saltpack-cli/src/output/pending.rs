//! A file that takes its name only when it is whole.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use zeroize::Zeroizing;

use super::Content;
use super::named::Named;

const KEY_FILE_START: usize = 1024;

pub struct Pending {
    target: PathBuf,
    content: Content,
    /// `None` for a file that has no name yet. Not even `kill -9` can leave that behind.
    named: Option<Named>,
}

impl Pending {
    pub fn create(target: PathBuf, content: Content) -> io::Result<(File, Self)> {
        let old = fs::metadata(&target).ok();
        match &old {
            Some(_) if content == Content::SecretKey => return Err(key_exists()),
            Some(old) if old.permissions().readonly() => {
                return Err(io::Error::other("it is read-only"));
            }
            Some(_) if holds_secret_key(&target) => {
                return Err(io::Error::other(
                    "it holds a secret key; remove it first, if that is what you want",
                ));
            }
            _ => {}
        }
        let is_private = matches!(content, Content::Plaintext | Content::SecretKey);
        let mode = if is_private || old.is_some() { 0o600 } else { 0o666 };
        let (file, named) = match nameless::create(folder_of(&target), mode) {
            Some(file) => (file, None),
            None => {
                Named::create(folder_of(&target), mode).map(|(file, named)| (file, Some(named)))?
            }
        };
        if let Some(old) = old.filter(|_| !is_private) {
            // Some file systems have no permissions to set.
            _ = file.set_permissions(old.permissions());
        }
        Ok((file, Self { target, content, named }))
    }

    pub fn commit(self, file: &File) -> io::Result<()> {
        let is_key = self.content == Content::SecretKey;
        if is_key {
            file.sync_all()?;
        }
        let named = match self.named {
            Some(named) => named,
            None => match nameless::link(file, &self.target) {
                // A link cannot replace a file, so that takes a name and a rename.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && !is_key => {
                    Named::make(folder_of(&self.target), |name| nameless::link(file, name))?.1
                }
                linked => return linked,
            },
        };
        named.rename(&self.target, !is_key)
    }
}

/// Whether a line near the start is a secret key, or the comment above a protected one.
fn holds_secret_key(file: &Path) -> bool {
    let mut start = Zeroizing::new(Vec::with_capacity(2 * KEY_FILE_START));
    _ = File::open(file).and_then(|file| file.take(KEY_FILE_START as u64).read_to_end(&mut start));
    let signs = [
        "SALTPACK-SECRET-KEY-1",
        "AGE-SECRET-KEY-1",
        "-----BEGIN OPENSSH PRIVATE KEY",
        "# public key: kex1",
    ];
    start
        .split(|byte| *byte == b'\n')
        .any(|line| signs.iter().any(|sign| line.starts_with(sign.as_bytes())))
}

fn key_exists() -> io::Error {
    io::Error::other("it exists, and a new key never replaces a file")
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, io};

    pub fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(mode)).ok()?);
        Path::new(&descriptor_path(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor_path(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

//! Linux's `O_TMPFILE`: a file without a name, which not even `kill -9` can leave behind.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
pub fn create(folder: &Path, is_private: bool) -> Option<File> {
    use rustix::fs::OFlags;

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let file =
        File::from(rustix::fs::open(folder, flags, crate::system::mode(is_private).into()).ok()?);
    Path::new(&descriptor_path(&file)).exists().then_some(file)
}

#[cfg(target_os = "linux")]
pub fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};

    Ok(linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(target_os = "linux")]
fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file))
}

#[cfg(not(target_os = "linux"))]
pub fn create(_: &Path, _: bool) -> Option<File> {
    None
}

#[cfg(not(target_os = "linux"))]
pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

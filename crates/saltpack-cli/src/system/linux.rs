//! What only Linux offers.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

use rustix::fs::{AtFlags, CWD, OFlags, XattrFlags, fremovexattr, fsetxattr, getxattr, linkat};
use rustix::io::Errno;

const ACL: &str = "system.posix_acl_access";

/// A file without a name, which not even `kill -9` can leave behind.
pub fn create_unnamed(folder: &Path, is_private: bool) -> Option<File> {
    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let file = File::from(rustix::fs::open(folder, flags, super::mode(is_private).into()).ok()?);
    Path::new(&descriptor_path(&file)).exists().then_some(file)
}

/// Gives such a file a name.
pub fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(linkat(CWD, descriptor_path(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

fn descriptor_path(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// Lets a pipe hold a whole chunk.
pub fn widen_pipe(file: &File) {
    _ = rustix::pipe::fcntl_setpipe_size(file, 1 << 20);
}

/// The access control list of the file at `path`, if it has one.
pub(super) fn read_acl(path: &Path) -> io::Result<Option<Vec<u8>>> {
    // No attribute is longer.
    let mut list = vec![0; 64 << 10];
    match getxattr(path, ACL, &mut list[..]) {
        Ok(len) => Ok(Some(list[..len].to_vec())),
        Err(Errno::NODATA | Errno::NOTSUP) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Gives `file` this `list`, or takes away the one that it got from its folder.
pub(super) fn write_acl(file: &File, list: Option<&[u8]>) -> io::Result<()> {
    match list {
        Some(list) => Ok(fsetxattr(file, ACL, list, XattrFlags::empty())?),
        None => match fremovexattr(file, ACL) {
            Ok(()) | Err(Errno::NODATA | Errno::NOTSUP) => Ok(()),
            Err(error) => Err(error.into()),
        },
    }
}

//! Linux's access control lists. With one, a file's group bits are its mask, and not its group's rights.

use std::fs::File;
use std::io;
use std::path::Path;

#[cfg(target_os = "linux")]
const ATTRIBUTE: &str = "system.posix_acl_access";

/// The list of the file at `path`, if it has one.
#[cfg(target_os = "linux")]
pub fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    use rustix::io::Errno;

    // No attribute is longer.
    let mut list = vec![0; 64 << 10];
    match rustix::fs::getxattr(path, ATTRIBUTE, &mut list[..]) {
        Ok(len) => Ok(Some(list[..len].to_vec())),
        Err(Errno::NODATA | Errno::NOTSUP) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

/// Gives `file` this `list`, or takes away the one that it got from its folder.
#[cfg(target_os = "linux")]
pub fn write(file: &File, list: Option<&[u8]>) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr};
    use rustix::io::Errno;

    match list {
        Some(list) => Ok(fsetxattr(file, ATTRIBUTE, list, XattrFlags::empty())?),
        None => match fremovexattr(file, ATTRIBUTE) {
            Ok(()) | Err(Errno::NODATA | Errno::NOTSUP) => Ok(()),
            Err(error) => Err(error.into()),
        },
    }
}

#[cfg(not(target_os = "linux"))]
pub fn read(_: &Path) -> io::Result<Option<Vec<u8>>> {
    Ok(None)
}

#[cfg(not(target_os = "linux"))]
pub fn write(_: &File, _: Option<&[u8]>) -> io::Result<()> {
    Ok(())
}

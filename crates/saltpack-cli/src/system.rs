//! All that differs between operating systems, but for temporary files.

use std::fs::File;
use std::io;

#[cfg(unix)]
pub use unix::*;
#[cfg(not(unix))]
pub use windows::*;

#[cfg(unix)]
mod unix {
    use std::os::fd::AsFd;
    use std::os::unix::fs::PermissionsExt;

    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::process::{Resource, Rlimit, setrlimit};

    use super::{File, io};

    pub fn prepare_process() {
        // A core dump would hold the keys.
        _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
        // Past the limit on file sizes, a write then fails as it does on a full disk.
        _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    }

    /// A standard stream without its buffer, which would keep a copy of all that passes.
    pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    /// Lets a pipe hold a whole chunk, where that can be set.
    pub fn widen_pipe(_file: &File) {
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(_file, 1 << 20);
    }

    /// Whether a read would return at once, after waiting a moment for that.
    pub fn has_input(file: &File) -> bool {
        wait(file, PollFlags::IN)
    }

    /// Waits a moment for a full pipe that someone has made non-blocking.
    pub fn wait_for_room(file: &File) {
        wait(file, PollFlags::OUT);
    }

    fn wait(file: &File, event: PollFlags) -> bool {
        poll(&mut [PollFd::new(file, event)], Some(&Timespec { tv_sec: 0, tv_nsec: 100_000_000 }))
            != Ok(0)
    }

    pub fn make_private(file: &File) -> io::Result<()> {
        file.set_permissions(PermissionsExt::from_mode(0o600))
    }
}

#[cfg(not(unix))]
mod windows {
    use super::{File, io};

    pub fn prepare_process() {}

    pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
        stream.as_handle().try_clone_to_owned().map(File::from)
    }

    pub fn widen_pipe(_: &File) {}

    pub fn has_input(_: &File) -> bool {
        true
    }

    pub fn wait_for_room(_: &File) {}

    /// Files take the access rules of their folder.
    pub fn make_private(_: &File) -> io::Result<()> {
        Ok(())
    }
}

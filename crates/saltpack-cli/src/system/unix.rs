#![allow(
    unsafe_code,
    reason = "no safe crate reads a signal's action, reports a failed close or takes a descriptor by its number"
)]

use std::ffi::OsStr;
use std::fs::{DirBuilder, File, Metadata};
use std::io::{self, Write};
use std::mem::MaybeUninit;
use std::os::fd::{AsFd, FromRawFd, IntoRawFd};
use std::os::unix::fs::{
    DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown,
};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, geteuid, setrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

static WAS_OUTPUT_CLOSED: AtomicBool = AtomicBool::new(false);

/// Rust's runtime opens `/dev/null` in place of a closed standard stream, so this must run before it.
// SAFETY: the section holds functions that the loader calls, and this one needs nothing from the runtime.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_RUNTIME: extern "C" fn() = note_closed_output;

extern "C" fn note_closed_output() {
    WAS_OUTPUT_CLOSED.store(fcntl(libc::STDOUT_FILENO, libc::F_GETFD).is_none(), Ordering::Relaxed);
}

pub fn was_output_closed() -> bool {
    WAS_OUTPUT_CLOSED.load(Ordering::Relaxed)
}

/// A copy of a descriptor that the process inherited for writing. It shares its position with the
/// shell's, which opening its name again would not.
pub fn inherited_output(descriptor: i32) -> Option<File> {
    // The process's own descriptors are all closed on exec.
    let is_inherited = fcntl(descriptor, libc::F_GETFD)? & libc::FD_CLOEXEC == 0;
    let is_writable = fcntl(descriptor, libc::F_GETFL)? & libc::O_ACCMODE != libc::O_RDONLY;
    if !is_inherited || !is_writable {
        return None;
    }
    let copy = fcntl(descriptor, libc::F_DUPFD_CLOEXEC)?;
    // SAFETY: the copy is new, so nothing else owns it.
    Some(unsafe { File::from_raw_fd(copy) })
}

/// For a `command` that takes no pointer.
fn fcntl(descriptor: i32, command: i32) -> Option<i32> {
    // SAFETY: such a call touches no memory, and fails for a descriptor that is not open.
    let result = unsafe { libc::fcntl(descriptor, command, 0) };
    (result >= 0).then_some(result)
}

pub fn prepare_process() {
    // A core dump would hold the keys. Linux ignores the limit when it pipes the dump to a program.
    _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable);
    // Past the limit on file sizes, a write then fails as it does on a full disk.
    _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

/// For each signal that would end the process, sets `flag` at once and calls `handler` on another thread.
pub(super) fn watch_signals(flag: &Arc<AtomicBool>, handler: fn(i32)) -> io::Result<()> {
    let mut fatal = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM];
    fatal.retain(|signal| !is_ignored(*signal));
    // Actions run in this order, so `handler` sees the flag set, and may clear it.
    for signal in &fatal {
        signal_hook::flag::register(*signal, flag.clone())?;
    }
    let mut signals = Signals::new(&fatal)?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(handler))?;
    Ok(())
}

/// A signal reaches all of a pipeline before any of it ends, so there is nothing to wait for.
pub fn wait_for_late_signal() {}

pub(super) fn is_from_keyboard(signal: i32) -> bool {
    [SIGINT, SIGQUIT].contains(&signal)
}

pub(super) fn die_of(signal: i32) {
    _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Whether `signal` is ignored, as `nohup` arranges for a hang-up.
pub(super) fn is_ignored(signal: i32) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, the call only writes `action`, for which zeros are valid too.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}

/// A network file system may report a failed write only here. Dropping a `File` would hide that.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: `file` gives up the descriptor, so it is closed once.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// A standard stream without its buffer, which would keep a copy of all that passes.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Whether `path` names a device that must be opened without being looked at first.
pub fn is_device(_: &Path) -> bool {
    false
}

/// Opens a device, a pipe or another name for an open file.
pub fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}

/// `None` for a stream of which the system knows nothing.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    file.metadata().map(Some)
}

pub fn is_character_device(file: &File) -> bool {
    file.metadata().is_ok_and(|found| found.file_type().is_char_device())
}

pub fn is_screen(output: &File) -> bool {
    io::IsTerminal::is_terminal(output)
}

pub fn write_to_terminal(mut terminal: &File, text: &[u8]) -> io::Result<()> {
    terminal.write_all(text)
}

/// Whether a read would return at once, after waiting a moment for that.
pub fn has_input(file: &File) -> bool {
    // On macOS, `poll` does not report the end of a named pipe. An unnamed one has no device.
    if cfg!(target_vendor = "apple")
        && let Ok(found) = file.metadata()
        && found.file_type().is_fifo()
        && found.dev() != 0
    {
        return true;
    }
    wait(file, PollFlags::IN)
}

/// Waits a moment for a full pipe that someone has made non-blocking.
pub fn wait_for_room(file: &File) {
    wait(file, PollFlags::OUT);
}

fn wait(file: &File, event: PollFlags) -> bool {
    let moment = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    let mut polled = [PollFd::new(file, event)];
    match poll(&mut polled, Some(&moment)) {
        Ok(0) => false,
        // macOS cannot poll a device. The caller then tries it, and must not spin if it is full.
        outcome if outcome.is_err() || polled[0].revents().contains(PollFlags::NVAL) => {
            if event == PollFlags::OUT {
                std::thread::sleep(std::time::Duration::from_millis(5));
            }
            true
        }
        _ => true,
    }
}

/// What identifies a file or a pipe under any name. A device such as a terminal gets none, since it
/// can be read to its end more than once.
pub fn stream_identity(metadata: &Metadata) -> Option<(u64, u64)> {
    (!metadata.file_type().is_char_device()).then(|| (metadata.dev(), metadata.ino()))
}

pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    File::options().write(true).create_new(true).mode(mode(is_private)).open(path)
}

/// Creates a private folder. When the result is dropped or the process dies, even of `kill -9`, a shell
/// removes it.
pub fn create_private_folder(path: &Path) -> io::Result<impl Sized + use<>> {
    DirBuilder::new().mode(0o700).create(path)?;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", r#"trap '' HUP INT TERM; read -r _; rm -rf -- "$0""#]).arg(path);
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    shell.process_group(0).spawn()
}

/// Runs `editor` through the shell, as git does. A Ctrl-C that the editor survives must not end that shell.
pub fn editor_command(editor: &OsStr, file: &Path) -> Command {
    let mut command = Command::new("/bin/sh");
    let script = ["trap : INT QUIT; ".as_ref(), editor, r#" "$@""#.as_ref()].join(OsStr::new(""));
    command.arg("-c").arg(script).arg("sh").arg(file);
    command
}

/// The mode of a new file, before the umask.
pub fn mode(is_private: bool) -> u32 {
    if is_private { 0o600 } else { 0o666 }
}

/// Whether a file that replaces another gets that one's access, from [`inherit_access`].
pub const INHERITS_ACCESS: bool = true;

pub fn make_private(file: &File) -> io::Result<()> {
    file.set_permissions(PermissionsExt::from_mode(0o600))
}

/// Gives `file`, which only its owner can use so far, the owner and group of the `old` one at `path`, as
/// far as the system allows. Unless it is private, it also gets the permissions. Some file systems have
/// none of these.
pub fn inherit_access(file: &File, path: &Path, old: &Metadata, is_private: bool) {
    let has_group = fchown(file, None, Some(old.gid())).is_ok();
    if !is_private {
        _ = inherit_permissions(file, path, old, has_group);
    }
    _ = fchown(file, Some(old.uid()), None);
}

/// Access never widens: wherever this stops, the file stays its owner's alone.
fn inherit_permissions(
    file: &File,
    _path: &Path,
    old: &Metadata,
    has_group: bool,
) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    match super::read_acl(_path)? {
        // With a list, the group bits are its mask. What one group was allowed is not for another.
        Some(_) if !has_group => return Ok(()),
        Some(list) => return super::write_acl(file, Some(&list)),
        None => super::write_acl(file, None)?,
    }
    // Never setuid or setgid.
    let mut mode = old.mode() & 0o777;
    if !has_group {
        // People move between the group and the others, so both get only what both had.
        let common = mode & (mode >> 3) & 0o007;
        mode = (mode & 0o700) | (common << 3) | common;
    }
    file.set_permissions(PermissionsExt::from_mode(mode))
}

/// Whether anyone was kept from reading `file`.
pub fn is_restricted(file: &Metadata) -> bool {
    file.mode() & 0o044 != 0o044
}

pub fn has_other_links(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.nlink() > 1)
}

/// Whether another user could have put `entry` in `folder` as a trap, as anyone can in `/tmp`. This
/// is the rule of Linux's `fs.protected_symlinks`.
pub fn is_untrusted(entry: &Metadata, folder: &Path) -> bool {
    const STICKY_AND_WORLD_WRITABLE: u32 = 0o1002;
    if entry.uid() == geteuid().as_raw() {
        return false;
    }
    let Ok(folder) = folder.metadata() else { return true };
    folder.mode() & STICKY_AND_WORLD_WRITABLE == STICKY_AND_WORLD_WRITABLE
        && folder.uid() != entry.uid()
}

/// On macOS `sync_all` also empties the drive's cache, which a network file system refuses.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match Errno::from_io_error(&error) {
        Some(Errno::NOTSUP | Errno::NOTTY | Errno::INVAL) => Ok(rustix::fs::fsync(file)?),
        _ => Err(error),
    })
}

/// Makes a new name in `folder` survive a crash.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| sync(&folder)) {
        // A folder may be unreadable, and some file systems cannot sync one.
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        other => other,
    }
}

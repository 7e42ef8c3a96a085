use std::ffi::OsStr;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::os::windows::process::CommandExt;
use std::path::{Component, Path, Prefix};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use winapi_util::file;

use super::win32;
pub use super::win32::make_private;

/// A new file takes the access rules of its folder, unless it is private.
pub const INHERITS_ACCESS: bool = false;
/// The status of a process that Ctrl-C has ended, by which a batch file knows to stop.
const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;

pub fn prepare_process() {}

pub(super) fn watch_signals(_: &AtomicBool, handler: fn(i32)) -> io::Result<()> {
    win32::on_console_event(handler)
}

/// Each process of a pipeline gets Ctrl-C on a new thread, so the input may end before we get it.
pub fn wait_for_late_signal() {
    if unbuffered(io::stdin()).is_ok_and(|input| !is_on_disk(&input) && !input.is_terminal()) {
        std::thread::sleep(Duration::from_millis(100));
    }
}

/// Ctrl-C and Ctrl-Break.
pub(super) fn is_from_keyboard(event: i32) -> bool {
    event <= 1
}

pub(super) fn die_of(_: i32) {
    std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
}

/// Windows does not report an event that is ignored.
pub(super) fn is_ignored(_: i32) -> bool {
    false
}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

/// `NUL`, `CON` and `\\.\pipe\NAME` have no metadata, and a look at a pipe uses up a connection.
pub fn is_device(path: &Path) -> bool {
    let is_console =
        ["CONIN$", "CONOUT$"].iter().any(|name| path.as_os_str().eq_ignore_ascii_case(name));
    let Ok(absolute) = std::path::absolute(path) else { return is_console };
    let Some(Component::Prefix(prefix)) = absolute.components().next() else { return is_console };
    match prefix.kind() {
        // `\\.\C:\name` is a file.
        Prefix::DeviceNS(name) => !name.as_encoded_bytes().ends_with(b":"),
        Prefix::Verbatim(name) | Prefix::UNC(_, name) => name.eq_ignore_ascii_case("pipe"),
        _ => is_console,
    }
}

pub fn open_to_write(path: &Path) -> io::Result<File> {
    File::options().write(true).open(path)
}

/// `None` for a pipe, which would pass for a regular file, and for whatever else has no metadata.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    Ok(is_on_disk(file).then(|| file.metadata().ok()).flatten())
}

fn is_on_disk(stream: &File) -> bool {
    file::typ(stream).is_ok_and(|kind| kind.is_disk())
}

/// Only a file on a disk can be told from another here.
pub fn is_character_device(file: &File) -> bool {
    !is_on_disk(file)
}

/// The standard library misses a console that is open only for writing, as after `> CON`.
pub fn is_screen(output: &File) -> bool {
    output.is_terminal() || win32::is_console_screen(output)
}

/// A console would take bytes to be in its code page.
pub fn write_to_terminal(mut terminal: &File, text: &[u8]) -> io::Result<()> {
    if !win32::is_console_screen(terminal) {
        return terminal.write_all(text);
    }
    let mut wide = zeroize::Zeroizing::new(Vec::with_capacity(text.len()));
    wide.extend(text.utf8_chunks().flat_map(|piece| piece.valid().encode_utf16()));
    let mut rest = &wide[..];
    while !rest.is_empty() {
        // Old consoles refuse long writes, and a surrogate pair must stay in one.
        let len = rest.len().min(4096);
        let len = len - usize::from((0xd800..0xdc00).contains(&rest[len - 1]));
        rest = &rest[win32::write_console(terminal, &rest[..len])?..];
    }
    Ok(())
}

/// Windows cannot wait on a pipe for a limited time, so the read waits.
pub fn has_input(_: &File) -> bool {
    true
}

pub fn wait_for_room(_: &File) {}

/// Standard input has no second name.
pub fn stream_identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    if is_private { win32::create_private(path) } else { File::create_new(path) }
}

/// The folder for temporary files is the user's own, and a new one takes its rules.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir(path)
}

/// The file's name is in a variable, so that the shell expands nothing in it.
pub fn editor_command(editor: &OsStr, file: &Path) -> Command {
    let mut command = Command::new("cmd");
    let script = [r#"/d /s /c ""#.as_ref(), editor, r#" "%SALTPACK_EDIT%"""#.as_ref()];
    command.raw_arg(script.join(OsStr::new(""))).env("SALTPACK_EDIT", file);
    command
}

pub fn inherit_access(_: &File, _: &Path, _: &Metadata, _: bool) {}

pub fn is_restricted(_: &Metadata) -> bool {
    false
}

pub fn has_other_links(path: &Path) -> bool {
    File::open(path).and_then(file::information).is_ok_and(|file| file.number_of_links() > 1)
}

/// A write to a closed handle fails by itself.
pub fn was_output_closed() -> bool {
    false
}

pub fn inherited_output(_: i32) -> Option<File> {
    None
}

pub fn is_untrusted(_: &Metadata, _: &Path) -> bool {
    false
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// NTFS journals a rename, and has no call to sync a folder.
pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

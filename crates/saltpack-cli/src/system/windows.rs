use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn prepare_process() {}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub fn widen_pipe(_: &File) {}

pub fn has_input(_: &File) -> bool {
    true
}

pub fn wait_for_room(_: &File) {}

/// Standard input has no second name.
pub fn stream_identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

/// Files take the access rules of their folder.
pub fn make_private(_: &File) -> io::Result<()> {
    Ok(())
}

pub fn inherit_access(_: &File, _: &Metadata, _: bool) {}

pub fn is_untrusted(_: &Metadata, _: &Path) -> bool {
    false
}

pub fn sync_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

//! A file that takes its name only when it is complete.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::links::folder_of;
use super::{Content, Temporary};
use crate::diagnostics::{redact, while_doing};
use crate::system;

pub struct AtomicFile {
    target: PathBuf,
    /// The file that is to be replaced, as it was at the start.
    old: Option<Metadata>,
    /// Whether a crash would cost something that the user had, or a key that they are about to rely on.
    is_synced: bool,
    /// `None` while the file has no name.
    draft: Option<Temporary>,
}

impl AtomicFile {
    /// `old` describes the file that is now at `target`, which the caller has decided to replace.
    pub fn create(
        target: PathBuf,
        old: Option<Metadata>,
        content: Content,
    ) -> io::Result<(File, Self)> {
        let folder = folder_of(&target);
        let was_restricted = old.as_ref().is_some_and(system::is_restricted);
        // Whoever left a file in a shared folder must not become the owner of the new one.
        let model = old.as_ref().filter(|old| !system::is_untrusted(old, folder));
        let is_private = matches!(content, Content::Plaintext | Content::SecretKey);
        let starts_private =
            is_private || was_restricted || (model.is_some() && system::INHERITS_ACCESS);
        let (file, draft) = match system::create_unnamed(folder, starts_private) {
            Some(file) => (file, None),
            None => Temporary::make(folder, |name| system::create_new(name, starts_private))
                .map(|(file, name)| (file, Some(name)))
                .map_err(|error| in_folder(&target, error))?,
        };
        if let Some(model) = model {
            system::inherit_access(&file, &target, model, is_private);
        }
        let is_synced = content == Content::SecretKey || old.is_some();
        Ok((file, Self { target, old, is_synced, draft }))
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Fails if a file has appeared at the target since the start, or the old one has changed.
    pub fn commit(&mut self, file: File) -> io::Result<()> {
        let name = match self.draft.take() {
            Some(name) => name,
            // Btrfs ignores the sync of a file that has no name.
            None if self.is_synced => {
                Temporary::make(folder_of(&self.target), |name| system::link(&file, name))?.1
            }
            None => {
                // Closing any descriptor reports a failed write, and the last would delete the file.
                system::close(file.try_clone()?)?;
                system::signals::stop_if_terminating();
                return system::link(&file, &self.target);
            }
        };
        if self.is_synced {
            system::sync(&file)?;
        }
        system::close(file)?;
        system::signals::stop_if_terminating();
        // A sync can take seconds, so this comes after it.
        if let Some(old) = &self.old
            && !is_unchanged(old, &fs::metadata(&self.target)?)
        {
            return Err(io::Error::other("it was changed meanwhile, so it is not replaced"));
        }
        name.rename(&self.target, self.old.is_some())
    }

    /// Makes the new name survive a crash.
    pub fn sync_folder(&self) -> io::Result<()> {
        if self.is_synced { system::sync_folder(folder_of(&self.target)) } else { Ok(()) }
    }
}

fn is_unchanged(before: &Metadata, after: &Metadata) -> bool {
    before.len() == after.len()
        && before.modified().ok() == after.modified().ok()
        && system::stream_identity(before) == system::stream_identity(after)
}

/// The file itself may well be writable, so the error names the folder.
fn in_folder(target: &Path, error: io::Error) -> io::Error {
    let folder = match folder_of(target) {
        folder if folder == Path::new(".") => "the current folder".into(),
        // Base64 has slashes, so this could be the start of a key.
        _ if redact::is_sensitive(&target.to_string_lossy()) => "its folder".into(),
        folder => format!("the folder {}", folder.display()),
    };
    while_doing("create a file in", &folder, error)
}

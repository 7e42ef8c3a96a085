//! A file that takes its name only when it is complete.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::content::Content;
use super::temp_name::TempName;
use super::tmpfile;
use crate::failure::while_doing;
use crate::links::folder_of;
use crate::{redact, system};

pub struct AtomicFile {
    target: PathBuf,
    /// The file that is to be replaced, as it was at the start.
    old: Option<Metadata>,
    /// Whether a crash would cost something that the user had, or a key that they are about to rely on.
    is_synced: bool,
    draft: Draft,
}

enum Draft {
    /// A second descriptor, which keeps the file alive once the first is closed.
    Unnamed(File),
    Named(TempName),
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
        let is_private = content.is_private();
        let starts_private =
            is_private || was_restricted || (model.is_some() && system::INHERITS_ACCESS);
        let (file, draft) = match tmpfile::create(folder, starts_private) {
            Some(file) => (file.try_clone()?, Draft::Unnamed(file)),
            None => TempName::create(folder, starts_private)
                .map(|(file, name)| (file, Draft::Named(name)))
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
    pub fn commit(self, file: File) -> io::Result<()> {
        let folder = folder_of(&self.target);
        let name = match self.draft {
            Draft::Unnamed(unnamed) if !self.is_synced => {
                system::close(file)?;
                system::signals::stop_if_terminating();
                return tmpfile::link(&unnamed, &self.target);
            }
            // Btrfs ignores the sync of a file that has no name.
            Draft::Unnamed(unnamed) => {
                TempName::make(folder, |name| tmpfile::link(&unnamed, name))?.1
            }
            Draft::Named(name) => name,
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
        name.rename(&self.target, self.old.is_some())?;
        if self.is_synced { system::sync_folder(folder) } else { Ok(()) }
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

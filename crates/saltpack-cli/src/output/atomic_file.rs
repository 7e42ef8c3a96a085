//! A file that takes its name only when it is complete.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use super::content::Content;
use super::destination::Destination;
use super::temp_name::TempName;
use super::tmpfile;
use crate::failure::while_doing;
use crate::links::folder_of;
use crate::{redact, system};

pub struct AtomicFile {
    target: PathBuf,
    may_replace: bool,
    is_synced: bool,
    /// Whether the file that is to be replaced has anything in it.
    pub replaces_content: bool,
    draft: Draft,
}

enum Draft {
    /// A second descriptor, which keeps the file alive once the first is closed.
    Unnamed(File),
    Named(TempName),
}

impl AtomicFile {
    /// `old` describes the file that is now at `target`.
    pub fn create(
        target: PathBuf,
        old: Option<Metadata>,
        content: Content,
        destination: Destination<'_>,
    ) -> io::Result<(File, Self)> {
        let is_in_place = matches!(destination, Destination::InPlace(_));
        let is_key = content == Content::SecretKey;
        let may_replace = is_in_place || (matches!(destination, Destination::Any(_)) && !is_key);
        if let Some(old) = &old {
            if is_key && !is_in_place {
                return Err(io::Error::other("it exists, and a new key never replaces a file"));
            } else if !may_replace {
                return Err(exists());
            } else if !is_key && old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            } else if !is_in_place && holds_secret_key(&target)? {
                let cause = "it holds a secret key; remove it first, if that is what you want";
                return Err(io::Error::other(cause));
            }
        }
        let replaces_content = old.as_ref().is_some_and(|old| old.len() > 0);
        let folder = folder_of(&target);
        let was_restricted = old.as_ref().is_some_and(system::is_restricted);
        // Whoever left a file in a shared folder must not become the owner of the new one.
        let old = old.filter(|old| !system::is_untrusted(old, folder));
        let is_private = content.is_private();
        let starts_private =
            is_private || was_restricted || (old.is_some() && system::INHERITS_ACCESS);
        let (file, draft) = match tmpfile::create(folder, starts_private) {
            Some(file) => (file.try_clone()?, Draft::Unnamed(file)),
            None => TempName::create(folder, starts_private)
                .map(|(file, name)| (file, Draft::Named(name)))
                .map_err(|error| in_folder(&target, error))?,
        };
        if let Some(old) = old {
            system::inherit_access(&file, &target, &old, is_private);
        }
        let is_synced = is_key || is_in_place;
        Ok((file, Self { target, may_replace, is_synced, replaces_content, draft }))
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn commit(self, file: File) -> io::Result<()> {
        let folder = folder_of(&self.target);
        if self.is_synced {
            system::sync(&file)?;
        }
        system::close(file)?;
        system::signals::stop_if_terminating();
        match self.draft {
            Draft::Named(name) => name.rename(&self.target, self.may_replace)?,
            Draft::Unnamed(file) => match tmpfile::link(&file, &self.target) {
                // A link cannot replace a file, so that takes a name and a rename.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && self.may_replace => {
                    let ((), name) = TempName::make(folder, |name| tmpfile::link(&file, name))?;
                    name.rename(&self.target, true)?;
                }
                linked => linked?,
            },
        }
        if self.is_synced { system::sync_folder(folder) } else { Ok(()) }
    }
}

pub fn exists() -> io::Error {
    io::Error::new(io::ErrorKind::AlreadyExists, "it exists, and is not replaced")
}

fn holds_secret_key(target: &Path) -> io::Result<bool> {
    match File::open(target) {
        Ok(file) => Ok(saltpack::keys::holds_secret_key(file)?),
        // A file that can be neither read nor written may be another user's key.
        Err(_) => File::options().write(true).open(target).map(|_| false),
    }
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

//! A file that takes its name only when it is complete.

use std::fs::{File, Metadata};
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
    content: Content,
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
    ) -> io::Result<(File, Self)> {
        if let Some(old) = old.as_ref().filter(|_| content != Content::ChangedKey) {
            check_replaceable(&target, old, content)?;
        }
        let folder = folder_of(&target);
        // Whoever left a file in a shared folder must not become the owner of the new one.
        let old = old.filter(|old| !system::is_untrusted(old, folder));
        let is_private = !matches!(content, Content::Binary | Content::Public);
        let starts_private = is_private || (old.is_some() && system::INHERITS_ACCESS);
        let (file, draft) = match tmpfile::create(folder, starts_private) {
            Some(file) => (file.try_clone()?, Draft::Unnamed(file)),
            None => TempName::create(folder, starts_private)
                .map(|(file, name)| (file, Draft::Named(name)))
                .map_err(|error| in_folder(&target, error))?,
        };
        if let Some(old) = old {
            system::inherit_access(&file, &old, is_private);
        }
        Ok((file, Self { target, content, draft }))
    }

    pub fn commit(self, file: File) -> io::Result<()> {
        let is_key = matches!(self.content, Content::SecretKey | Content::ChangedKey);
        let (may_replace, folder) = (self.content != Content::SecretKey, folder_of(&self.target));
        if is_key {
            system::sync(&file)?;
        }
        system::close(file)?;
        system::signals::stop_if_terminating();
        match self.draft {
            Draft::Named(name) => name.rename(&self.target, may_replace)?,
            Draft::Unnamed(file) => match tmpfile::link(&file, &self.target) {
                // A link cannot replace a file, so that takes a name and a rename.
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && may_replace => {
                    let ((), name) = TempName::make(folder, |name| tmpfile::link(&file, name))?;
                    name.rename(&self.target, true)?;
                }
                linked => linked?,
            },
        }
        if is_key { system::sync_folder(folder) } else { Ok(()) }
    }
}

fn check_replaceable(target: &Path, old: &Metadata, content: Content) -> io::Result<()> {
    // A file that can be neither read nor written may be another user's key.
    let holds_secret_key = || match File::open(target) {
        Ok(file) => Ok(saltpack::keys::holds_secret_key(file)?),
        Err(_) => File::options().write(true).open(target).map(|_| false),
    };
    Err(io::Error::other(if content == Content::SecretKey {
        "it exists, and a new key never replaces a file"
    } else if old.permissions().readonly() {
        "it is read-only"
    } else if holds_secret_key()? {
        "it holds a secret key; remove it first, if that is what you want"
    } else {
        return Ok(());
    }))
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

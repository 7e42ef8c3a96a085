//! Adds a passphrase to a key file, and takes it off.

use super::entries::{Entry, MAX_BLOCK_LINES};
use super::key_file::KeyFile;
use super::line_ends::PUBLIC_KEY_COMMENT;
use crate::formats::key::Key;
use crate::formats::kinds::Format;
use crate::formats::protected;
use crate::text::{self, SecretText};
use crate::{Error, ErrorKind, Passphrase};

impl KeyFile {
    /// Encrypts this file of secret keys with `passphrase`. The result lists their public keys in
    /// comments.
    ///
    /// # Errors
    /// If this is not a file of unprotected secret keys, one is bare hex or a mistyped paper key, or the
    /// passphrase's cost is invalid.
    pub fn protect(&self, passphrase: &Passphrase) -> Result<Self, Error> {
        let mut text = String::new();
        for key in self.secret_keys(None)? {
            key.check_is_certain()?;
            text += &format!("{PUBLIC_KEY_COMMENT}{}\n", key.public());
        }
        text += &protected::seal(self.expose_secret(), passphrase)?;
        if text.lines().count() > MAX_BLOCK_LINES {
            return Err(Error::new(ErrorKind::Limit, "the file is too long to be protected"));
        }
        Ok(Self::new(text.into()))
    }

    /// Decrypts a protected key file. All of its comments are kept.
    ///
    /// # Errors
    /// If the file is in another program's format, since that program could not read the result, and as
    /// for [`secret_keys`](Self::secret_keys).
    pub fn unprotect(&self, passphrase: Option<&Passphrase>) -> Result<Self, Error> {
        let file = self.with_line_ends();
        let mut saved = (file.first_line..).zip(text::lines(file.expose_secret())).peekable();
        let mut plain: Vec<SecretText> = Vec::new();
        for entry in file.entries() {
            let first = entry.first().number;
            if file.is_for_another_program(&entry) {
                let cause = "this is another program's key file, so change its passphrase with that program";
                return Err(Error::wrong_use(cause).on_line(first));
            }
            let Ok(Key::Block(_, armor)) = &entry.key else { continue };
            let inner = protected::open(armor, passphrase).map_err(|error| error.on_line(first))?;
            let inner = text::decode(&inner);
            let last = entry.lines[entry.lines.len() - 1].number;
            while let Some((number, line)) = saved.next_if(|(number, _)| *number <= last) {
                let is_repeated = line.starts_with(PUBLIC_KEY_COMMENT) && inner.contains(line);
                if number < first && !is_repeated {
                    plain.push(line.to_owned().into());
                }
            }
            plain.extend(text::lines(&inner).map(|line| line.to_owned().into()));
        }
        plain.extend(saved.map(|(_, line)| line.to_owned().into()));
        let file = Self::of_lines(&plain);
        file.secret_keys(None).map(|_| file)
    }

    /// Whether this is nothing but secret keys as saltpack writes them. If they are protected, the file is
    /// also a valid message, and only the comments with their public keys tell it from any other.
    pub fn is_own_format(&self) -> bool {
        let file = self.with_line_ends();
        let mut entries = file.entries().peekable();
        entries.peek().is_some() && entries.all(|entry| self.is_own_secret_key(entry))
    }

    fn is_own_secret_key(&self, entry: Entry<'_>) -> bool {
        match entry.key {
            Ok(Key::Block(Format::Protected, armor)) => {
                self.has_label()
                    && protected::open(&armor, None)
                        .is_err_and(|error| error.kind() == ErrorKind::PassphraseNeeded)
            }
            key => matches!(key, Ok(Key::Secret(_))),
        }
    }

    fn is_for_another_program(&self, entry: &Entry<'_>) -> bool {
        match &entry.key {
            Ok(Key::Block(format, _)) => *format != Format::Protected,
            // We write a post-quantum key as age does, but for this comment.
            Ok(Key::Secret(_)) if entry.is_post_quantum() => {
                self.expose_secret().contains("# created: ")
            }
            Ok(Key::Secret(key)) if key.signing_key().is_err() => {
                let mut labelled = self.expose_secret().split("# public key: age1").skip(1);
                labelled.any(|rest| !rest.starts_with("pq1"))
            }
            _ => entry.is_foreign(),
        }
    }
}

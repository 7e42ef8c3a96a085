use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::time::SystemTime;

use super::entries::{Entry, entries};
use super::line_ends::{self, PUBLIC_KEY_COMMENT};
use crate::formats::spelling;
use crate::text::{self, SecretText};
use crate::{Error, ErrorKind, SecretKey};

/// The text of a file of secret keys, of recipients, or of shared keys.
///
/// ```
/// use saltpack_keys::KeyFile;
///
/// let text = "# Bob\nkex10kvmp7gfl3jy23sp32nyywcsjfgnyzmcc6ywgag7qzsqep84v5gs873rh9\n";
/// assert_eq!(KeyFile::read(text.as_bytes())?.recipients()?.keys.len(), 1);
/// # Ok::<(), saltpack_keys::Error>(())
/// ```
#[derive(Clone)]
pub struct KeyFile {
    text: SecretText,
    /// An entry that is taken out of a file keeps its line numbers.
    pub(super) first_line: usize,
    pub(super) now: Option<SystemTime>,
    pub(super) skips_unusable: bool,
}

/// The usable keys of a list. There is at least one. Tell the user about the `skipped` lines.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct KeyList<K> {
    /// The keys, in order.
    pub keys: Vec<K>,
    /// An error for each line that was skipped.
    pub skipped: Vec<Error>,
}

impl KeyFile {
    pub(crate) const DEFAULT_LIMIT: usize = 16 << 20;

    /// Reads the file at `path`.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(File::open(path).map_err(Error::io)?)
    }

    /// Reads all of `source`, which may have up to 16 MiB.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn read(source: impl Read) -> Result<Self, Error> {
        Self::read_with_limit(source, Self::DEFAULT_LIMIT)
    }

    /// Like [`KeyFile::read`], for up to `limit` bytes.
    ///
    /// # Errors
    /// If reading fails, or the file is too large.
    pub fn read_with_limit(source: impl Read, limit: usize) -> Result<Self, Error> {
        text::read(source, limit).map(Self::new)
    }

    /// Sets the time by which an SSH key has expired or not. The default is when the file was read.
    /// WebAssembly has no clock, so there no recipient expires without this call.
    #[must_use]
    pub fn at(self, now: SystemTime) -> Self {
        Self { now: Some(now), ..self }
    }

    /// Lets [`recipients`](Self::recipients) and [`public_keys`](Self::public_keys) skip the kinds of key
    /// that saltpack cannot use. That suits a list such as GitHub's `.keys`, whose keys all have one owner.
    #[must_use]
    pub fn skip_unusable(self) -> Self {
        Self { skips_unusable: true, ..self }
    }

    /// A new file with a secret `key` of any kind, under a comment with its public key. An X25519 or
    /// post-quantum key is written as age writes it, and a paper key as its words.
    pub fn of(key: &(impl Into<SecretKey> + Clone)) -> Self {
        let key: SecretKey = key.clone().into();
        let comment = format!("{PUBLIC_KEY_COMMENT}{}", key.public());
        Self::of_lines(&[comment.into(), spelling::secret_line(&key)])
    }

    /// Writes a new file at `path`, and syncs it. On Unix only you can read it, and on Windows it takes the
    /// rules of its folder.
    ///
    /// # Errors
    /// If the file exists already, or writing fails.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.open(path)?;
        file.write_all(self.text.as_bytes())?;
        file.sync_all()
    }

    /// The text of the file. It may contain secret keys.
    pub fn expose_secret(&self) -> &str {
        &self.text
    }

    pub(crate) fn new(text: SecretText) -> Self {
        Self { text, first_line: 1, now: clock(), skips_unusable: false }
    }

    pub(super) fn of_lines(lines: &[SecretText]) -> Self {
        Self::new(text::join(lines.iter().map(|line| line.as_str()).chain([""]), '\n'))
    }

    pub(super) fn of_entry(entry: &Entry<'_>) -> Self {
        Self { first_line: entry.first().number, ..Self::new(entry.text()) }
    }

    /// For secret keys only. In a list of public keys, `\n` in a comment must not start a line.
    pub(crate) fn with_line_ends(&self) -> Self {
        let text = line_ends::restore(&self.text).unwrap_or_else(|| self.text.clone());
        Self { text, ..*self }
    }

    /// Whether it has the comment that goes before each of saltpack's secret keys.
    pub(crate) fn has_label(&self) -> bool {
        self.text.contains(PUBLIC_KEY_COMMENT)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        entries(&self.text, self.first_line)
    }
}

impl fmt::Debug for KeyFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyFile").finish_non_exhaustive()
    }
}

impl<K> KeyList<K> {
    /// An entry is skipped if `read` finds it unsupported or restricted. `what` names one key, for errors.
    pub(super) fn collect<'f>(
        what: &str,
        entries: impl Iterator<Item = Entry<'f>>,
        read: impl Fn(&Entry<'f>) -> Result<Vec<K>, Error>,
    ) -> Result<Self, Error> {
        let mut list = Self { keys: Vec::new(), skipped: Vec::new() };
        for entry in entries {
            match read(&entry).map_err(|error| error.on_line(entry.first().number)) {
                Ok(keys) => list.keys.extend(keys),
                Err(error)
                    if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Restricted) =>
                {
                    list.skipped.push(error)
                }
                Err(error) => return Err(error),
            }
        }
        match (&list.keys[..], &list.skipped[..]) {
            ([], []) => Err(Error::malformed(format!("the file has no {what}"))),
            ([], [only]) => Err(only.clone()),
            ([], [first, ..]) => Err(Error::new(
                ErrorKind::Unsupported,
                format!("the file has no usable {what}; {first}"),
            )),
            _ => Ok(list),
        }
    }

    /// Fails if a key was skipped for any other reason than that its own line rules it out. Its owner
    /// could not read a message to this list.
    pub(super) fn check_none_unusable(&self) -> Result<(), Error> {
        match self.skipped.iter().find(|error| error.kind() != ErrorKind::Restricted) {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }
}

impl<K> IntoIterator for KeyList<K> {
    type Item = K;
    type IntoIter = std::vec::IntoIter<K>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter()
    }
}

pub(super) fn clock() -> Option<SystemTime> {
    (!cfg!(all(target_family = "wasm", target_os = "unknown"))).then(SystemTime::now)
}

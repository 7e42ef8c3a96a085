//! The secret keys of a file.

use crate::entries::{Entry, Form, entries, with_line_ends};
use crate::protected::unprotect;
use crate::token::{self, Token};
use crate::{Error, ErrorKind, KeyFile, Passphrase, SecretKey, pem, text};

/// Each paper key or protected key takes a password hash.
const MAX_SLOW_KEYS: usize = 16;

/// The secret keys of a file, grouped so that a reader can ask for a passphrase only when it must.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Keyring {
    /// The keys that need no passphrase.
    pub keys: Vec<SecretKey>,
    /// Each protected key, to open with [`KeyFile::secret_keys`] if none of the others fits.
    pub locked: Vec<KeyFile>,
    /// An error for each key that was skipped because saltpack cannot use its type.
    pub skipped: Vec<Error>,
    /// The paper keys that may be mistyped, to correct if no key fits.
    #[cfg(feature = "bip39")]
    pub typos: Vec<crate::Typos>,
}

impl KeyFile {
    /// The secret keys, in any supported format. `passphrase` unlocks those that are protected.
    ///
    /// # Errors
    /// If there are none, or any line is not a secret key. After [`ErrorKind::PassphraseNeeded`], ask
    /// for a passphrase and call again.
    pub fn secret_keys(&self, passphrase: Option<&Passphrase>) -> Result<Vec<SecretKey>, Error> {
        let file = self.for_secret_keys()?;
        let keys = file.parse_all("secret key", |entry| load(entry, passphrase))?;
        Ok(keys.into_iter().flatten().collect())
    }

    /// The file's only secret key, for signing or for naming a sender.
    ///
    /// # Errors
    /// If there are several, and as for [`secret_keys`](Self::secret_keys).
    pub fn secret_key(&self, passphrase: Option<&Passphrase>) -> Result<SecretKey, Error> {
        let [key] = self.secret_keys(passphrase)?.try_into().map_err(|keys: Vec<_>| {
            let cause = format!("the file has {} keys, but a message is from one", keys.len());
            Error::wrong_use(&cause)
        })?;
        Ok(key)
    }

    /// Like [`secret_keys`](Self::secret_keys), but a protected or unsupported key is not an error.
    ///
    /// # Errors
    /// If the file has no key, or any line is not a secret key.
    pub fn keyring(&self) -> Result<Keyring, Error> {
        let (file, mut keyring) = (self.for_secret_keys()?, Keyring::default());
        if entries(&file.0).next().is_none() {
            return Err(Error::malformed("the file has no secret key"));
        }
        for entry in entries(&file.0) {
            let outcome = load(&entry, None).map_err(|error| error.on_line(entry.line));
            #[cfg(feature = "bip39")]
            if let Some(typos) = crate::Typos::find(&entry.text)
                // A typo may be a digit, so a line also counts if most of its words are on the list.
                && (is_paper_key(&entry.text) || typos.places().len() < crate::paper_key::MIN_WORDS / 2)
                && keyring.typos.len() < MAX_SLOW_KEYS
            {
                keyring.typos.push(typos);
                if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Malformed) {
                    continue;
                }
            }
            match outcome {
                Ok(keys) => keyring.keys.extend(keys),
                Err(error) if error.kind() == ErrorKind::Unsupported => keyring.skipped.push(error),
                Err(error) if error.kind() == ErrorKind::PassphraseNeeded => {
                    // The empty lines keep its line number for errors.
                    let characters =
                        std::iter::repeat_n('\n', entry.line - 1).chain(entry.text.chars());
                    keyring
                        .locked
                        .push(Self(text::collect(entry.line + entry.text.len(), characters)));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(keyring)
    }

    pub(crate) fn for_secret_keys(&self) -> Result<Self, Error> {
        let file = with_line_ends(&self.0).map_or_else(|| self.clone(), Self);
        check_slow_keys(&file.0, |entry| entry.form != Form::Line || is_paper_key(&entry.text))?;
        Ok(file)
    }
}

fn load(entry: &Entry<'_>, passphrase: Option<&Passphrase>) -> Result<Vec<SecretKey>, Error> {
    let key = match entry.form {
        Form::Line => SecretKey::parse(&entry.text),
        Form::Pem(label) => pem::secret_key(label, &entry.text, passphrase),
        Form::Foreign => Err(token::foreign(&entry.text)),
        #[cfg(feature = "keys-pub")]
        Form::KeysPub => crate::keys_pub::secret_key(&entry.text, passphrase),
        #[cfg(not(feature = "keys-pub"))]
        Form::KeysPub => Err(Error::needs_feature("keys.pub exports", "keys-pub")),
        Form::Protected => return unprotect(&entry.text, passphrase)?.secret_keys(None),
    };
    Ok(vec![key?])
}

fn is_paper_key(line: &str) -> bool {
    line.contains(' ') && matches!(token::parse(line), Ok(Token::PaperKey))
}

pub(crate) fn check_slow_keys(file: &str, is_slow: fn(&Entry<'_>) -> bool) -> Result<(), Error> {
    let Some(entry) = entries(file).filter(is_slow).nth(MAX_SLOW_KEYS) else { return Ok(()) };
    let cause = format!(
        "a file has at most {MAX_SLOW_KEYS} paper keys, PEM keys, exports and protected keys"
    );
    Err(Error::new(ErrorKind::Limit, cause).on_line(entry.line))
}

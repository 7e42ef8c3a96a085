//! A protected key, which is unlocked at most once.

use super::prompt::{MAX_ATTEMPTS, Prompt};
use super::report::KeychainError;
use crate::{Error, ErrorKind, KeyFile, SecretKey};

pub(super) struct LockedKey {
    name: String,
    file: KeyFile,
    /// What came of asking for its passphrase.
    outcome: Option<Result<Vec<SecretKey>, KeychainError>>,
}

impl LockedKey {
    pub fn new(name: &str, file: KeyFile) -> Self {
        Self { name: name.to_owned(), file, outcome: None }
    }

    /// There are none until it has been unlocked.
    pub fn keys(&self) -> &[SecretKey] {
        match &self.outcome {
            Some(Ok(keys)) => keys,
            _ => &[],
        }
    }

    /// Why it is still locked, if it is.
    pub fn failure(&self) -> Option<KeychainError> {
        match &self.outcome {
            None => Some(self.blame(Error::passphrase_needed())),
            Some(outcome) => outcome.as_ref().err().cloned(),
        }
    }

    pub fn unlock(&mut self, prompt: &dyn Prompt) {
        if self.outcome.is_none() {
            self.outcome = Some(self.ask(prompt));
        }
    }

    fn ask(&self, prompt: &dyn Prompt) -> Result<Vec<SecretKey>, KeychainError> {
        let mut error = Error::passphrase_needed();
        for attempt in 0..MAX_ATTEMPTS {
            let passphrase = match prompt.key_passphrase(&self.name, attempt) {
                Ok(Some(passphrase)) => passphrase,
                Ok(None) => break,
                Err(error) => {
                    let name = Some(self.name.clone());
                    return Err(KeychainError::Prompt { name, error: error.into() });
                }
            };
            error = match self.file.secret_keys(Some(&passphrase)) {
                Ok(keys) => return Ok(keys),
                Err(error) => error,
            };
            if error.kind() != ErrorKind::WrongPassphrase {
                break;
            }
        }
        Err(self.blame(error))
    }

    fn blame(&self, error: Error) -> KeychainError {
        KeychainError::Key { name: self.name.clone(), error }
    }
}

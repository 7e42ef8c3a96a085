//! The keys that a mistyped paper key may have been meant to be.

use saltpack_stream::{KeySource, KeyTrial};

use crate::{SecretKey, Typos};

pub(super) struct Corrections {
    typos: Typos,
    progress: Progress,
}

/// Each guess takes a password hash, so none is derived twice.
enum Progress {
    Untried,
    /// None of these has fitted yet, but one may fit another message.
    Guesses(Vec<SecretKey>),
    Corrected(Box<SecretKey>),
}

impl Corrections {
    pub fn new(typos: Typos) -> Self {
        Self { typos, progress: Progress::Untried }
    }

    /// The places of the mistyped words.
    pub fn words(&self) -> String {
        self.typos.to_string()
    }

    /// The correction that has opened a header.
    pub fn key(&self) -> Option<&SecretKey> {
        match &self.progress {
            Progress::Corrected(key) => Some(key),
            _ => None,
        }
    }

    /// Tries the guesses, nearest first, when no key has fitted yet. Returns whether this call has found the correction.
    pub fn guess(&mut self, trial: &mut KeyTrial<'_>) -> bool {
        let found = match &self.progress {
            Progress::Untried => self.derive_until_fit(trial),
            Progress::Guesses(keys) => keys.iter().find(|key| fits(key, trial)).cloned(),
            Progress::Corrected(_) => None,
        };
        let Some(key) = found else { return false };
        self.progress = Progress::Corrected(Box::new(key));
        true
    }

    fn derive_until_fit(&mut self, trial: &mut KeyTrial<'_>) -> Option<SecretKey> {
        let mut guesses = Vec::new();
        for key in self.typos.corrections().flatten() {
            if fits(&key, trial) {
                return Some(key);
            }
            guesses.push(key);
        }
        self.progress = Progress::Guesses(guesses);
        None
    }
}

fn fits(guess: &SecretKey, trial: &mut KeyTrial<'_>) -> bool {
    guess.find_key(trial).is_ok() && trial.has_fit()
}

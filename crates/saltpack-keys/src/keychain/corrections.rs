//! The keys that a mistyped paper key may have been meant to be.

use saltpack_stream::KeyTrial;

use crate::{SecretKey, Typos};

pub(super) struct Corrections {
    typos: Typos,
    /// All the guesses, once none has fitted. Each took a password hash, and may fit another message.
    derived: Option<Vec<SecretKey>>,
}

impl Corrections {
    pub fn new(typos: Typos) -> Self {
        Self { typos, derived: None }
    }

    /// The places of the mistyped words.
    pub fn words(&self) -> String {
        self.typos.to_string()
    }

    /// The first correction that opens a header.
    pub fn find(&mut self, trial: &mut KeyTrial<'_>) -> Option<SecretKey> {
        if let Some(derived) = &self.derived {
            return derived.iter().find(|key| trial.try_guess(*key)).cloned();
        }
        let mut derived = Vec::new();
        for key in self.typos.corrections().flatten() {
            if trial.try_guess(&key) {
                return Some(key);
            }
            derived.push(key);
        }
        self.derived = Some(derived);
        None
    }
}
